#include "result/rules.h"

#include <stdlib.h>

sm_status sm_rules_new(sm_rules **result, size_t vertices, bool bind, sm_error *error)
{
    sm_rules *rules = *result = sm_allocate(sizeof *rules, error);
    if (!rules)
        return SM_SYSTEM;
    rules->vertices = vertices;
    rules->holders = 1;
    if (!bind)
        return SM_OK;
    if (sm_region_grow(&rules->memory, vertices * (2 * sizeof(uint32_t) + 1), "the rules", error) !=
        SM_OK) {
        free(rules);
        *result = NULL;
        return SM_SYSTEM;
    }
    rules->minimum = rules->memory.data;
    rules->fixed = rules->minimum + vertices;
    rules->spreads = (bool *)(rules->fixed + vertices);
    return SM_OK;
}

sm_rules *sm_rules_hold(sm_rules *rules)
{
    if (rules)
        rules->holders++;
    return rules;
}

void sm_rules_release(sm_rules *rules)
{
    if (!rules || --rules->holders > 0)
        return;
    sm_pair_table_free(&rules->barred);
    sm_edge_list_free(&rules->forced);
    sm_region_free(&rules->memory);
    free(rules);
}
