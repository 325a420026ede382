/* Points as a graph: which pairs are edges, and what each costs.
 *
 * Every metric is a norm of the difference of two rows of `coordinates`, which are the features
 * after a change of coordinates, and then a rising function of that. The order of each sum is
 * fixed, so a pair has the same double on every machine and in both directions. */
#ifndef SM_POINTS_POINTS_H
#define SM_POINTS_POINTS_H

#include "base/cpu.h"
#include "base/memory.h"

#include <math.h>

typedef enum sm_norm { SM_SUM_OF_SQUARES, SM_SUM_OF_SIZES, SM_LARGEST_SIZE } sm_norm;

/* From the norm to a length. An arc is that of the unit sphere over a chord of this square. */
typedef enum sm_shape { SM_AS_IT_IS, SM_ROOT, SM_ARC } sm_shape;

/* TSPLIB's, of the scaled length. */
typedef enum sm_rounding { SM_UNROUNDED, SM_TO_NEAREST, SM_UPWARD, SM_DOWN_PLUS_ONE } sm_rounding;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in the order of their use */
typedef struct sm_metric {
    sm_norm norm;
    double divisor; /* of the norm */
    sm_shape shape;
    double scale;
    sm_rounding rounding;
} sm_metric;

enum { SM_MOST_CALIPERS = 16, SM_PARTIAL_SUMS = 8 };

/* No coordinate is larger, so no sum overflows. */
#define SM_LARGEST_COORDINATE 1e140

/* A point is a vertex. */
typedef struct sm_points {
    size_t count, dimensions;
    double *coordinates; /* a row for each point */
    sm_metric metric;
    bool *right;       /* NULL without sides */
    uint32_t *stratum; /* below `count`; only equal ones pair. NULL if there is one */
    size_t calipers;
    double *calipered; /* a row for each point, with a value for each caliper */
    double widths[SM_MOST_CALIPERS];
    double max_distance; /* infinite for none */
    sm_region coordinate_memory, side_memory, stratum_memory, caliper_memory;
} sm_points;

void sm_points_free(sm_points *points);

/* In plain arithmetic, as the system's asin differs between machines. */
double sm_arc_over(double squared_chord);

static inline const double *sm_point_at(const sm_points *points, size_t vertex)
{
    return points->coordinates + vertex * points->dimensions;
}

SM_ALWAYS_INLINE double sm_norm_step(sm_norm norm, double so_far, double difference)
{
    const double size = fabs(difference);
    return norm == SM_SUM_OF_SQUARES ? so_far + difference * difference
           : norm == SM_SUM_OF_SIZES ? so_far + size
           : size > so_far           ? size
                                     : so_far;
}

/* It never falls when a difference grows in size. */
SM_ALWAYS_INLINE double sm_norm_between(sm_norm norm, const double *a, const double *b,
                                        size_t dimensions)
{
    double total = 0;
    size_t i = 0;
    if (dimensions >= SM_PARTIAL_SUMS && norm != SM_LARGEST_SIZE) {
        double sums[SM_PARTIAL_SUMS] = {0};
        for (; i + SM_PARTIAL_SUMS <= dimensions; i += SM_PARTIAL_SUMS)
            for (size_t lane = 0; lane < SM_PARTIAL_SUMS; lane++)
                sums[lane] = sm_norm_step(norm, sums[lane], a[i + lane] - b[i + lane]);
        for (size_t lane = 0; lane < SM_PARTIAL_SUMS; lane++)
            total += sums[lane];
    }
    for (; i < dimensions; i++)
        total = sm_norm_step(norm, total, a[i] - b[i]);
    return total;
}

static inline double sm_length_of(const sm_metric *metric, double norm)
{
    const double divided = metric->divisor == 1 ? norm : norm / metric->divisor;
    return metric->scale * (metric->shape == SM_AS_IT_IS ? divided
                            : metric->shape == SM_ROOT   ? sqrt(divided)
                                                         : sm_arc_over(divided));
}

static inline double sm_rounded_length(const sm_metric *metric, double length)
{
    return metric->rounding == SM_UNROUNDED    ? length
           : metric->rounding == SM_TO_NEAREST ? floor(length + 0.5)
           : metric->rounding == SM_UPWARD     ? ceil(length)
                                               : floor(length + 1);
}

double sm_distance(const sm_points *points, uint32_t u, uint32_t v);

/* By sides, strata and calipers. */
static inline bool sm_may_pair(const sm_points *points, uint32_t u, uint32_t v)
{
    if (u == v || (points->right && points->right[u] == points->right[v]) ||
        (points->stratum && points->stratum[u] != points->stratum[v]))
        return false;
    for (size_t i = 0, count = points->calipers; i < count; i++)
        if (fabs(points->calipered[u * count + i] - points->calipered[v * count + i]) >
            points->widths[i])
            return false;
    return true;
}

/* They may pair, and are within the greatest distance. If so, `distance` is theirs. */
static inline bool sm_is_edge(const sm_points *points, uint32_t u, uint32_t v, double *distance)
{
    if (!sm_may_pair(points, u, v))
        return false;
    *distance = sm_distance(points, u, v);
    return *distance <= points->max_distance;
}

#endif
