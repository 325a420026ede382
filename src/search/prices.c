#include "search/prices.h"

enum { BOXES_OF_A_TASK = 64, FITTED = 64 };

static double value_below(sm_wide units, int exponent)
{
    return 0 - sm_wide_value_above(sm_wide_negated(units), exponent);
}

static bool has_whole_distances(const sm_points *points)
{
    const sm_metric *metric = &points->metric;
    if (metric->rounding != SM_UNROUNDED)
        return true;
    bool whole =
        metric->divisor == 1 && metric->scale == 1 &&
        (metric->shape == SM_AS_IT_IS || (metric->shape == SM_ROOT && points->dimensions == 1));
    for (size_t i = 0; whole && i < points->count * points->dimensions; i++)
        whole = points->coordinates[i] == floor(points->coordinates[i]);
    return whole;
}

static double granule_of(const sm_prices *prices)
{
    const sm_dual *dual = prices->dual;
    if (dual->objective.wide || !(prices->counts || has_whole_distances(prices->tree->points)))
        return 0;
    uint64_t bits = (uint64_t)sm_wide_narrowed(dual->objective.bonus) | (uint64_t)1 << 62;
    for (size_t vertex = 0; vertex < dual->vertices; vertex++)
        bits |= ((const uint64_t *)dual->y)[vertex];
    for (size_t set = 0; set < dual->set_count; set++)
        bits |= (uint64_t)sm_wide_narrowed(dual->sets[set].z);
    return fmin(ldexp((double)(bits & -bits), dual->objective.exponent), 1);
}

static bool has_planes(const sm_prices *prices)
{
    const sm_points *points = prices->tree->points;
    return (prices->dual || prices->is_guess) && !prices->counts &&
           points->dimensions <= SM_MOST_SLOPES && points->metric.rounding == SM_UNROUNDED &&
           points->metric.norm != SM_LARGEST_SIZE;
}

/* Half of the bonus is taken off each y. With sides any two parts will do, and where the side of
 * the stratum's least y keeps its own, the prices are small and have the most digits. */
static sm_wide part_of_bonus(const sm_prices *prices, size_t group)
{
    const sm_tree *tree = prices->tree;
    const sm_dual *dual = prices->dual;
    if (!tree->points->right)
        return sm_wide_shifted(dual->objective.bonus, -1);
    const sm_group *sides = tree->groups.groups + (group - group % 2);
    sm_wide least = dual->objective.bonus;
    bool right = false;
    for (size_t place = sides[0].first; place < sides[1].end; place++)
        if (sm_wide_less(sm_dual_y(dual, tree->groups.order[place]), least)) {
            least = sm_dual_y(dual, tree->groups.order[place]);
            right = place >= sides[1].first;
        }
    return right == group % 2 ? least : sm_wide_subtract(dual->objective.bonus, least);
}

static void price_group(sm_prices *prices, size_t index)
{
    const sm_groups *groups = &prices->tree->groups;
    const sm_wide part = part_of_bonus(prices, index);
    for (size_t place = groups->groups[index].first; place < groups->groups[index].end; place++)
        prices->of[place] =
            value_below(sm_wide_subtract(sm_dual_y(prices->dual, groups->order[place]), part),
                        prices->dual->objective.exponent);
}

sm_status sm_prices_init(sm_prices *prices, const sm_tree *tree, const sm_dual *dual,
                         const double *guess, sm_error *error)
{
    *prices =
        (sm_prices){tree, dual, guess != NULL, .counts = dual && sm_counts_pairs(&dual->objective)};
    const size_t count = tree->points->count, sets = dual ? dual->set_count : 0,
                 slopes = has_planes(prices) ? tree->box_count * tree->points->dimensions : 0;
    SM_TRY(sm_region_grow(&prices->memory,
                          (count + sets + slopes) * sizeof(double) +
                              tree->box_count * sizeof(sm_box_prices),
                          "the prices", error));
    prices->of = prices->memory.data;
    prices->shared = prices->of + count;
    prices->slopes = slopes ? prices->shared + sets : NULL;
    prices->boxes = (sm_box_prices *)(prices->shared + sets + slopes);
    for (size_t place = 0; guess && place < count; place++)
        prices->of[place] = guess[tree->groups.order[place]];
    if (!dual)
        return SM_OK;
    const int exponent = dual->objective.exponent;
    for (size_t group = 0; group < tree->groups.count; group++)
        price_group(prices, group);
    for (size_t set = 0; set < sets; set++)
        prices->shared[set] = value_below(dual->sets[set].inherited, exponent);
    prices->rounding = prices->counts ? 0 : sm_as_distance(prices, 2);
    prices->granule = granule_of(prices);
    return SM_OK;
}

void sm_prices_free(sm_prices *prices)
{
    sm_region_free(&prices->memory);
}

static double height_over_plane(const sm_prices *prices, size_t index, size_t place)
{
    const size_t dimensions = prices->tree->points->dimensions;
    const double *row = sm_row_at(prices->tree, place), *low = sm_low_corner(prices->tree, index),
                 *slopes = prices->slopes + index * dimensions;
    double rise = 0;
    for (size_t axis = 0; axis < dimensions; axis++)
        rise += slopes[axis] * (row[axis] - low[axis]);
    return prices->of[place] - rise;
}

/* By least squares on some of the points. Any slope would do for a true bound. */
static void fit_slope(const sm_prices *prices, size_t index, size_t axis)
{
    const sm_tree *tree = prices->tree;
    const sm_box box = tree->boxes[index];
    const size_t stride = (box.end - box.first) / FITTED | 1;
    const double origin = sm_row_at(tree, box.first)[axis], level = prices->boxes[index].lowest;
    double count = 0, x = 0, y = 0, xx = 0, xy = 0;
    for (size_t place = box.first; place < box.end; place += stride) {
        const double along = sm_row_at(tree, place)[axis] - origin,
                     height = height_over_plane(prices, index, place) - level;
        if (!isfinite(height))
            continue;
        count++;
        x += along;
        y += height;
        xx += along * along;
        xy += along * height;
    }
    const double spread = count * xx - x * x,
                 slope = spread > 0 ? (count * xy - x * y) / spread : 0;
    prices->slopes[index * tree->points->dimensions + axis] = isfinite(slope) ? slope : 0;
}

static void fit_planes(void *context, size_t task)
{
    const sm_prices *prices = context;
    const sm_tree *tree = prices->tree;
    const size_t dimensions = tree->points->dimensions;
    const sm_span span = sm_span_of(task, BOXES_OF_A_TASK, tree->box_count);
    for (size_t index = span.first; index < span.end; index++) {
        const sm_box box = tree->boxes[index];
        const double *low = sm_low_corner(tree, index), *high = low + tree->axes;
        double base = INFINITY, magnitude = 0;
        for (size_t axis = 0; box.first < box.end && axis < dimensions; axis++) {
            fit_slope(prices, index, axis);
            magnitude += fabs(prices->slopes[index * dimensions + axis]) * (high[axis] - low[axis]);
        }
        for (size_t place = box.first; place < box.end; place++) {
            const double height = height_over_plane(prices, index, place);
            base = height < base ? height : base;
        }
        prices->boxes[index].base = base;
        prices->boxes[index].magnitude = fabs(base) + magnitude;
    }
}

static sm_box_prices joined(const sm_dual *dual, sm_box_prices one, sm_box_prices other)
{
    one.lowest = other.lowest < one.lowest ? other.lowest : one.lowest;
    if (dual && sm_wide_less(sm_dual_y(dual, other.cheapest), sm_dual_y(dual, one.cheapest)))
        one.cheapest = other.cheapest;
    if (dual)
        one.set = sm_dual_set_around(dual, one.set, other.set);
    return one;
}

static sm_box_prices of_place(const sm_prices *prices, size_t place)
{
    const uint32_t vertex = prices->tree->groups.order[place];
    return (sm_box_prices){prices->of[place], .cheapest = vertex,
                           .set = prices->dual ? prices->dual->set_of[vertex] : SM_NO_SET};
}

void sm_prices_sum_up(sm_prices *prices, sm_team *team)
{
    const sm_tree *tree = prices->tree;
    sm_box_prices *sums = prices->boxes;
    for (size_t index = tree->box_count; index-- > 0;) {
        const sm_box box = tree->boxes[index];
        if (box.children)
            sums[index] = joined(prices->dual, sums[box.children], sums[box.children + 1]);
        for (size_t place = box.first; !box.children && place < box.end; place++)
            sums[index] = place == box.first
                              ? of_place(prices, place)
                              : joined(prices->dual, sums[index], of_place(prices, place));
    }
    if (prices->slopes)
        sm_team_run(team, sm_task_count(tree->box_count, BOXES_OF_A_TASK), fit_planes, prices);
}
