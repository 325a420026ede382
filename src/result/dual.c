#include "result/dual.h"

static sm_status make(sm_dual *dual, size_t vertices, const uint32_t *capacity,
                      const sm_objective *objective, sm_error *error)
{
    *dual = (sm_dual){*objective, .vertices = vertices};
    const size_t width = sm_dual_width(dual);
    SM_TRY(sm_region_grow(&dual->vertex_memory, vertices * (width + sizeof *dual->set_of),
                          "the dual", error));
    dual->y = dual->vertex_memory.data;
    dual->set_of = (uint32_t *)((char *)dual->y + vertices * width);
    for (size_t vertex = 0; vertex < vertices; vertex++)
        dual->set_of[vertex] = SM_NO_SET;
    if (!capacity)
        return SM_OK;
    SM_TRY(sm_region_grow(&dual->capacity_memory, vertices * sizeof *capacity, "the dual", error));
    dual->capacity = memcpy(dual->capacity_memory.data, capacity, vertices * sizeof *capacity);
    return SM_OK;
}

sm_status sm_dual_init(sm_dual *dual, const sm_problem *problem, const sm_objective *objective,
                       sm_error *error)
{
    const sm_status status = make(dual, problem->vertices, problem->capacity, objective, error);
    dual->rules = sm_rules_bind(problem->rules) ? problem->rules : NULL;
    return status;
}

sm_status sm_dual_copy(sm_dual *copy, const sm_dual *dual, sm_error *error)
{
    SM_TRY(make(copy, dual->vertices, dual->capacity, &dual->objective, error));
    copy->rules = dual->rules;
    memcpy(copy->y, dual->y, dual->vertices * sm_dual_width(dual));
    memcpy(copy->set_of, dual->set_of, dual->vertices * sizeof *dual->set_of);
    for (size_t i = 0; i < dual->set_count; i++)
        SM_TRY(sm_dual_add_set(copy, dual->sets[i].parent, dual->sets[i].size, dual->sets[i].z,
                               error));
    return sm_pair_table_copy(&copy->pairs, &dual->pairs, error);
}

void sm_dual_free(sm_dual *dual)
{
    sm_region_free(&dual->vertex_memory);
    sm_region_free(&dual->set_memory);
    sm_region_free(&dual->capacity_memory);
    sm_pair_table_free(&dual->pairs);
    *dual = (sm_dual){0};
}

sm_status sm_dual_add_set(sm_dual *dual, uint32_t parent, uint32_t size, sm_wide z, sm_error *error)
{
    SM_TRY(sm_region_grow(&dual->set_memory, (dual->set_count + 1) * sizeof *dual->sets, "the dual",
                          error));
    dual->sets = dual->set_memory.data;
    sm_dual_set set = {z, z, parent, size, (uint32_t)dual->set_count};
    if (parent != SM_NO_SET) {
        set.inherited = sm_wide_add(z, dual->sets[parent].inherited);
        if (size > dual->sets[parent].size / 2)
            set.head = dual->sets[parent].head;
    }
    dual->sets[dual->set_count++] = set;
    return SM_OK;
}

/* Each step to the parent of a head at least doubles the size. */
uint32_t sm_dual_set_around(const sm_dual *dual, uint32_t a, uint32_t b)
{
    const sm_dual_set *sets = dual->sets;
    while (a != SM_NO_SET && b != SM_NO_SET) {
        if (sets[a].head == sets[b].head)
            return (uint32_t)sm_min(a, b);
        if (sets[a].head > sets[b].head)
            a = sets[sets[a].head].parent;
        else
            b = sets[sets[b].head].parent;
    }
    return SM_NO_SET;
}

const sm_dual_set *sm_dual_shared(const sm_dual *dual, uint32_t u, uint32_t v)
{
    const uint32_t set = sm_dual_set_around(dual, dual->set_of[u], dual->set_of[v]);
    return set == SM_NO_SET ? NULL : &dual->sets[set];
}

sm_wide sm_dual_pair_z(const sm_dual *dual, const sm_pair_entry *pair)
{
    if (!sm_pair_is_used(pair))
        return (sm_wide){0};
    const sm_edge edge = {pair->ends[0], pair->ends[1], sm_double_of(pair->value)};
    return sm_wide_max(sm_dual_beyond_ends(dual, edge), (sm_wide){0});
}

double sm_dual_any_excess(const sm_dual *dual, sm_edge edge)
{
    sm_wide excess = sm_dual_beyond_ends(dual, edge);
    const sm_dual_set *set = dual->set_count > 0 ? sm_dual_shared(dual, edge.u, edge.v) : NULL;
    if (set)
        excess = sm_wide_subtract(excess, set->inherited);
    if (dual->pairs.count > 0 && sm_wide_sign(excess) > 0) {
        const sm_wide z = sm_dual_pair_z(dual, sm_pair_table_probe(&dual->pairs, edge.u, edge.v));
        excess = sm_wide_less(z, excess) ? excess : sm_wide_subtract(excess, z);
    }
    return dual->objective.wide ? sm_wide_value_above(excess, 0)
                                : sm_units_above(sm_wide_narrowed(excess));
}

sm_status sm_dual_cover_by_pairs(sm_dual *dual, const sm_edge *edges, size_t count, sm_error *error)
{
    sm_pair_table_free(&dual->pairs);
    for (size_t i = 0; i < count; i++)
        if (sm_dual_excess(dual, edges[i]) > 0)
            SM_TRY(sm_pair_table_set(&dual->pairs, edges[i].u, edges[i].v,
                                     sm_bits_of(edges[i].weight), error));
    return SM_OK;
}

sm_wide sm_dual_share(const sm_dual *dual, size_t vertex)
{
    const sm_wide y = sm_dual_y(dual, vertex);
    if (!dual->rules)
        return dual->capacity ? sm_wide_times(y, dual->capacity[vertex]) : y;
    const sm_wide step = dual->rules->spreads[vertex] ? dual->objective.step : sm_wide_of(0),
                  capacity = sm_wide_of(dual->capacity ? dual->capacity[vertex] : 1),
                  paying = sm_wide_sign(y) < 0 ? sm_wide_of(0)
                           : sm_wide_sign(step) == 0
                               ? capacity
                               : sm_wide_add(sm_wide_shifted(y, -sm_wide_trailing_zeros(step)),
                                             sm_wide_of(1));
    const uint64_t load = sm_max((uint64_t)sm_wide_narrowed(sm_wide_min(paying, capacity)),
                                 sm_least_load(dual->rules, vertex));
    return sm_wide_subtract(sm_wide_times(y, load - dual->rules->fixed[vertex]),
                            sm_wide_times(step, load * (load - 1) / 2));
}

sm_wide sm_dual_total(const sm_dual *dual)
{
    sm_wide total = {0};
    for (size_t vertex = 0; vertex < dual->vertices; vertex++)
        total = sm_wide_add(total, sm_dual_share(dual, vertex));
    for (size_t i = 0; dual->rules && i < dual->rules->forced.count; i++)
        total =
            sm_wide_add(total, sm_wide_gain(&dual->objective, dual->rules->forced.edges[i].weight));
    for (size_t i = 0; i < dual->pairs.size; i++)
        total = sm_wide_add(total, sm_dual_pair_z(dual, &dual->pairs.entries[i]));
    for (size_t i = 0; i < dual->set_count; i++)
        total = sm_wide_add(total, sm_wide_times(dual->sets[i].z, dual->sets[i].size / 2));
    return total;
}
