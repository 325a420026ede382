#include "bench.h"
#include "json.h"
#include "terminal.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static const char *const stage_names[] = {"read", "decode", "match"};
static const char *const medium_names[] = {"unknown", "solid-state", "rotating", "memory"};

static void print_wrapped(const char *text)
{
    enum { WIDTH = 79 };
    while (strlen(text) > WIDTH) {
        const char *space = memrchr(text, ' ', WIDTH + 1);
        if (!space)
            break;
        printf("%.*s\n", (int)(space - text), text);
        text = space + 1;
    }
    puts(text);
}

static void print_row(const bench_row *row, double fastest)
{
    enum { CELLS = 10 };
    const bench_setting *setting = &row->setting;
    const double *values = row->median.values, rate = values[BYTES_PER_SECOND];
    bool whole_mib = setting->buffer_kib % 1024 == 0;
    char edges[16] = "-";
    if (row->trial_count == 0) {
        printf("%-6s no figure: see below\n", stage_names[setting->stage]);
        return;
    }
    if (setting->stage != STAGE_READ)
        snprintf(edges, sizeof edges, "%.1f", values[EDGES_PER_SECOND] / 1e6);
    printf("%-6s %-5s %-6s %ux%3u%c %5u %3u %6.0f %3.0f%% %8s %3.0f%% %3.0f%%",
           stage_names[setting->stage], setting->uring ? "uring" : "pread",
           row->median.direct ? "direct" : "cached", setting->buffers,
           setting->buffer_kib / (whole_mib ? 1024 : 1), whole_mib ? 'M' : 'K',
           setting->queue_depth, setting->stage == STAGE_READ ? 1 : setting->threads, rate / 1e6,
           (row->fastest - row->slowest) / rate * 50, edges, values[CPU_SHARE] * 100,
           values[WAIT_SHARE] * 100);
    if (isatty(STDOUT_FILENO))
        printf(" %s%.*s%s", uses_colour(stdout) ? "\033[36m" : "",
               (int)lround(fmax(rate / fastest * CELLS, 1)), "##########",
               uses_colour(stdout) ? "\033[0m" : "");
    putchar('\n');
}

void print_bench_table(const benchmark *bench)
{
    const sm_device *device = &bench->device;
    char path[1024];
    sm_printable(path, sizeof path, bench->path, strlen(bench->path));
    printf("file    %s, %s%s\n", path, with_prefix((double)device->bytes, "B").text,
           bench->edge_file ? "" : ", not a whole edge file: read stage only");
    printf("device  %s (%s), %s%s, file system %s\n", *device->name ? device->name : "none found",
           *device->model ? device->model : "model unknown",
           device->medium == SM_MEDIUM_UNKNOWN ? "rotation " : "", medium_names[device->medium],
           *device->file_system ? device->file_system : "none");
    printf("runs    cold; the median of %" PRIu64 ", +- half their range", bench->repeats);
    if (bench->edge_file && bench->rows[STAGE_MATCH].trial_count > 0)
        printf("; %s",
               counted(bench->rows[STAGE_MATCH].trial_count, "whole match", "whole matches").text);
    puts("\n");
    puts("stage  engine       buffer depth thr   MB/s   +- Medges/s  CPU wait");
    double fastest = 0;
    for (size_t i = 0; i < bench->row_count; i++)
        fastest = fmax(fastest, bench->rows[i].median.values[BYTES_PER_SECOND]);
    for (size_t i = 0; i < bench->row_count; i++) {
        const char *group = bench->rows[i].group;
        if (i > 0 && strcmp(group, bench->rows[i - 1].group) != 0)
            printf("-- %s%s\n", group,
                   &bench->rows[i] == bench->zones ? ": start, middle, end" : "");
        print_row(&bench->rows[i], fastest);
    }
    putchar('\n');
    print_wrapped(bench->bottleneck);
    printf("Best flags for match:\n  %s\n%s\n", bench->best_flags, bench->advice);
}

static void put_row(json *out, const bench_row *row)
{
    const bench_setting *setting = &row->setting;
    const double *values = row->median.values;
    json_open(out, NULL, '{');
    json_string(out, "sweep", row->group);
    json_string(out, "stage", stage_names[setting->stage]);
    json_string(out, "io_engine", setting->uring ? "uring" : "pread");
    json_boolean(out, "direct_io", row->median.direct);
    json_count(out, "buffers", setting->buffers);
    json_count(out, "buffer_size", (uint64_t)setting->buffer_kib * 1024);
    json_count(out, "queue_depth", setting->queue_depth);
    json_count(out, "threads", setting->stage == STAGE_READ ? 1 : setting->threads);
    json_count(out, "offset", setting->offset);
    json_count(out, "repeats", row->trial_count);
    json_number(out, "bytes_per_second", values[BYTES_PER_SECOND]);
    json_number(out, "bytes_per_second_min", row->slowest);
    json_number(out, "bytes_per_second_max", row->fastest);
    json_number(out, "edges_per_second",
                setting->stage == STAGE_READ ? NAN : values[EDGES_PER_SECOND]);
    json_number(out, "cpu_share", values[CPU_SHARE]);
    json_number(out, "wait_share", values[WAIT_SHARE]);
    json_number(out, "steal_share", stolen_share(row->host));
    json_boolean(out, "from_cache", row->median.cached);
    json_boolean(out, "whole_file", !row->median.partial && setting->length == 0);
    json_close(out, '}');
}

void print_bench_json(const benchmark *bench)
{
    const sm_device *device = &bench->device;
    json out = {0};
    json_open(&out, NULL, '{');
    json_string(&out, "path", bench->path);
    json_count(&out, "bytes", device->bytes);
    json_boolean(&out, "edge_file", bench->edge_file);
    json_open(&out, "device", '{');
    json_string(&out, "name", device->name);
    json_string(&out, "model", device->model);
    json_string(&out, "medium", medium_names[device->medium]);
    if (device->medium == SM_MEDIUM_UNKNOWN)
        json_null(&out, "rotational");
    else
        json_boolean(&out, "rotational", device->medium == SM_MEDIUM_ROTATING);
    json_string(&out, "file_system", device->file_system);
    json_close(&out, '}');
    json_count(&out, "repeats", bench->repeats);
    json_open(&out, "runs", '[');
    for (size_t i = 0; i < bench->row_count; i++)
        put_row(&out, &bench->rows[i]);
    json_close(&out, ']');
    json_number(&out, "match_seconds_min", bench->edge_file ? bench->match_seconds[0] : NAN);
    json_number(&out, "match_seconds_max", bench->edge_file ? bench->match_seconds[1] : NAN);
    json_string(&out, "bottleneck", bench->bottleneck);
    json_string(&out, "best_flags", bench->best_flags);
    json_boolean(&out, "defaults_are_best", !bench->better);
    json_open(&out, "warnings", '[');
    for (size_t i = 0; i < bench->warning_count; i++)
        json_string(&out, NULL, bench->warnings[i]);
    json_close(&out, ']');
    json_close(&out, '}');
    fputs(out.text, stdout);
}
