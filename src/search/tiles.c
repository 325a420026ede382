#include "search/tiles.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum { TILE_ROWS = 8 };

static float float_below(double value)
{
    const float near = (float)fmax(fmin(value, 0x1p60), -0x1p60);
    return value < -0x1p60 ? -INFINITY : near > value ? nextafterf(near, -INFINITY) : near;
}

static float *column_at(const sm_tiles *tiles, size_t place)
{
    return tiles->panels + (place - place % SM_PANEL) * tiles->tree->points->dimensions +
           place % SM_PANEL;
}

/* A power of two above every centred coordinate. */
static double unit_for(const sm_tree *tree, double *centre)
{
    const sm_points *points = tree->points;
    double largest = 0x1p-500;
    for (size_t place = 0; place < points->count; place++)
        for (size_t axis = 0; axis < points->dimensions; axis++)
            centre[axis] += sm_row_at(tree, place)[axis] / (double)points->count;
    for (size_t place = 0; place < points->count; place++)
        for (size_t axis = 0; axis < points->dimensions; axis++)
            largest = fmax(largest, fabs(sm_row_at(tree, place)[axis] - centre[axis]));
    return ldexp(2, ilogb(largest));
}

sm_status sm_tiles_init(sm_tiles *tiles, const sm_tree *tree, sm_simd simd, sm_error *error)
{
    const sm_metric *metric = &tree->points->metric;
    const size_t dimensions = tree->points->dimensions,
                 places = sm_round_up(tree->points->count, SM_PANEL);
    *tiles = (sm_tiles){tree, .simd = simd};
    SM_TRY(sm_region_grow(&tiles->memory,
                          places * (dimensions + 2) * sizeof(float) + dimensions * sizeof(double),
                          "the tiles", error));
    tiles->panels = tiles->memory.data;
    tiles->sizes = tiles->panels + places * dimensions;
    tiles->prices = tiles->sizes + places;
    double *centre = (double *)(tiles->prices + places);
    tiles->unit = unit_for(tree, centre);
    const bool squares = metric->norm == SM_SUM_OF_SQUARES;
    const double norm_unit = (squares ? tiles->unit * tiles->unit : tiles->unit) / metric->divisor,
                 margin = (double)(dimensions + 16) * 0x1p-22;
    tiles->length_unit =
        metric->scale * (metric->shape == SM_AS_IT_IS ? norm_unit : sqrt(norm_unit));
    for (size_t place = 0; place < tree->points->count; place++) {
        double size = 0;
        for (size_t axis = 0; axis < dimensions; axis++) {
            const double value = (sm_row_at(tree, place)[axis] - centre[axis]) / tiles->unit;
            column_at(tiles, place)[axis * SM_PANEL] = (float)value;
            size = sm_norm_step(metric->norm, size, value);
        }
        tiles->sizes[place] = float_below(size * (squares - margin) - 0x1p-100);
    }
    return SM_OK;
}

void sm_tiles_free(sm_tiles *tiles)
{
    sm_region_free(&tiles->memory);
}

/* What a side's prices have in common would take their digits. */
void sm_tiles_price(sm_tiles *tiles, const sm_prices *prices)
{
    const size_t count = tiles->tree->points->count;
    const sm_points *points = tiles->tree->points;
    double totals[2] = {0}, counts[2] = {0};
    for (size_t place = 0; place < count; place++) {
        const bool side = points->right && points->right[tiles->tree->groups.order[place]];
        totals[side] += sm_own_price(prices, place);
        counts[side] += isfinite(prices->of[place]) != 0;
    }
    for (int side = 0; side < 2; side++)
        tiles->bases[side] = prices->counts ? 0 : totals[side] / fmax(counts[side], 1);
    for (size_t place = 0; place < count; place++) {
        const bool side = points->right && points->right[tiles->tree->groups.order[place]];
        const double beyond = fmin(prices->of[place] - tiles->bases[side], DBL_MAX);
        tiles->prices[place] = float_below(
            prices->counts ? beyond : (beyond - fabs(beyond) * 0x1p-50) / tiles->length_unit);
    }
}

typedef struct sweep {
    const sm_tiles *tiles;
    const sm_prices *prices;
    sm_query *queries;
    size_t count;
    sm_group partners;
    double base;    /* of the partners' prices */
    float farthest; /* in the units of lengths */
} sweep;

/* What a partner's price and length have to stay below. Rounding takes at most 1 off a length. */
static float allowance_of(const sweep *self, const sm_query *query)
{
    const sm_prices *prices = self->prices;
    const double price = sm_own_price(prices, query->place), bar = sm_query_bar(query);
    if (prices->counts)
        return -float_below(price + bar);
    const double doubt = prices->rounding + (fabs(price) + fabs(self->base) + fabs(bar)) * 0x1p-50 +
                         (self->tiles->tree->points->metric.rounding != SM_UNROUNDED);
    return -float_below((price + self->base + bar - doubt) / self->tiles->length_unit);
}

/* Sets a flag for each column whose pair has to be computed in full. */
SM_ALWAYS_INLINE bool sift(const sweep *self, size_t place, size_t first, float allowance,
                           const float *restrict sums, int32_t *restrict passes)
{
    const sm_metric *metric = &self->tiles->tree->points->metric;
    const float *sizes = self->tiles->sizes + first, *prices = self->tiles->prices + first,
                size = self->tiles->sizes[place], farthest = self->farthest,
                factor = metric->norm == SM_SUM_OF_SQUARES ? -2 : 1;
    const bool counts = self->prices->counts, rooted = metric->shape != SM_AS_IT_IS;
    int32_t any = 0, ignores_prices = counts;
    for (size_t i = 0; i < SM_PANEL; i++) {
        const float spare = allowance - prices[i],
                    reach =
                        ((ignores_prices | (spare > farthest)) ? farthest : spare) * (1 + 0x1p-20F),
                    limit = reach * (rooted ? reach : 1);
        passes[i] = (spare > 0) & (size + sizes[i] + factor * sums[i] <= limit);
        any |= passes[i];
    }
    return any;
}

typedef void (*kernel_fn)(sm_norm norm, const float *const *rows, const float *panel,
                          size_t dimensions, float (*sums)[SM_PANEL]);

/* The columns start at a panel that is drawn by lot, so that ties go to different partners. */
SM_ALWAYS_INLINE void sweep_with(const sweep *self, kernel_fn kernel)
{
    const sm_tiles *tiles = self->tiles;
    const sm_points *points = tiles->tree->points;
    const size_t first_panel = self->partners.first / SM_PANEL,
                 panels = sm_task_count(self->partners.end, SM_PANEL) - first_panel;
    const float *rows[SM_MOST_TILED_QUERIES];
    float allowances[SM_MOST_TILED_QUERIES], sums[TILE_ROWS][SM_PANEL];
    int32_t passes[SM_PANEL];
    for (size_t row = 0; row < SM_MOST_TILED_QUERIES; row++) {
        const sm_query *query = &self->queries[sm_min(row, self->count - 1)];
        rows[row] = column_at(tiles, query->place);
        allowances[row] = allowance_of(self, query);
    }
    for (size_t done = 0; done < panels; done++) {
        const size_t first =
            (first_panel + (done + self->queries->seed % panels) % panels) * SM_PANEL;
        for (size_t row = 0; row < self->count; row++) {
            sm_query *query = &self->queries[row];
            if (row % TILE_ROWS == 0)
                kernel(points->metric.norm, rows + row, column_at(tiles, first), points->dimensions,
                       sums);
            if (!sift(self, query->place, first, allowances[row], sums[row % TILE_ROWS], passes))
                continue;
            for (size_t i = 0; i < SM_PANEL; i++)
                if (passes[i] && first + i >= self->partners.first &&
                    first + i < self->partners.end)
                    sm_query_try(query, self->prices, first + i);
            allowances[row] = allowance_of(self, query);
        }
    }
}

#define KERNEL plain_kernel
#define SWEEP sweep_plainly
#define TARGET
#define LANES 4
#define ROWS 2
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#include "search/tile_kernel.h"

#ifdef __x86_64__
#define KERNEL avx2_kernel
#define SWEEP sweep_avx2
#define TARGET __attribute__((target("avx2,fma")))
#define LANES 8
#define ROWS 2
#define MULTIPLY_ADD _mm256_fmadd_ps
#include "search/tile_kernel.h"

#define KERNEL avx512_kernel
#define SWEEP sweep_avx512
#define TARGET SM_AVX512
#define LANES 16
#define ROWS 8
#define MULTIPLY_ADD _mm512_fmadd_ps
#include "search/tile_kernel.h"
#endif

void sm_tiles_answer(const sm_tiles *tiles, const sm_prices *prices, sm_query *queries,
                     size_t count)
{
    const sm_tree *tree = tiles->tree;
    const sm_points *points = tree->points;
    const uint32_t vertex = tree->groups.order[queries->place];
    const sweep self = {
        tiles,
        prices,
        queries,
        count,
        sm_partners_of(&tree->groups, points, vertex),
        tiles->bases[points->right && !points->right[vertex]],
        -float_below(-(points->max_distance + (points->metric.rounding != SM_UNROUNDED)) /
                     tiles->length_unit)};
    if (self.partners.first == self.partners.end)
        return;
#ifdef __x86_64__
    if (tiles->simd == SM_SIMD_AVX512)
        sweep_avx512(&self);
    else if (tiles->simd == SM_SIMD_AVX2 && __builtin_cpu_supports("fma"))
        sweep_avx2(&self);
    else
#endif
        sweep_plainly(&self);
}
