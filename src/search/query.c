#include "search/query.h"

void sm_query_try(sm_query *query, const sm_prices *prices, size_t place)
{
    const sm_points *points = prices->tree->points;
    const uint32_t *order = prices->tree->groups.order, u = order[query->place], v = order[place];
    double distance;
    if (!sm_is_edge(points, u, v, &distance))
        return;
    const double excess =
        prices->dual
            ? sm_as_distance(prices, sm_dual_excess(prices->dual, (sm_edge){u, v, 0 - distance}))
            : 0 - (distance + sm_own_price(prices, query->place) + prices->of[place]);
    if (excess <= sm_query_bar(query) ||
        (prices->barred && sm_pair_table_get(prices->barred, u, v)))
        return;
    size_t at = query->count < query->wanted ? query->count++ : query->count - 1;
    for (; at > 0 && query->found[at - 1].excess < excess; at--)
        query->found[at] = query->found[at - 1];
    query->found[at] = (sm_found){excess, distance, v};
}
