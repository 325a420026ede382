/* One point's search for the partners with the greatest excess, as prices.h defines it.
 *
 * Contract: when a search has ended, no edge of the point has an excess above the greatest of
 * `floor`, `unseen` and those found. What is found was computed exactly, and depends on the query
 * alone. */
#ifndef SM_SEARCH_QUERY_H
#define SM_SEARCH_QUERY_H

#include "search/prices.h"

typedef struct sm_found {
    double excess, distance;
    uint32_t vertex;
} sm_found;

/* The owner sets the fields up to `seed` of a zeroed one. */
typedef struct sm_query {
    size_t place, wanted;
    double floor;    /* at most 0. An excess must be above it */
    bool is_lenient; /* it may pass over what could beat the found ones only by rounding */
    uint64_t seed;   /* breaks ties */

    size_t count;
    double unseen;
    uint64_t work;   /* in pairs looked at */
    sm_found *found; /* room for the wanted, in falling order */
} sm_query;

/* What an excess has to be above. */
static inline double sm_query_bar(const sm_query *query)
{
    return query->count < query->wanted ? query->floor : query->found[query->count - 1].excess;
}

/* Takes the point at a place of the partners' group, if the pair is an edge and is good enough. */
void sm_query_try(sm_query *query, const sm_prices *prices, size_t place);

#endif
