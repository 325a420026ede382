#include "bench.h"
#include "terminal.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_REPEATS = 3, DEFAULT_BUDGET = 30, SMALL_FILE = 64 << 20 };

static void add_row(benchmark *bench, const char *group, bench_setting setting)
{
    bench->rows[bench->row_count++] = (bench_row){.group = group, .setting = setting};
}

/* Each sweep changes one thing about the last stage that the file allows, since flags that are
 * best for reading alone need not be best for matching. */
static void plan(benchmark *bench, bool uring)
{
    static const unsigned sizes_kib[] = {256, 2048, 32768}, depths[] = {1, 2, 8, 32};
    bench_setting base = {
        STAGE_READ, uring, true, 2, 8192, bench->device.medium == SM_MEDIUM_ROTATING ? 2 : 8, 2};
    for (int stage = STAGE_READ; stage <= (bench->edge_file ? STAGE_MATCH : STAGE_READ); stage++) {
        base.stage = (bench_stage)stage;
        add_row(bench, "stage", base);
    }
    for (int variant = 1; variant < (uring ? 4 : 2); variant++) {
        bench_setting changed = base;
        changed.direct = variant == 2;
        changed.uring = uring && variant == 1;
        add_row(bench, "engine", changed);
    }
    for (size_t i = 0; i < COUNT_OF(sizes_kib); i++) {
        bench_setting changed = base;
        changed.buffer_kib = sizes_kib[i];
        add_row(bench, "size", changed);
    }
    for (size_t i = 0; i < COUNT_OF(depths); i++) {
        bench_setting changed = base;
        changed.queue_depth = depths[i];
        if (depths[i] != base.queue_depth)
            add_row(bench, "depth", changed);
    }
    /* A helper thread overlaps work too, so the buffers' own part shows without it. */
    for (unsigned buffers = 1; buffers <= (bench->edge_file ? 2 : 1); buffers++) {
        bench_setting changed = base;
        changed.buffers = buffers;
        changed.threads = bench->edge_file ? 1 : base.threads;
        add_row(bench, "overlap", changed);
    }
}

static int compare_doubles(const void *a, const void *b)
{
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static void summarise(bench_row *row, size_t repeats)
{
    row->median.direct = true;
    for (int measure = MEASURES - 1; measure >= 0; measure--) {
        double values[MAX_REPEATS] = {0};
        for (size_t i = 0; i < repeats; i++)
            values[i] = row->trials[i].values[measure];
        qsort(values, repeats, sizeof *values, compare_doubles);
        row->median.values[measure] = (values[(repeats - 1) / 2] + values[repeats / 2]) / 2;
        if (measure == BYTES_PER_SECOND) {
            row->slowest = values[0];
            row->fastest = values[repeats - 1];
        }
    }
    for (size_t i = 0; i < repeats; i++) {
        row->median.direct &= row->trials[i].direct;
        row->median.cached |= row->trials[i].cached;
        row->median.partial |= row->trials[i].partial;
    }
}

/* Repeats go round the whole table, so that a device that drifts does so for every row. */
static sm_status measure_rows(cli_run *run, benchmark *bench)
{
    const uint64_t total = bench->repeats * bench->row_count;
    for (uint64_t done = 0; done < total; done++) {
        bench_row *next = &bench->rows[done % bench->row_count];
        show_progress("measuring", done, total, NULL);
        TRY(run_trial(run, &next->setting, (double)bench->budget / (double)total,
                      &next->trials[done / bench->row_count]));
    }
    for (size_t i = 0; i < bench->row_count; i++)
        summarise(&bench->rows[i], bench->repeats);
    return SM_OK;
}

static double rate_of(const bench_row *row)
{
    return row->median.values[BYTES_PER_SECOND];
}

static void name_bottleneck(benchmark *bench)
{
    const bench_row *rows = bench->rows;
    const char *device = rows[STAGE_READ].median.cached ? "Memory" : "The device";
    phrase read = with_prefix(rate_of(&rows[STAGE_READ]), "B");
    if (!bench->edge_file) {
        snprintf(bench->bottleneck, sizeof bench->bottleneck,
                 "%s delivers %s/s; only an edge file shows whether matching keeps up.", device,
                 read.text);
        return;
    }
    double match = rate_of(&rows[STAGE_MATCH]), share = match / rate_of(&rows[STAGE_READ]);
    const char *limit = share >= 0.8 || rows[STAGE_MATCH].median.values[WAIT_SHARE] >= 0.5 ? device
                        : match >= 0.8 * rate_of(&rows[STAGE_DECODE]) ? "Checksumming and decoding"
                                                                      : "The matcher";
    snprintf(bench->bottleneck, sizeof bench->bottleneck,
             "%s is the limit: matching runs at %.0f%% of the %s/s of reading alone.", limit,
             share * 100, read.text);
}

/* The defaults win unless another setting's slowest run beats their fastest. */
static void pick_flags(benchmark *bench)
{
    const bench_row *defaults = &bench->rows[bench->edge_file ? STAGE_MATCH : STAGE_READ],
                    *best = defaults;
    for (const bench_row *other = defaults + 1; other < bench->rows + bench->row_count; other++)
        if (other->slowest > defaults->fastest && rate_of(other) > rate_of(best))
            best = other;
    const bench_setting *chosen = &best->setting;
    bool whole_mib = chosen->buffer_kib % 1024 == 0;
    snprintf(bench->best_flags, sizeof bench->best_flags,
             "--io %s --%sdirect --buffer-size %u%c --queue-depth %u%s%s",
             chosen->uring ? "uring" : "pread", chosen->direct ? "" : "no-",
             chosen->buffer_kib / (whole_mib ? 1024 : 1), whole_mib ? 'M' : 'K',
             chosen->queue_depth, chosen->buffers == 1 ? " --buffers 1" : "",
             chosen->threads == 1 ? " --threads 1" : "");
}

static void collect_warnings(benchmark *bench, bool uring)
{
    bool cached = false, partial_match = false;
    for (const bench_row *each = bench->rows; each < bench->rows + bench->row_count; each++) {
        cached |= each->median.cached;
        partial_match |= each->median.partial && each->setting.stage == STAGE_MATCH;
    }
    const char *const warnings[MAX_WARNINGS] = {
        bench->device.medium == SM_MEDIUM_MEMORY
            ? "The file is on tmpfs: these are the speeds of memory."
        : cached ? "Some runs were served by the page cache or a network."
                 : NULL,
        bench->device.bytes < SMALL_FILE ? "The file is under 64 MiB, so start-up costs dominate."
                                         : NULL,
        partial_match ? "Only the slow start was matched; raise --seconds." : NULL,
        uring ? NULL : "io_uring is not available, so only pread was measured.",
    };
    for (size_t i = 0; i < MAX_WARNINGS; i++)
        if (warnings[i])
            bench->warnings[bench->warning_count++] = warnings[i];
}

static bool stop_at_once(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    (void)context, (void)phase, (void)done, (void)total;
    return false;
}

static sm_status probe(cli_run *run, benchmark *bench, bool *uring)
{
    sm_read_totals first = {0};
    sm_file_info info;
    if (strcmp(bench->path, "-") == 0)
        return FAIL(run, SM_BAD_USAGE, "bench reads its input many times, so it needs a path");
    TRY(sm_device_of(bench->path, &bench->device, sizeof bench->device, &run->error));
    if (bench->device.bytes == 0)
        return FAIL(run, SM_BAD_DATA, "%s: the file is empty", bench->path);
    sm_options_on_notice(run->options, NULL, NULL);
    sm_options_on_progress(run->options, stop_at_once, NULL);
    sm_status status =
        sm_read_through(bench->path, run->options, &first, sizeof first, &run->error);
    *uring = first.used_uring;
    TRY(sm_options_set(run->options, "decompress", "no", &run->error));
    bench->edge_file = sm_describe(bench->path, run->options, &info, sizeof info, NULL) == SM_OK;
    return status == SM_CANCELLED ? SM_OK : status;
}

static sm_status run_bench(cli_run *run)
{
    benchmark bench = {
        .path = run->operands[0], .repeats = DEFAULT_REPEATS, .budget = DEFAULT_BUDGET};
    bool uring;
    TRY(flag_count(run, "repeats", &bench.repeats));
    TRY(flag_count(run, "seconds", &bench.budget));
    if (bench.repeats < 1 || bench.repeats > MAX_REPEATS || bench.budget < 1)
        return FAIL(run, SM_BAD_USAGE, "--repeats is from 1 to %d, and --seconds from 1",
                    MAX_REPEATS);
    TRY(probe(run, &bench, &uring));
    plan(&bench, uring);
    TRY(measure_rows(run, &bench));
    name_bottleneck(&bench);
    pick_flags(&bench);
    collect_warnings(&bench, uring);
    clear_progress();
    (flag_value(run, "json") ? print_bench_json : print_bench_table)(&bench);
    fflush(stdout);
    for (size_t i = 0; i < bench.warning_count; i++)
        caution(bench.warnings[i]);
    return SM_OK;
}

static const cli_flag bench_flags[] = {
    {"json", 0, NULL, "print one JSON object", true},
    {"seconds", 0, "N", "the time budget of all runs (default 30)", true},
    {"repeats", 0, "N", "runs of each setting (default 3)", true},
    {0},
};

const cli_command bench_command = {
    .name = "bench",
    .synopsis = "PATH [OPTION]...",
    .summary = "Measure a file or a block device, without writing to it",
    .example = "graph.sme --seconds 60",
    .least_operands = 1,
    .most_operands = 1,
    .flags = {bench_flags, common_flags},
    .execute = run_bench,
};
