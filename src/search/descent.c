#include "search/descent.h"

#include <limits.h>

#define A_LITTLE 0.25

typedef struct descent {
    sm_query *query;
    const sm_prices *prices;
    const sm_tree *tree;
    const double *row;
    double price;
    uint32_t vertex, set;
    unsigned guided;
    bool takes_any;
} descent;

/* No edge into a box has an excess above `most`, of which `doubt` is for rounding. */
typedef struct bound {
    double most, doubt;
} bound;

static inline double clamped(double value, double low, double high)
{
    const double above = value > low ? value : low;
    return above < high ? above : high;
}

static bool is_within_calipers(const descent *self, const double *low, const double *high)
{
    const sm_points *points = self->tree->points;
    for (size_t i = 0, axis = points->dimensions; i < points->calipers; i++, axis++)
        if (fabs(self->row[axis] - clamped(self->row[axis], low[axis], high[axis])) >
            points->widths[i])
            return false;
    return true;
}

/* Sums of a few terms are in the order of sm_norm_between, and so need no margin. */
SM_ALWAYS_INLINE double norm_to_box(const descent *self, const double *low, const double *high,
                                    sm_norm norm, size_t dimensions)
{
    double total = 0;
    for (size_t axis = 0; axis < dimensions; axis++)
        total = sm_norm_step(norm, total,
                             self->row[axis] - clamped(self->row[axis], low[axis], high[axis]));
    return dimensions < SM_PARTIAL_SUMS ? total : total * (1 - (double)dimensions * 0x1p-51);
}

/* An arc is at least its chord, and the first term of the rest. */
static inline double distance_below(const sm_metric *metric, double norm)
{
    return sm_rounded_length(metric, metric->shape == SM_ARC ? metric->scale * sqrt(norm) *
                                                                   (1 + norm / 24) * (1 - 0x1p-48)
                                                             : sm_length_of(metric, norm));
}

/* The length is convex, so it lies above its tangent at the box's nearest point. This is the least
 * that the tangent and the plane of prices rise together, from there and from the low corner. */
SM_ALWAYS_INLINE double least_rise(const descent *self, size_t index, double norm_there,
                                   sm_norm norm, size_t dimensions, double *magnitude)
{
    const sm_metric *metric = &self->tree->points->metric;
    const double *low = sm_low_corner(self->tree, index), *high = low + self->tree->axes,
                 *slopes = self->prices->slopes + index * dimensions;
    const double steepness =
        metric->scale *
        (metric->shape == SM_AS_IT_IS ? (norm == SM_SUM_OF_SQUARES ? 2 : 1) / metric->divisor
         : norm_there > 0x1p-900      ? (metric->shape == SM_ARC ? 1 + norm_there / 8 : 1) /
                                       sqrt(norm_there * metric->divisor)
                                 : 0);
    double rise = 0;
    for (size_t axis = 0; axis < dimensions; axis++) {
        const double nearest = clamped(self->row[axis], low[axis], high[axis]),
                     away = nearest - self->row[axis], extent = high[axis] - low[axis],
                     tangent = norm == SM_SUM_OF_SQUARES ? steepness * away
                               : away != 0               ? copysign(steepness, away)
                                           : clamped(-slopes[axis], -steepness, steepness),
                     across = (tangent + slopes[axis]) * extent;
        rise += tangent * (low[axis] - nearest) + (across < 0 ? across : 0);
        *magnitude += fabs(tangent) * extent;
    }
    return rise;
}

/* Exact, or thousands of identical points would all be in doubt. */
static bound bound_of_one_point(const descent *self, size_t index, uint32_t set)
{
    const sm_dual *dual = self->prices->dual;
    const uint32_t other = self->prices->boxes[index].cheapest;
    const sm_edge edge = {self->vertex, other,
                          0 - sm_distance(self->tree->points, self->vertex, other)};
    if (!dual)
        return (bound){edge.weight - self->price - self->prices->boxes[index].lowest, 0};
    const sm_wide excess =
        sm_wide_subtract(sm_dual_beyond_ends(dual, edge),
                         set == SM_NO_SET ? sm_wide_of(0) : dual->sets[set].inherited);
    return (bound){sm_as_distance(self->prices, sm_wide_value_above(excess, 0)), 0};
}

static inline uint32_t set_around(const descent *self, size_t index)
{
    return self->set == SM_NO_SET
               ? SM_NO_SET
               : sm_dual_set_around(self->prices->dual, self->set, self->prices->boxes[index].set);
}

static inline double doubt_of(const descent *self, double magnitude, size_t dimensions)
{
    return (self->prices->dual || self->prices->is_guess) && isfinite(magnitude)
               ? self->prices->rounding + magnitude * (double)(dimensions + 8) * 0x1p-52
               : 0;
}

SM_ALWAYS_INLINE bound bound_of(const descent *self, size_t index, sm_norm norm, size_t dimensions)
{
    const sm_prices *prices = self->prices;
    const sm_points *points = self->tree->points;
    const double *low = sm_low_corner(self->tree, index), *high = low + self->tree->axes;
    const double norm_there = norm_to_box(self, low, high, norm, dimensions),
                 distance = distance_below(&points->metric, norm_there);
    if (distance > points->max_distance || !is_within_calipers(self, low, high))
        return (bound){-INFINITY, 0};
    const uint32_t set = set_around(self, index);
    const sm_box_prices *box = &prices->boxes[index];
    const double shared = set == SM_NO_SET ? 0 : prices->shared[set],
                 cost = self->price + shared + (prices->counts ? 0 : distance);
    double magnitude = fabs(self->price) + shared + (prices->counts ? 0 : distance),
           doubt = doubt_of(self, magnitude + fabs(box->lowest), dimensions);
    const bound flat = {doubt - (cost + box->lowest), doubt};
    if (flat.most <= sm_query_bar(self->query))
        return flat;
    if (self->tree->boxes[index].is_a_point)
        return bound_of_one_point(self, index, set);
    if (!prices->slopes)
        return flat;
    const double rise = least_rise(self, index, norm_there, norm, dimensions, &magnitude);
    doubt = doubt_of(self, magnitude + box->magnitude, dimensions);
    const bound sloped = {doubt - (cost + box->base + rise), doubt};
    return sloped.most < flat.most ? sloped : flat;
}

static inline bool is_skipped(const descent *self, bound box)
{
    sm_query *query = self->query;
    const double bar = sm_query_bar(query);
    if (box.most <= bar || (self->takes_any && query->count > 0) ||
        (bar >= 0 && box.most < self->prices->granule))
        return true;
    const double rough = self->prices->dual ? bar + A_LITTLE * fabs(bar) : bar;
    if (box.most > rough + (query->is_lenient || bar > 0 ? 2 * box.doubt : 0))
        return false;
    if (box.most >= self->prices->granule && box.most > query->unseen)
        query->unseen = box.most;
    return true;
}

/* From a place that is drawn by lot. */
SM_ALWAYS_INLINE void scan_leaf(const descent *self, size_t index, sm_norm norm, size_t dimensions)
{
    const sm_prices *prices = self->prices;
    const sm_box box = self->tree->boxes[index];
    const uint32_t set = set_around(self, index), size = box.end - box.first;
    const double shared = set == SM_NO_SET ? 0 : prices->shared[set];
    uint32_t place = box.first + (uint32_t)((self->query->seed >> 32) * size >> 32);
    self->query->work += size;
    for (uint32_t left = size; left > 0;
         left--, place = place + 1 < box.end ? place + 1 : box.first) {
        const double distance = prices->counts
                                    ? 0
                                    : distance_below(&self->tree->points->metric,
                                                     sm_norm_between(norm, self->row,
                                                                     sm_row_at(self->tree, place),
                                                                     dimensions)),
                     price = prices->of[place],
                     doubt = doubt_of(self, fabs(self->price) + shared + distance + fabs(price), 0);
        if (doubt - (self->price + shared + distance + price) <= sm_query_bar(self->query))
            continue;
        sm_query_try(self->query, prices, place);
        if (self->takes_any && self->query->count > 0)
            return;
    }
}

SM_ALWAYS_INLINE void search(const descent *self, uint32_t root, sm_norm norm, size_t dimensions)
{
    struct {
        bound bound;
        uint32_t index, depth;
    } stack[64] = {{{INFINITY, 0}, root, 0}};
    for (size_t height = 1; height > 0;) {
        const uint32_t index = stack[--height].index, depth = stack[height].depth,
                       children = self->tree->boxes[index].children;
        if (is_skipped(self, stack[height].bound))
            continue;
        if (!children) {
            scan_leaf(self, index, norm, dimensions);
            continue;
        }
        const bound bounds[] = {bound_of(self, children, norm, dimensions),
                                bound_of(self, children + 1, norm, dimensions)};
        const double lead = bounds[1].most - bounds[0].most;
        const uint32_t first =
            depth < self->guided && fabs(lead) > bounds[0].doubt + bounds[1].doubt
                ? lead > 0
                : sm_mix(self->query->seed + index) % 2 == 1;
        self->query->work += 4;
        for (uint32_t child = !first, left = 2; left > 0; child = first, left--) {
            stack[height].bound = bounds[child];
            stack[height].index = children + child;
            stack[height++].depth = depth + 1;
        }
    }
}

static void run(sm_query *query, const sm_prices *prices, unsigned guided, bool takes_any)
{
    const sm_tree *tree = prices->tree;
    const uint32_t vertex = tree->groups.order[query->place],
                   root = tree->groups.groups[sm_group_of(tree->points, vertex)].partners;
    const descent self = {query,
                          prices,
                          tree,
                          sm_row_at(tree, query->place),
                          sm_own_price(prices, query->place),
                          vertex,
                          prices->dual ? prices->dual->set_of[vertex] : SM_NO_SET,
                          guided,
                          takes_any};
    const sm_norm norm = tree->points->metric.norm;
    const size_t dimensions = tree->points->dimensions;
    if (tree->boxes[root].first == tree->boxes[root].end)
        return;
    if (norm != SM_SUM_OF_SQUARES)
        search(&self, root, norm, dimensions);
    else if (dimensions == 2)
        search(&self, root, SM_SUM_OF_SQUARES, 2);
    else if (dimensions == 3)
        search(&self, root, SM_SUM_OF_SQUARES, 3);
    else
        search(&self, root, SM_SUM_OF_SQUARES, dimensions);
}

void sm_descend(sm_query *query, const sm_prices *prices)
{
    run(query, prices, UINT_MAX, false);
}

void sm_descend_at_random(sm_query *query, const sm_prices *prices, unsigned guided)
{
    run(query, prices, guided, true);
}
