#include "edgefile/edge_block.h"

#include "base/number.h"
#include "edgefile/column.h"

#include <float.h>

static char *write_vertices(char *out, const uint32_t *vertices, size_t count, uint64_t *scratch)
{
    for (size_t i = 0; i < count; i++)
        scratch[i] = vertices[i];
    sm_column column = sm_column_fit(scratch, count);
    return sm_column_write(out, &column, scratch);
}

static bool scales_exactly(double weight, unsigned places, uint64_t *scaled)
{
    double product = weight * sm_powers_of_ten[places];
    if (weight < 0 || product > (double)SM_LARGEST_DECIMAL)
        return false;
    int64_t nearest = (int64_t)(product < 0x1p52 ? product + 0.5 : product);
    *scaled = (uint64_t)nearest;
    return (double)nearest / sm_powers_of_ten[places] == weight;
}

/* Looks for the fewest decimal places that hold every weight. */
static bool fit_decimal(const double *weights, size_t count, uint64_t *scaled, sm_column *column)
{
    unsigned places = 0;
    for (size_t i = 0; i < count;) {
        if (scales_exactly(weights[i], places, &scaled[i])) {
            i++;
            continue;
        }
        do
            if (++places > SM_MAX_EXACT_POWER)
                return false;
        while (!scales_exactly(weights[i], places, &scaled[i]));
        i = 0;
    }
    *column = sm_column_fit(scaled, count);
    column->scale = places;
    return true;
}

static bool all_equal(const double *weights, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (weights[i] != weights[0])
            return false;
    return true;
}

static bool all_f32(const double *weights, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (fabs(weights[i]) > FLT_MAX || (float)weights[i] != weights[i])
            return false;
    return true;
}

static sm_weight_encoding fit_weights(const double *weights, size_t count, uint64_t *values,
                                      sm_column *column)
{
    if (all_equal(weights, count)) {
        *column = (sm_column){.base = sm_bits_of(weights[0]), .count = count};
        return SM_WEIGHTS_CONSTANT;
    }
    bool f32 = all_f32(weights, count);
    if (fit_decimal(weights, count, values, column) && (column->width < 32 || !f32))
        return SM_WEIGHTS_DECIMAL;
    *column = (sm_column){.width = f32 ? 32 : 64, .count = count};
    for (size_t i = 0; i < count; i++)
        values[i] = f32 ? sm_load32(&(float){(float)weights[i]}) : sm_bits_of(weights[i]);
    return f32 ? SM_WEIGHTS_F32 : SM_WEIGHTS_F64;
}

void sm_edge_block_encode(const sm_batch *edges, uint64_t *scratch, char *payload, sm_block *block)
{
    char *out = write_vertices(payload, edges->u, edges->count, scratch);
    out = write_vertices(out, edges->v, edges->count, scratch);
    sm_column weights;
    block->encoding = (uint8_t)fit_weights(edges->weight, edges->count, scratch, &weights);
    block->kind = SM_BLOCK_EDGES;
    block->count = (uint32_t)edges->count;
    block->size = (uint32_t)(sm_column_write(out, &weights, scratch) - payload);
}
