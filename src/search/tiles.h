/* Answers queries by looking at every partner, for where a tree rules out too little.
 *
 * Method: a few rows against a panel of columns at a time, in single precision and with vector
 * instructions. That gives each norm from below, with a margin for all rounding, and only the pairs
 * that could then pass a query's bar are computed in full. A sum of squares comes from inner
 * products. */
#ifndef SM_SEARCH_TILES_H
#define SM_SEARCH_TILES_H

#include "search/query.h"

enum { SM_PANEL = 32, SM_MOST_TILED_QUERIES = 128 };

/* All zeros may be freed. */
typedef struct sm_tiles {
    const sm_tree *tree;
    sm_simd simd;
    double unit;   /* of the coordinates below, which are centred */
    float *panels; /* for each SM_PANEL places, each coordinate of them all */
    float *sizes;  /* by place: its share of a norm from below, before the sum over coordinates */
    float *prices; /* by place, beyond its side's base and in the units of `length_unit` */
    double bases[2], length_unit;
    sm_region memory;
} sm_tiles;

sm_status sm_tiles_init(sm_tiles *tiles, const sm_tree *tree, sm_simd simd, sm_error *error);
void sm_tiles_free(sm_tiles *tiles);

/* Before the queries under these prices. */
void sm_tiles_price(sm_tiles *tiles, const sm_prices *prices);

/* Up to SM_MOST_TILED_QUERIES, all of one group. */
void sm_tiles_answer(const sm_tiles *tiles, const sm_prices *prices, sm_query *queries,
                     size_t count);

#endif
