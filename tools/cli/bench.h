/* shadowmatch bench: bench.c plans the runs, bench_trial.c times one, bench_verdict.c concludes,
 * and bench_print.c shows the results. */
#ifndef SM_CLI_BENCH_H
#define SM_CLI_BENCH_H

#include "cli.h"

enum { MAX_REPEATS = 15, MAX_ROWS = 24, MAX_WARNINGS = 5, ZONES = 3 };

/* The first rows are these, as far as the file allows. */
typedef enum bench_stage { STAGE_READ, STAGE_DECODE, STAGE_MATCH } bench_stage;

typedef struct bench_setting {
    bench_stage stage;
    bool uring, direct;
    unsigned buffers, buffer_kib, queue_depth, threads;
    uint64_t offset, length; /* of a zone; the length is 0 for the whole file */
} bench_setting;

typedef enum bench_measure {
    BYTES_PER_SECOND,
    EDGES_PER_SECOND,
    CPU_SHARE,
    WAIT_SHARE,
    MEASURES
} bench_measure;

/* Clock ticks of all processors. */
typedef struct host_time {
    uint64_t wanted, stolen;
} host_time;

typedef struct trial {
    double values[MEASURES];
    bool direct;  /* as it turned out */
    bool cached;  /* most of the bytes did not come from a device */
    bool partial; /* the time ran out before the end of the file */
    double seconds;
    uint64_t bytes;
    host_time host;
} trial;

typedef struct bench_row {
    const char *group;
    bench_setting setting;
    trial trials[MAX_REPEATS];
    size_t trial_count;
    trial median;            /* its values are NaN without a trial */
    double slowest, fastest; /* bytes a second */
    host_time host;
} bench_row;

typedef struct benchmark {
    const char *path;
    sm_device device;
    bool edge_file, uring;
    uint64_t repeats, budget;
    bench_row rows[MAX_ROWS];
    size_t row_count;
    const bench_row *zones;  /* the start, the middle and the end */
    const bench_row *better; /* than the defaults, beyond doubt, or NULL */
    double match_seconds[2]; /* the least and the most that a whole match would take */
    const char *warnings[MAX_WARNINGS];
    size_t warning_count;
    char bottleneck[384], best_flags[128], advice[160], theft[160];
} benchmark;

/* One cold run of about `seconds` at most. */
sm_status run_trial(cli_run *run, const bench_setting *setting, double seconds, trial *result);

static inline double rate_of(const bench_row *row)
{
    return row->median.values[BYTES_PER_SECOND];
}

/* The row of the default settings, at the stage on which others are tried. */
static inline const bench_row *defaults_of(const benchmark *bench)
{
    return &bench->rows[bench->edge_file ? STAGE_DECODE : STAGE_READ];
}

/* The share of the processor time wanted that the host gave to others; NaN if too little was wanted
 * to tell. */
double stolen_share(host_time time);

/* Sets the median, the range and the host's time from the trials. */
void summarise(bench_row *row);

/* A row that is worth a second look against the defaults, or NULL. */
const bench_row *find_challenger(const benchmark *bench);
bool beats(const bench_row *challenger, const bench_row *defaults);

/* Fills in the words. */
void conclude(benchmark *bench);

void print_bench_table(const benchmark *bench);
void print_bench_json(const benchmark *bench);

#endif
