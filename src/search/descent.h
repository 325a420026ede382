/* Answers a query by branch and bound in the tree, whose prices are summed up.
 *
 * Method: a box is skipped if a caliper or the greatest distance rules it out, or if its nearest
 * corner and its prices leave no excess above the query's bar. Once enough violated pairs are
 * found, so is a box that could do only a little better. Ties are broken by lot, or all who tie
 * would choose the same partners. */
#ifndef SM_SEARCH_DESCENT_H
#define SM_SEARCH_DESCENT_H

#include "search/query.h"

void sm_descend(sm_query *query, const sm_prices *prices);

/* For a query that wants one: takes any that is above the floor, rather than the best. It takes the
 * better box on the first `guided` levels, and then draws lots. */
void sm_descend_at_random(sm_query *query, const sm_prices *prices, unsigned guided);

#endif
