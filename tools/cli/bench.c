#include "bench.h"
#include "terminal.h"

#include <math.h>
#include <string.h>

enum { DEFAULT_REPEATS = 3, DEFAULT_BUDGET = 60, REMATCHES = 5 };

/* Of the budget. The rest is for whole matches. */
#define SHARE_OF_SWEEPS 0.25

static void add_row(benchmark *bench, const char *group, bench_setting setting)
{
    bench->rows[bench->row_count++] = (bench_row){.group = group, .setting = setting};
}

/* Each sweep changes one thing about the last stage that reaches its pace at once. The matcher does
 * not: the start of a graph is the slowest part to match. */
static void plan(benchmark *bench)
{
    static const unsigned sizes_kib[] = {256, 2048, 32768}, depths[] = {1, 2, 8, 32};
    const bool uring = bench->uring;
    bench_setting base = {STAGE_READ,
                          uring,
                          true,
                          2,
                          8192,
                          bench->device.medium == SM_MEDIUM_ROTATING ? 2 : 8,
                          .threads = sm_default_threads()};
    for (int stage = STAGE_READ; stage <= (bench->edge_file ? STAGE_MATCH : STAGE_READ); stage++) {
        base.stage = (bench_stage)stage;
        add_row(bench, "stage", base);
    }
    base = defaults_of(bench)->setting;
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
    bench->zones = &bench->rows[bench->row_count];
    for (size_t zone = 0; zone < ZONES; zone++)
        add_row(bench, "zone", bench->rows[STAGE_READ].setting);
}

/* A zone is as long as the first run could read, so that the last one reaches the end. */
static void place_zones(benchmark *bench)
{
    const uint64_t size = bench->device.bytes, third = (size + ZONES - 1) / ZONES,
                   read = bench->rows[STAGE_READ].trials[0].bytes,
                   length = read < third ? read : third;
    for (size_t zone = 0; zone < ZONES; zone++) {
        bench_setting *setting = &bench->rows[bench->row_count - ZONES + zone].setting;
        setting->offset = (size - length) * zone / (ZONES - 1);
        setting->length = length;
    }
}

static void show_time_spent(const cli_run *run, const benchmark *bench)
{
    show_progress("measuring", (uint64_t)(1000 * (seconds_now() - run->started)),
                  1000 * bench->budget, NULL);
}

static sm_status add_trial(cli_run *run, const benchmark *bench, bench_row *row, double seconds)
{
    show_time_spent(run, bench);
    TRY(run_trial(run, &row->setting, seconds, &row->trials[row->trial_count++]));
    summarise(row);
    return SM_OK;
}

static double seconds_of_a_sweep_trial(const benchmark *bench)
{
    return (double)bench->budget * (bench->edge_file ? SHARE_OF_SWEEPS : 2 * SHARE_OF_SWEEPS) /
           (double)(bench->repeats * bench->row_count);
}

/* Repeats go round the whole table, so that a device that drifts does so for every row. */
static sm_status sweep(cli_run *run, benchmark *bench)
{
    for (uint64_t done = 0; done < bench->repeats * bench->row_count; done++) {
        bench_row *next = &bench->rows[done % bench->row_count];
        if (next->setting.stage != STAGE_MATCH)
            TRY(add_trial(run, bench, next, seconds_of_a_sweep_trial(bench)));
        if (done == 0)
            place_zones(bench);
    }
    return SM_OK;
}

/* The rest of the file would go no faster than decoding, and hardly slower than its last stretch.
 */
static void estimate_match(benchmark *bench, const trial *cut)
{
    const double left = (double)(bench->device.bytes - cut->bytes);
    bench->match_seconds[0] = cut->seconds + left / rate_of(&bench->rows[STAGE_DECODE]);
    bench->match_seconds[1] =
        fmax(cut->seconds + left / cut->values[BYTES_PER_SECOND], bench->match_seconds[0]);
}

/* Only a match that reaches the end counts. One that cannot gets just the time for an estimate. */
static sm_status match_wholly(cli_run *run, benchmark *bench)
{
    bench_row *row = &bench->rows[STAGE_MATCH];
    const double bytes = (double)bench->device.bytes;
    double left = (double)bench->budget * (1 - SHARE_OF_SWEEPS), last = 0;
    if (bytes / bench->rows[STAGE_DECODE].fastest > 2 * left)
        left /= 3;
    while (row->trial_count < bench->repeats && last <= left) {
        TRY(add_trial(run, bench, row, row->trial_count == 0 ? left : INFINITY));
        const trial *newest = &row->trials[row->trial_count - 1];
        if (newest->partial) {
            estimate_match(bench, newest);
            row->trial_count = 0;
            summarise(row);
            return SM_OK;
        }
        left -= last = newest->seconds;
    }
    bench->match_seconds[0] = bench->match_seconds[1] = bytes / rate_of(row);
    return SM_OK;
}

/* Of a dozen settings one may well win by luck, so it has to win again, in turns with the defaults.
 */
static sm_status confirm_challenger(cli_run *run, benchmark *bench)
{
    const bench_row *challenger = find_challenger(bench);
    if (!challenger)
        return SM_OK;
    bench_row rematch[] = {{.setting = challenger->setting},
                           {.setting = defaults_of(bench)->setting}};
    for (size_t done = 0; done < COUNT_OF(rematch) * REMATCHES; done++)
        TRY(add_trial(run, bench, &rematch[done % 2], seconds_of_a_sweep_trial(bench)));
    bench->better = beats(&rematch[0], &rematch[1]) ? challenger : NULL;
    return SM_OK;
}

static bool stop_at_once(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    (void)context, (void)phase, (void)done, (void)total;
    return false;
}

static sm_status probe(cli_run *run, benchmark *bench)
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
    bench->uring = first.used_uring;
    TRY(sm_options_set(run->options, "decompress", "no", &run->error));
    bench->edge_file = sm_describe(bench->path, run->options, &info, sizeof info, NULL) == SM_OK;
    return status == SM_CANCELLED ? SM_OK : status;
}

static sm_status run_bench(cli_run *run)
{
    benchmark bench = {
        .path = run->operands[0], .repeats = DEFAULT_REPEATS, .budget = DEFAULT_BUDGET};
    TRY(flag_count(run, "repeats", &bench.repeats));
    TRY(flag_count(run, "seconds", &bench.budget));
    if (bench.repeats < 1 || bench.repeats > MAX_REPEATS || bench.budget < 1)
        return FAIL(run, SM_BAD_USAGE, "--repeats is from 1 to %d, and --seconds from 1",
                    MAX_REPEATS);
    TRY(probe(run, &bench));
    plan(&bench);
    TRY(sweep(run, &bench));
    if (bench.edge_file)
        TRY(match_wholly(run, &bench));
    TRY(confirm_challenger(run, &bench));
    conclude(&bench);
    clear_progress();
    (flag_value(run, "json") ? print_bench_json : print_bench_table)(&bench);
    fflush(stdout);
    for (size_t i = 0; i < bench.warning_count; i++)
        caution(bench.warnings[i]);
    return SM_OK;
}

static const cli_flag bench_flags[] = {
    {"json", 0, NULL, "print one JSON object", true},
    {"seconds", 0, "N", "the time budget of all runs (default 60)", true},
    {"repeats", 0, "N", "runs of each setting (default 3)", true},
    {0},
};

const cli_command bench_command = {
    .name = "bench",
    .synopsis = "PATH [OPTION]...",
    .summary = "Measure a file or a block device, without writing to it",
    .example = "graph.sme --seconds 300",
    .least_operands = 1,
    .most_operands = 1,
    .flags = {bench_flags, common_flags},
    .execute = run_bench,
};
