/* The floor under the single pass: how many edges of a file reach each table of the matcher, how
 * many cache lines they touch there, and how long this machine takes for as many independent loads
 * from that very table. Prints a Markdown table. */
#include "base/edge_buffer.h"
#include "base/watch.h"
#include "onepass/shadow.h"

#include <shadowmatch/shadowmatch.h>

#include <stdio.h>

enum { LINE = 64, SLICE = 4096, LOADS = 1 << 24, LISTED = 1 << 12, AHEAD = 64, TRIALS = 5 };
enum { SIEVE, CODES, ENDS, SHADOWS, FREED, FREED_CODES, STAGES };

typedef struct stage {
    uint64_t edges, lines;
} stage;

static unsigned lines_of(const sm_shadow *shadow, uint32_t vertex)
{
    const size_t size = sm_vertex_size(&shadow->vertices);
    return vertex * size % LINE + size > LINE ? 2 : 1;
}

static void count(stage *at, unsigned lines)
{
    at->edges += lines > 0;
    at->lines += lines;
}

/* The mates are those of an edge that wins by itself, as nearly all winners do. */
static void count_step(const sm_shadow *shadow, sm_edge edge, stage stages[STAGES])
{
    const sm_vertex y1 = sm_shadow_vertex(shadow, edge.u), y2 = sm_shadow_vertex(shadow, edge.v);
    count(&stages[ENDS], lines_of(shadow, edge.u) + lines_of(shadow, edge.v));
    count(&stages[SHADOWS], (y1.shadow_weight > 0 ? lines_of(shadow, y1.shadow) : 0) +
                                (y2.shadow_weight > 0 ? lines_of(shadow, y2.shadow) : 0));
    if (edge.weight <= shadow->k * (y1.weight + y2.weight))
        return;
    count(&stages[FREED], (y1.weight > 0 ? lines_of(shadow, y1.mate) : 0) +
                              (y2.weight > 0 ? lines_of(shadow, y2.mate) : 0));
    count(&stages[FREED_CODES], (unsigned)(y1.weight > 0) + (y2.weight > 0));
}

/* By the state before the slice. */
static void count_slice(const sm_shadow *shadow, const sm_batch *edges, stage stages[STAGES])
{
    sm_group_mask masks[SLICE / SM_GROUP];
    for (size_t first = 0; first < edges->count; first += SM_ROUND)
        sm_sieve_sift(&shadow->filter.sieve, edges, first, NULL, &masks[first / SM_GROUP]);
    stages[SIEVE].edges += edges->count;
    stages[SIEVE].lines += 2 * edges->count;
    for (size_t group = 0; group < sm_group_count(edges); group++)
        for (sm_group_mask left = masks[group]; left; left &= left - 1) {
            count(&stages[CODES], 2);
            if (sm_filter_passes(&shadow->filter, edges, sm_first_of(group, left)))
                count_step(shadow, sm_edge_at(edges, sm_first_of(group, left)), stages);
        }
}

static sm_status count_file(sm_source *source, sm_shadow *shadow, stage stages[STAGES],
                            sm_error *error)
{
    sm_batch batch;
    do {
        SM_TRY(sm_source_next(source, &batch, error));
        SM_TRY(sm_shadow_grow(shadow, sm_source_get(source, SM_SOURCE_VERTICES), error));
        for (size_t first = 0; first < batch.count; first += SLICE) {
            const sm_batch slice =
                sm_batch_slice(&batch, first, sm_min(SLICE, batch.count - first));
            count_slice(shadow, &slice, stages);
            sm_shadow_feed(shadow, &slice);
        }
    } while (batch.count > 0);
    return SM_OK;
}

static double time_loads(const char *table, size_t size, size_t ahead, uint64_t *seed)
{
    const volatile char *read = table;
    size_t places[LISTED + AHEAD];
    double nanoseconds = 0;
    for (size_t done = 0; done < LOADS; done += LISTED) {
        for (size_t i = 0; i < SM_COUNT_OF(places); i++)
            places[i] = (size_t)((sm_uint128)sm_random(seed) * size >> 64);
        const double start = 1e9 * sm_seconds_now();
        if (ahead) {
#pragma GCC unroll 8
            for (size_t i = 0; i < LISTED; i++) {
                sm_prefetch(table + places[i + ahead]);
                (void)read[places[i]];
            }
        } else {
#pragma GCC unroll 8
            for (size_t i = 0; i < LISTED; i++)
                (void)read[places[i]];
        }
        nanoseconds += 1e9 * sm_seconds_now() - start;
    }
    return nanoseconds / LOADS;
}

/* The best that was seen, with prefetching or without. */
static double nanoseconds_a_load(const void *table, size_t size)
{
    uint64_t seed = 1;
    double best = DBL_MAX;
    for (size_t trial = 0; trial < (size_t)2 * TRIALS; trial++) {
        const double taken = time_loads(table, size, trial % 2 * AHEAD, &seed);
        best = taken < best ? taken : best;
    }
    return best;
}

static void print_table(const sm_shadow *shadow, const stage stages[STAGES])
{
    enum { LEVEL_TABLE, CODE_TABLE, VERTEX_TABLE };
    static const struct {
        const char *name;
        unsigned table;
    } rows[STAGES] = {{"Levels of the ends", LEVEL_TABLE}, {"Codes of the ends", CODE_TABLE},
                      {"The ends", VERTEX_TABLE},          {"Their shadows' ends", VERTEX_TABLE},
                      {"The mates freed", VERTEX_TABLE},   {"Codes of those", CODE_TABLE}};
    const size_t vertices = shadow->vertices.count;
    const size_t sizes[] = {sm_sieve_bytes(vertices), vertices * sizeof *shadow->filter.codes,
                            vertices * sm_vertex_size(&shadow->vertices)};
    const double costs[] = {nanoseconds_a_load(shadow->filter.sieve.levels, sizes[LEVEL_TABLE]),
                            nanoseconds_a_load(shadow->filter.codes, sizes[CODE_TABLE]),
                            nanoseconds_a_load(shadow->vertices.memory.data, sizes[VERTEX_TABLE])};
    double total = 0;
    puts("| Read or written | Table, MiB | M edges | M lines | ns a load | Seconds |\n"
         "| --- | --- | --- | --- | --- | --- |");
    for (size_t i = 0; i < STAGES; i++) {
        const double cost = costs[rows[i].table], seconds = (double)stages[i].lines * cost * 1e-9;
        printf("| %s | %.3g | %.1f | %.1f | %.2f | %.2f |\n", rows[i].name,
               (double)sizes[rows[i].table] / SM_MIB, (double)stages[i].edges * 1e-6,
               (double)stages[i].lines * 1e-6, cost, seconds);
        total += seconds;
    }
    printf("| All, for %.1f M changes | | | | | **%.2f** |\n", (double)shadow->changes * 1e-6,
           total);
}

int main(int argument_count, char **arguments)
{
    sm_error error = {.message = "usage: floor FILE, with at least one edge"};
    sm_source *source = NULL;
    sm_shadow shadow;
    stage stages[STAGES] = {0};
    sm_shadow_init(&shadow, 1.717, sm_simd_available(SM_SIMD_AVX512));
    sm_status status =
        argument_count == 2
            ? sm_source_open(&source, (const char *const *)arguments + 1, 1, NULL, &error)
            : SM_BAD_USAGE;
    if (status == SM_OK)
        status = count_file(source, &shadow, stages, &error);
    if (status == SM_OK && stages[SIEVE].edges == 0)
        status = SM_BAD_USAGE;
    if (status == SM_OK)
        print_table(&shadow, stages);
    else
        fprintf(stderr, "floor: %s\n", error.message);
    sm_shadow_free(&shadow);
    sm_source_close(source);
    return (int)status;
}
