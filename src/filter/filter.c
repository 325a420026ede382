#include "filter/filter.h"

#include "base/edge_buffer.h"

#include <stdlib.h>

enum { SAMPLE = 512, CHOICES = 12, LEAST_EDGES_BETWEEN_TUNINGS = 1 << 18 };

/* Mates have equal codes and so equal levels, which is why those count once too. */
static void fill_limits(const sm_filter *filter, const uint16_t least_code[2], uint32_t limits[16])
{
    const double at_least[] = {0, sm_threshold_of(least_code[0]), sm_threshold_of(least_code[1])};
    for (unsigned pair = 0; pair < 16; pair++) {
        unsigned u = pair / 4, v = pair % 4;
        bool once = filter->equal_codes_count_once && u == v;
        limits[pair] = u == 3 || v == 3 ? 0 : sm_upper_half(at_least[u] + (once ? 0 : at_least[v]));
    }
}

static void set_levels(sm_filter *filter, const uint16_t least_code[2])
{
    const uint16_t least[2] = {least_code[0], least_code[1]};
    const uint16_t *restrict codes = filter->codes;
    uint8_t *restrict levels = filter->sieve.levels;
    if (filter->scout)
        sm_scout_recall(filter->scout);
    for (size_t byte = 0, bytes = (filter->vertices + 3) / 4; byte < bytes; byte++)
        levels[byte] = (uint8_t)(sm_level_of(least, codes[4 * byte]) |
                                 sm_level_of(least, codes[4 * byte + 1]) << 2 |
                                 sm_level_of(least, codes[4 * byte + 2]) << 4 |
                                 sm_level_of(least, codes[4 * byte + 3]) << 6);
    memcpy(filter->least_code, least, sizeof least);
    fill_limits(filter, least, filter->sieve.limits);
}

void sm_filter_init(sm_filter *filter, bool equal_codes_count_once, sm_simd simd)
{
    *filter =
        (sm_filter){.equal_codes_count_once = equal_codes_count_once, .sieve = {.simd = simd}};
    set_levels(filter, (uint16_t[]){sm_code_of(0.5), sm_code_of(1)});
}

void sm_filter_free(sm_filter *filter)
{
    sm_region_free(&filter->code_memory);
    sm_region_free(&filter->level_memory);
}

sm_status sm_filter_grow(sm_filter *filter, uint64_t vertices, sm_error *error)
{
    size_t padded = sm_round_up(vertices, 4); /* a byte of levels is made from four codes */
    SM_TRY(
        sm_region_grow(&filter->code_memory, padded * sizeof *filter->codes, "the filter", error));
    filter->codes = filter->code_memory.data;
    if (filter->scout && sm_sieve_bytes(vertices) > filter->level_memory.size)
        sm_scout_recall(filter->scout);
    SM_TRY(sm_region_grow(&filter->level_memory, sm_sieve_bytes(vertices), "the filter", error));
    filter->sieve.levels = filter->level_memory.data;
    filter->vertices = vertices;
    return SM_OK;
}

static size_t count_sifted(const sm_filter *filter, const uint16_t least_code[2],
                           const uint16_t *codes, const double *weights)
{
    uint32_t limits[16];
    size_t count = 0;
    fill_limits(filter, least_code, limits);
    for (size_t i = 0; i < SAMPLE; i++)
        count += sm_upper_half(weights[i]) >= limits[4 * sm_level_of(least_code, codes[i]) +
                                                     sm_level_of(least_code, codes[SAMPLE + i])];
    return count;
}

static int compare_codes(const void *a, const void *b)
{
    return *(const uint16_t *)a - *(const uint16_t *)b;
}

/* Quantiles of the codes that are in use, denser at the low end. */
static bool choose_candidates(const uint16_t *codes, uint16_t choices[CHOICES])
{
    uint16_t sorted[2 * SAMPLE];
    size_t count = 0;
    for (size_t i = 0; i < SM_COUNT_OF(sorted); i++)
        if (codes[i] != 0 && codes[i] != SM_ALWAYS_PASS)
            sorted[count++] = codes[i];
    qsort(sorted, count, sizeof *sorted, compare_codes);
    for (size_t i = 0; count > 0 && i < CHOICES; i++)
        choices[i] = sorted[count * (i + 1) * (i + 1) / (CHOICES + 1) / (CHOICES + 1)];
    return count > 0;
}

void sm_filter_fit(sm_filter *filter, const sm_batch *edges)
{
    if (edges->count < SAMPLE)
        return;
    filter->edges_since_tuning = 0;
    uint16_t codes[2 * SAMPLE], choices[CHOICES], best[2] = {0};
    double weights[SAMPLE];
    for (size_t i = 0; i < SAMPLE; i++) {
        size_t edge = i * (edges->count / SAMPLE);
        codes[i] = filter->codes[edges->u[edge]];
        codes[SAMPLE + i] = filter->codes[edges->v[edge]];
        weights[i] = edges->weight[edge];
    }
    if (!choose_candidates(codes, choices))
        return;
    /* New levels cost a pass over the vertices, so they have to be clearly better. */
    size_t to_beat = count_sifted(filter, filter->least_code, codes, weights) * 7 / 8;
    for (size_t low = 0; low < CHOICES; low++)
        for (size_t high = low; high < CHOICES; high++) {
            const uint16_t trial[2] = {choices[low], choices[high]};
            size_t count = count_sifted(filter, trial, codes, weights) + SAMPLE / 128;
            if (count < to_beat) {
                to_beat = count;
                memcpy(best, trial, sizeof best);
            }
        }
    if (best[0])
        set_levels(filter, best);
}

void sm_filter_tune(sm_filter *filter, const sm_batch *edges)
{
    filter->edges_since_tuning += edges->count;
    if (filter->edges_since_tuning >= sm_max(filter->vertices, LEAST_EDGES_BETWEEN_TUNINGS))
        sm_filter_fit(filter, edges);
}

void sm_filter_select(const sm_filter *filter, const sm_batch *edges, size_t first,
                      sm_selection *selection)
{
    const sm_batch rest = sm_batch_slice(edges, first, edges->count - first);
    const size_t most_groups = sm_min(sm_group_count(&rest), SM_MAX_SLICE_GROUPS);
    uint16_t *positions = selection->positions;
    sm_group_mask sifted[SM_MAX_SLICE_GROUPS];
    size_t groups = 0, count = 0;
    for (size_t found = 0; groups < most_groups && found < SM_BURST; groups++) {
        size_t group = first / SM_GROUP + groups;
        sifted[groups] = filter->scout ? sm_scout_sift(filter->scout, &filter->sieve, edges, group)
                                       : sm_sieve_sift(&filter->sieve, edges, group);
        found += sm_bit_count(sifted[groups]);
    }
    for (size_t group = 0; group < groups; group++)
        for (sm_group_mask left = sifted[group]; left; left &= left - 1)
            positions[count++] = (uint16_t)sm_first_of(group, left);
    for (size_t i = 0; i < count; i++) {
        sm_prefetch(&filter->codes[rest.u[positions[i]]]);
        sm_prefetch(&filter->codes[rest.v[positions[i]]]);
        sm_prefetch(&rest.weight[positions[i]]);
    }
    size_t passing = 0;
    for (size_t i = 0; i < count; i++) {
        positions[passing] = positions[i];
        passing += sm_filter_passes(filter, &rest, positions[passing]);
    }
    selection->edges = sm_batch_slice(&rest, 0, sm_min(groups * SM_GROUP, rest.count));
    selection->count = passing;
}
