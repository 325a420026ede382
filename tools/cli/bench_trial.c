#include "bench.h"
#include "terminal.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

typedef struct usage {
    double wall, cpu, device_bytes;
    host_time host;
} usage;

/* From the first line of /proc/stat; see proc(5). */
static host_time host_time_now(void)
{
    enum { IDLE = 3, IO_WAIT = 4, STEAL = 7 };
    char line[256] = "";
    host_time time = {0};
    FILE *file = fopen("/proc/stat", "re");
    const bool known = file && fgets(line, sizeof line, file) && strncmp(line, "cpu ", 4) == 0;
    char *at = line + 4;
    for (int column = 0; known && column <= STEAL; column++) {
        time.stolen = strtoull(at, &at, 10);
        time.wanted += column == IDLE || column == IO_WAIT ? 0 : time.stolen;
    }
    if (file)
        fclose(file);
    return time;
}

static usage usage_now(void)
{
    struct rusage used;
    getrusage(RUSAGE_SELF, &used);
    return (usage){seconds_now(),
                   (double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
                       (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec) * 1e-6,
                   (double)used.ru_inblock * 512, host_time_now()};
}

/* Needs no privilege, and leaves other files' pages alone. */
static void evict_from_cache(const char *path)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return;
    sync_file_range(
        fd, 0, 0, SYNC_FILE_RANGE_WAIT_BEFORE | SYNC_FILE_RANGE_WRITE | SYNC_FILE_RANGE_WAIT_AFTER);
    posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
    close(fd);
}

/* Progress moves a buffer at a time, so times are taken when it does. */
typedef struct stopwatch {
    double halfway, deadline;
    unsigned steps;
    struct {
        double time;
        uint64_t bytes;
    } middle, latest;
} stopwatch;

static bool has_time_left(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    enum { LEAST_STEPS = 4 }; /* fewer would time the start of the reads */
    (void)phase;
    stopwatch *watch = context;
    if (done == watch->latest.bytes)
        return true;
    watch->latest.time = seconds_now();
    watch->latest.bytes = done;
    if (++watch->steps <= LEAST_STEPS / 2 || watch->latest.time <= watch->halfway)
        watch->middle = watch->latest;
    return watch->steps < LEAST_STEPS || done >= total - total / 10 ||
           watch->latest.time < watch->deadline;
}

static sm_status set_count(cli_run *run, const char *name, uint64_t count)
{
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, count);
    return sm_options_set(run->options, name, text, &run->error);
}

static sm_status configure(cli_run *run, const bench_setting *setting)
{
    TRY(sm_options_set(run->options, "io", setting->uring ? "uring" : "pread", &run->error));
    TRY(sm_options_set(run->options, "direct", setting->direct ? "yes" : "no", &run->error));
    TRY(set_count(run, "buffers", setting->buffers));
    TRY(set_count(run, "buffer-size", (uint64_t)setting->buffer_kib * 1024));
    TRY(set_count(run, "queue-depth", setting->queue_depth));
    return set_count(run, "threads", setting->threads);
}

static sm_status pass_over_edges(cli_run *run, bench_stage stage)
{
    TRY(sm_source_open(&run->source, run->operands, 1, run->options, &run->error));
    if (stage == STAGE_MATCH) {
        TRY(sm_matcher_new(&run->matcher, run->options, &run->error));
        TRY(sm_matcher_drain(run->matcher, run->source, &run->error));
        TRY(sm_matcher_finish(run->matcher, &run->matching, &run->error));
        /* Spelling the matching out is a good part of a real run. */
        TRY(sm_output_open(&run->outputs[0], "/dev/null", &run->error));
        return sm_write_matching(run->outputs[0], run->matching, run->source, &run->error);
    }
    sm_batch batch;
    do
        TRY(sm_source_next(run->source, &batch, &run->error));
    while (batch.count > 0);
    return SM_OK;
}

static void release_pass(cli_run *run)
{
    close_outputs(run);
    sm_matching_free(run->matching);
    sm_matcher_free(run->matcher);
    sm_source_close(run->source);
    run->matching = NULL;
    run->matcher = NULL;
    run->source = NULL;
}

sm_status run_trial(cli_run *run, const bench_setting *setting, double seconds, trial *result)
{
    sm_read_totals read = {0};
    uint64_t edges = 0;
    TRY(configure(run, setting));
    evict_from_cache(run->operands[0]);
    usage before = usage_now();
    stopwatch watch = {before.wall + seconds / 2, before.wall + seconds,
                       .middle = {before.wall, 0}};
    sm_options_on_progress(run->options, has_time_left, &watch);
    sm_status status = setting->stage == STAGE_READ
                           ? sm_read_range(run->operands[0], setting->offset,
                                           setting->length ? setting->length : UINT64_MAX,
                                           run->options, &read, sizeof read, &run->error)
                           : pass_over_edges(run, setting->stage);
    usage after = usage_now();
    sm_options_on_progress(run->options, NULL, NULL);
    if (run->source) {
        edges = sm_source_get(run->source, SM_SOURCE_EDGES);
        read.bytes = sm_source_get(run->source, SM_SOURCE_BYTES_READ);
        read.wait_nanoseconds = sm_source_get(run->source, SM_SOURCE_WAIT_NANOSECONDS);
        read.used_direct_io = sm_source_get(run->source, SM_SOURCE_USED_DIRECT_IO);
    }
    release_pass(run);
    double wall = after.wall - before.wall, rate = (double)read.bytes / wall;
    /* A run that was cut short stands for a long one, so its start-up is left out. */
    if (status == SM_CANCELLED)
        rate = (double)(watch.latest.bytes - watch.middle.bytes) /
               (watch.latest.time - watch.middle.time);
    *result = (trial){
        {rate, rate * (double)edges / (double)read.bytes, (after.cpu - before.cpu) / wall,
         (double)read.wait_nanoseconds * 1e-9 / wall},
        .direct = read.used_direct_io,
        .cached = after.device_bytes - before.device_bytes < (double)read.bytes / 2,
        .partial = status == SM_CANCELLED,
        .seconds = wall,
        .bytes = read.bytes,
        .host = {after.host.wanted - before.host.wanted, after.host.stolen - before.host.stolen}};
    return status == SM_CANCELLED ? SM_OK : status;
}
