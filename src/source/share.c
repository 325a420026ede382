/* One process's share of the pairs of some points. */
#include "source/pairs.h"

#include <shadowmatch/cluster.h>

static uint64_t with_bytes(uint64_t so_far, const void *data, size_t size)
{
    return sm_mix(so_far + 1) ^ (data ? sm_checksum(data, size) : 0);
}

/* Of all that decides the vertices, the edges and their costs. */
static uint64_t checksum_of(const sm_source *source)
{
    const sm_points *points = &source->pairs->points;
    const sm_metric *metric = &points->metric;
    const size_t count = points->count;
    const uint64_t settings[] = {count,
                                 points->dimensions,
                                 metric->norm,
                                 sm_bits_of(metric->divisor),
                                 metric->shape,
                                 sm_bits_of(metric->scale),
                                 metric->rounding,
                                 sm_bits_of(points->max_distance)};
    uint64_t sum = sm_checksum(settings, sizeof settings);
    sum = with_bytes(sum, points->coordinates, count * points->dimensions * sizeof(double));
    sum = with_bytes(sum, points->right, count * sizeof *points->right);
    sum = with_bytes(sum, points->stratum, count * sizeof *points->stratum);
    sum = with_bytes(sum, points->calipered, count * points->calipers * sizeof(double));
    sum = with_bytes(sum, points->widths, points->calipers * sizeof(double));
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        char digits[SM_LABEL_DIGITS_SIZE];
        const char *label = sm_label_spelled(sm_source_label_of(source, vertex), digits).text;
        sum = with_bytes(sum, label, strlen(label));
    }
    return sum;
}

sm_status sm_source_take_share(sm_source *source, uint64_t part, uint64_t parts, sm_error *error)
{
    if (!source->pairs || source->started)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "only a source of points that has not been read from has shares");
    if (part >= parts || parts > UINT32_MAX)
        return SM_FAIL(error, SM_BAD_USAGE, "there is no share %" PRIu64 " among %" PRIu64, part,
                       parts);
    source->pairs->share = (sm_coverage){checksum_of(source), part, part + 1, parts};
    return SM_OK;
}
