/* shadowmatch bench: bench.c plans and concludes, bench_trial.c times one run, and bench_print.c
 * shows the results. */
#ifndef SM_CLI_BENCH_H
#define SM_CLI_BENCH_H

#include "cli.h"

enum { MAX_REPEATS = 15, MAX_ROWS = 20, MAX_WARNINGS = 4 };

typedef enum bench_stage { STAGE_READ, STAGE_DECODE, STAGE_MATCH } bench_stage;

typedef struct bench_setting {
    bench_stage stage;
    bool uring, direct;
    unsigned buffers, buffer_kib, queue_depth, threads;
} bench_setting;

typedef enum bench_measure {
    BYTES_PER_SECOND,
    EDGES_PER_SECOND,
    CPU_SHARE,
    WAIT_SHARE,
    MEASURES
} bench_measure;

typedef struct trial {
    double values[MEASURES];
    bool direct;  /* as it turned out */
    bool cached;  /* most of the bytes did not come from a device */
    bool partial; /* the time ran out before the end of the file */
} trial;

typedef struct bench_row {
    const char *group;
    bench_setting setting;
    trial trials[MAX_REPEATS];
    trial median;
    double slowest, fastest; /* bytes a second */
} bench_row;

typedef struct benchmark {
    const char *path;
    sm_device device;
    bool edge_file;
    uint64_t repeats, budget;
    bench_row rows[MAX_ROWS];
    size_t row_count;
    const char *warnings[MAX_WARNINGS];
    size_t warning_count;
    char bottleneck[256], best_flags[128];
} benchmark;

/* One cold run of at most about `seconds`. */
sm_status run_trial(cli_run *run, const bench_setting *setting, double seconds, trial *result);

void print_bench_table(const benchmark *bench);
void print_bench_json(const benchmark *bench);

#endif
