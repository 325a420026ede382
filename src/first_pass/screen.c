#include "first_pass/screen.h"

#include "result/rules.h"

_Static_assert(SM_FORBIDDEN == SM_FORBIDDEN_PAIRS + 1 && SM_FORCED == SM_FORCED_PAIRS + 1,
               "the table's barred pairs become those of the rules");

void sm_screen_free(sm_screen *screen)
{
    sm_pair_table_free(&screen->forced);
    sm_region_free(&screen->passed);
}

sm_status sm_screen_enrol(sm_screen *screen, uint64_t vertices, const sm_source *source,
                          sm_error *error)
{
    sm_rule_table *table = screen->table;
    if (sm_ruled_pairs(table) == 0 || vertices <= table->vertices)
        return SM_OK;
    if (table->vertices == 0)
        SM_TRY(sm_rule_table_fit(table, source && source->facts.header.bipartite, error));
    for (uint32_t vertex = (uint32_t)table->vertices; vertex < vertices; vertex++)
        SM_TRY(sm_rule_table_enrol(
            table, source ? sm_source_label_of(source, vertex) : (sm_label){NULL, vertex},
            source && sm_source_is_target(source, vertex), error));
    return SM_OK;
}

/* The bits are inverted, so that the table's 0 is no finite weight. */
double sm_forced_weight(const sm_screen *screen, uint32_t u, uint32_t v)
{
    const uint64_t bits = sm_pair_table_get(&screen->forced, u, v);
    return bits ? sm_double_of(~bits) : -INFINITY;
}

sm_status sm_screen_meet(sm_screen *screen, sm_edge edge, sm_error *error)
{
    return edge.weight > sm_forced_weight(screen, edge.u, edge.v)
               ? sm_pair_table_set(&screen->forced, edge.u, edge.v, ~sm_bits_of(edge.weight), error)
               : SM_OK;
}

/* The place of the next barred edge, or the count. */
static size_t next_barred(const sm_rule_table *table, const sm_batch *edges, size_t i)
{
    const uint64_t *hints = table->hints.data;
    const unsigned shift = table->hint_shift;
    for (; i < edges->count; i++) {
        const uint64_t hint = sm_hint_of(shift, edges->u[i], edges->v[i]);
        if (__builtin_expect((hints[hint / 64] >> hint % 64 & 1) != 0, 0) &&
            sm_pair_table_get(&table->barred, edges->u[i], edges->v[i]))
            break;
    }
    return i;
}

sm_status sm_screen_edges(sm_screen *screen, sm_batch *edges, sm_error *error)
{
    const sm_rule_table *table = screen->table;
    const size_t count = edges->count;
    size_t end = table->barred.count > 0 ? next_barred(table, edges, 0) : count, passed = 0;
    if (end == count)
        return SM_OK;
    SM_TRY(sm_region_grow(&screen->passed, count * sizeof(sm_edge), "a batch", error));
    double *weight = screen->passed.data;
    uint32_t *u = (uint32_t *)(weight + count), *v = u + count;
    for (size_t first = 0;; first = end + 1, end = next_barred(table, edges, first)) {
        memcpy(u + passed, edges->u + first, (end - first) * sizeof *u);
        memcpy(v + passed, edges->v + first, (end - first) * sizeof *v);
        memcpy(weight + passed, edges->weight + first, (end - first) * sizeof *weight);
        passed += end - first;
        if (end == count)
            break;
        sm_edge edge = sm_edge_at(edges, end);
        edge.weight = screen->negates ? 0 - edge.weight : edge.weight + 0.0;
        if (sm_pair_table_get(&table->barred, edge.u, edge.v) == SM_FORCED)
            SM_TRY(sm_screen_meet(screen, edge, error));
    }
    *edges = (sm_batch){passed, u, v, weight};
    return SM_OK;
}
