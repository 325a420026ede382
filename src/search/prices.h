/* A dual as a tree's searches see it, in the units of the distances.
 *
 * A pair's excess is - distance - price(u) - price(v) - the z of the sets around both, and it is
 * violated if that is positive. Where pairs are only counted, the distance is left out. Without a
 * dual the prices are a guess, or else 0. A guess of infinity hides a point from the others, and
 * counts as 0 in its own search.
 *
 * Each box knows its lowest price and the set around all its points. It also has a plane that lies
 * below its prices: where points must travel far, prices fall as fast as distances rise, and only
 * the two slopes together can rule a box out.
 *
 * Source, for the first two: W. Cook and A. Rohe, "Computing minimum-weight perfect matchings"
 * (1999). */
#ifndef SM_SEARCH_PRICES_H
#define SM_SEARCH_PRICES_H

#include "result/dual.h"
#include "search/tree.h"

#include <float.h>

enum { SM_MOST_SLOPES = 8 };

typedef struct sm_box_prices {
    double lowest;
    double base;       /* of the plane, at the box's low corner */
    double magnitude;  /* of what went into that, which bounds its rounding */
    uint32_t cheapest; /* a vertex with the least y */
    uint32_t set;
} sm_box_prices;

/* All zeros may be freed. */
typedef struct sm_prices {
    const sm_tree *tree;
    const sm_dual *dual; /* or NULL */
    bool is_guess, counts;
    double rounding; /* what a gain may have beyond its weight */
    double granule;  /* of which each excess is a multiple, or 0 */
    double *of;      /* by place, and rounded down */
    double *shared;  /* by set: its z and those around it, rounded down */
    sm_box_prices *boxes;
    double *slopes; /* for each box and coordinate; NULL if there are no planes */
    sm_region memory;
    const sm_pair_table *barred; /* pairs that are no edges, or NULL; the owner sets it */
} sm_prices;

/* A guess is by vertex. Leaves the boxes to sm_prices_sum_up, for the searches that need them. */
sm_status sm_prices_init(sm_prices *prices, const sm_tree *tree, const sm_dual *dual,
                         const double *guess, sm_error *error);
void sm_prices_sum_up(sm_prices *prices, sm_team *team);
void sm_prices_free(sm_prices *prices);

static inline double sm_own_price(const sm_prices *prices, size_t place)
{
    return isinf(prices->of[place]) ? 0 : prices->of[place];
}

/* Of an excess in the dual's units. It keeps its sign. */
static inline double sm_as_distance(const sm_prices *prices, double units)
{
    const double size = ldexp(units, prices->dual->objective.exponent);
    return units > 0 && size < DBL_MIN ? DBL_MIN : size;
}

#endif
