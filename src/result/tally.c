#include "result/tally.h"

sm_status sm_count_loads(const sm_edge_list *matching, size_t vertices, sm_region *loads,
                         sm_error *error)
{
    SM_TRY(sm_region_grow(loads, vertices * sizeof(uint32_t), "the loads", error));
    uint32_t *load = loads->data;
    for (size_t i = 0; i < matching->count; i++) {
        load[matching->edges[i].u]++;
        load[matching->edges[i].v]++;
    }
    return SM_OK;
}

sm_status sm_tally_of(const sm_rules *rules, const sm_edge_list *matching, sm_tally *tally,
                      sm_error *error)
{
    sm_region loads = {0};
    *tally = (sm_tally){.pairs = matching->count};
    if (!sm_rules_bind(rules))
        return SM_OK;
    SM_TRY(sm_count_loads(matching, rules->vertices, &loads, error));
    for (size_t vertex = 0; vertex < rules->vertices; vertex++) {
        const uint64_t load = ((const uint32_t *)loads.data)[vertex];
        tally->missing += rules->minimum[vertex] - sm_min(load, rules->minimum[vertex]);
        tally->crowding += rules->spreads[vertex] ? load * (load - 1) / 2 : 0;
    }
    /* A pair within a minimum pays no step, so the solvers do not even out who falls short. */
    tally->crowding = tally->missing > 0 ? 0 : tally->crowding;
    sm_region_free(&loads);
    return SM_OK;
}
