/* What the runs support, and no more. */
#include "bench.h"
#include "terminal.h"

#include <math.h>
#include <stdlib.h>

enum { SMALL_FILE = 64 << 20, LEAST_TICKS = 50, LEAST_REPEATS_TO_COMPARE = 3 };

#define KEEPS_PACE 0.8
#define CLEAR_GAIN 1.1
#define NOTABLE_THEFT 0.05

double stolen_share(host_time time)
{
    return time.wanted < LEAST_TICKS ? NAN : (double)time.stolen / (double)time.wanted;
}

static int compare_doubles(const void *a, const void *b)
{
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

void summarise(bench_row *row)
{
    const size_t count = row->trial_count;
    row->median = (trial){.direct = row->setting.direct, .partial = count == 0};
    row->host = (host_time){0};
    for (int measure = 0; measure < MEASURES; measure++) {
        double values[MAX_REPEATS] = {NAN};
        for (size_t i = 0; i < count; i++)
            values[i] = row->trials[i].values[measure];
        qsort(values, count, sizeof *values, compare_doubles);
        const size_t last = count - (count > 0);
        row->median.values[measure] = (values[last / 2] + values[count / 2]) / 2;
        if (measure == BYTES_PER_SECOND) {
            row->slowest = values[0];
            row->fastest = values[last];
        }
    }
    for (const trial *each = row->trials; each < row->trials + count; each++) {
        row->median.direct &= each->direct;
        row->median.cached |= each->cached;
        row->median.partial |= each->partial;
        row->host =
            (host_time){row->host.wanted + each->host.wanted, row->host.stolen + each->host.stolen};
    }
}

static bool has_match(const benchmark *bench)
{
    return bench->edge_file && bench->rows[STAGE_MATCH].trial_count > 0;
}

/* A run that was cut short has seen only the start, which on a hard disk is the fastest part. */
static double reading_rate(const benchmark *bench)
{
    double seconds_a_byte = 0;
    for (size_t zone = 0; zone < ZONES; zone++)
        seconds_a_byte += 1 / rate_of(&bench->zones[zone]) / ZONES;
    return bench->rows[STAGE_READ].median.partial ? 1 / seconds_a_byte
                                                  : rate_of(&bench->rows[STAGE_READ]);
}

static bool match_waits_for_reads(const benchmark *bench)
{
    const bench_row *match = &bench->rows[STAGE_MATCH];
    return rate_of(match) >= KEEPS_PACE * reading_rate(bench) ||
           match->median.values[WAIT_SHARE] >= 0.5;
}

static bool matcher_is_the_limit(const benchmark *bench)
{
    return has_match(bench) && !match_waits_for_reads(bench) &&
           rate_of(&bench->rows[STAGE_MATCH]) < KEEPS_PACE * rate_of(&bench->rows[STAGE_DECODE]);
}

bool beats(const bench_row *challenger, const bench_row *defaults)
{
    return challenger->trial_count >= LEAST_REPEATS_TO_COMPARE &&
           challenger->slowest > CLEAR_GAIN * defaults->fastest &&
           challenger->median.cached <= defaults->median.cached &&
           !(stolen_share(defaults->host) >= NOTABLE_THEFT);
}

const bench_row *find_challenger(const benchmark *bench)
{
    const bench_row *best = NULL;
    if (bench->device.bytes < SMALL_FILE || (bench->edge_file && !has_match(bench)) ||
        matcher_is_the_limit(bench))
        return NULL;
    for (const bench_row *other = bench->rows + 1; other < bench->zones; other++)
        if (other->setting.stage == defaults_of(bench)->setting.stage &&
            other->setting.threads == defaults_of(bench)->setting.threads &&
            beats(other, defaults_of(bench)) && (!best || rate_of(other) > rate_of(best)))
            best = other;
    return best;
}

static void name_bottleneck(benchmark *bench)
{
    const char *device = bench->rows[STAGE_READ].median.cached ? "Memory" : "The device";
    const phrase read = with_prefix(reading_rate(bench), "B");
    if (!bench->edge_file)
        snprintf(bench->bottleneck, sizeof bench->bottleneck,
                 "%s delivers %s/s; only an edge file shows whether matching keeps up.", device,
                 read.text);
    else if (!has_match(bench))
        snprintf(bench->bottleneck, sizeof bench->bottleneck,
                 "%s delivers %s/s. There is no figure for match, whose pace shows only in a whole "
                 "run. One would take from %s to about %s; --seconds %.0f leaves time for it.",
                 device, read.text, duration(bench->match_seconds[0]).text,
                 duration(bench->match_seconds[1]).text, ceil(1.5 * bench->match_seconds[1]));
    else
        snprintf(bench->bottleneck, sizeof bench->bottleneck,
                 "%s is the limit: a whole match takes %s, and runs at %.0f%% of the %s/s of "
                 "reading alone.",
                 matcher_is_the_limit(bench)    ? "The matcher"
                 : match_waits_for_reads(bench) ? device
                                                : "Checksumming and decoding",
                 duration(bench->match_seconds[0]).text,
                 rate_of(&bench->rows[STAGE_MATCH]) / reading_rate(bench) * 100, read.text);
}

static void advise(benchmark *bench)
{
    const bench_setting *chosen = &(bench->better ? bench->better : defaults_of(bench))->setting;
    const bool whole_mib = chosen->buffer_kib % 1024 == 0;
    snprintf(bench->best_flags, sizeof bench->best_flags,
             "--io %s --%sdirect --buffer-size %u%c --queue-depth %u%s",
             chosen->uring ? "uring" : "pread", chosen->direct ? "" : "no-",
             chosen->buffer_kib / (whole_mib ? 1024 : 1), whole_mib ? 'M' : 'K',
             chosen->queue_depth, chosen->buffers == 1 ? " --buffers 1" : "");
    snprintf(bench->advice, sizeof bench->advice, "%s",
             bench->better ? "These read at least a tenth faster than the defaults, in every run."
             : matcher_is_the_limit(bench)
                 ? "These are the defaults: faster reading would not help."
                 : "These are the defaults: the runs support no others.");
}

static void collect_warnings(benchmark *bench)
{
    host_time all = {0};
    bool cached = false;
    for (const bench_row *each = bench->rows; each < bench->rows + bench->row_count; each++) {
        cached |= each->median.cached;
        all = (host_time){all.wanted + each->host.wanted, all.stolen + each->host.stolen};
    }
    const double of_match = has_match(bench) ? stolen_share(bench->rows[STAGE_MATCH].host) : NAN,
                 stolen = fmax(of_match, stolen_share(all));
    snprintf(bench->theft, sizeof bench->theft,
             "The host took %.0f%% of the processor time away%s, so the rates are too low; run "
             "bench again later.",
             100 * stolen, stolen == of_match ? " from match" : "");
    const char *const warnings[MAX_WARNINGS] = {
        bench->device.medium == SM_MEDIUM_MEMORY
            ? "The file is on tmpfs: these are the speeds of memory."
        : cached ? "Some runs were served by the page cache or a network."
                 : NULL,
        bench->device.bytes < SMALL_FILE ? "The file is under 64 MiB, so start-up costs dominate."
                                         : NULL,
        bench->edge_file && !has_match(bench) ? "No whole match fitted the time; raise --seconds."
                                              : NULL,
        bench->uring ? NULL : "io_uring is not available, so only pread was measured.",
        stolen >= NOTABLE_THEFT ? bench->theft : NULL,
    };
    for (size_t i = 0; i < MAX_WARNINGS; i++)
        if (warnings[i])
            bench->warnings[bench->warning_count++] = warnings[i];
}

void conclude(benchmark *bench)
{
    name_bottleneck(bench);
    advise(bench);
    collect_warnings(bench);
}
