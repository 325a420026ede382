#include "onepass/vertex_table.h"

#include "base/bits.h"

sm_status sm_vertex_table_grow(sm_vertex_table *table, uint64_t count, sm_error *error)
{
    SM_TRY(sm_region_grow(&table->memory, count * sizeof(sm_vertex), "the vertices", error));
    table->count = count;
    return SM_OK;
}

void sm_vertex_table_free(sm_vertex_table *table)
{
    sm_region_free(&table->memory);
    *table = (sm_vertex_table){0};
}

/* In place, from the back. Only matched vertices move, and leave zeros behind, so pages that were
 * never written stay so. */
void sm_vertex_table_widen(sm_vertex_table *table)
{
    char *bytes = table->memory.data;
    for (size_t y = table->used ? table->count : 0; y-- > 0;) {
        sm_narrow_vertex narrow;
        memcpy(&narrow, bytes + y * sizeof narrow, sizeof narrow);
        if (narrow.weight == 0)
            continue;
        const sm_vertex wide = {narrow.weight, narrow.shadow_weight, narrow.mate, narrow.shadow};
        memset(bytes + y * sizeof narrow, 0, sizeof narrow);
        memcpy(bytes + y * sizeof wide, &wide, sizeof wide);
    }
    table->wide = true;
}

void sm_vertex_table_populate(sm_vertex_table *table, const sm_batch *edges, sm_team *team)
{
    for (size_t i = 0; i < edges->count; i++)
        table->wide |= !sm_is_float(edges->weight[i]);
    sm_region_populate(
        &(sm_region){.data = table->memory.data, .size = table->count * sm_vertex_size(table)},
        team);
}

/* The vertices of S under small numbers: y, g, a and c of each side. The number 0 stays that of a
 * null-edge's ends. */
enum { MOST_IN_S = 1 + 2 * 4 };
typedef struct excerpt {
    uint32_t count, vertex_of[MOST_IN_S];
    sm_vertex vertices[MOST_IN_S];
} excerpt;

static uint32_t number_in(excerpt *S, uint32_t vertex)
{
    for (uint32_t number = 1; number < S->count; number++)
        if (S->vertex_of[number] == vertex)
            return number;
    S->vertex_of[S->count] = vertex;
    return S->count++;
}

/* Copies the edge of M at a vertex to both its ends, and returns the vertex's number. */
static uint32_t copy_matched(const sm_vertex_table *table, uint32_t vertex, excerpt *S)
{
    const sm_vertex state = sm_vertex_at(table, vertex);
    const uint32_t y = number_in(S, vertex);
    if (state.weight > 0) {
        const uint32_t g = number_in(S, state.mate);
        S->vertices[y].weight = S->vertices[g].weight = state.weight;
        S->vertices[y].mate = g;
        S->vertices[g].mate = y;
    }
    return y;
}

static uint32_t copy_side(const sm_vertex_table *table, uint32_t vertex, excerpt *S)
{
    const sm_vertex state = sm_vertex_at(table, vertex);
    const uint32_t y = copy_matched(table, vertex, S);
    const uint32_t a = state.shadow_weight > 0 ? copy_matched(table, state.shadow, S) : 0;
    S->vertices[y].shadow_weight = state.shadow_weight;
    S->vertices[y].shadow = a;
    return y;
}

/* Returns the vertex of that number. */
static uint32_t copy_back(const sm_vertex_table *table, const excerpt *S, uint32_t y)
{
    const sm_vertex state = S->vertices[y];
    sm_vertex_set(table, S->vertex_of[y],
                  (sm_vertex){state.weight, state.shadow_weight, S->vertex_of[state.mate],
                              S->vertex_of[state.shadow]});
    return S->vertex_of[y];
}

void sm_vertex_table_step(const sm_vertex_table *table, double k, sm_edge y1y2, sm_changed *changed)
{
    if (table->wide) {
        sm_shadow_step(table->memory.data, k, y1y2, changed);
        return;
    }
    excerpt S = {.count = 1};
    const uint32_t y1 = copy_side(table, y1y2.u, &S), y2 = copy_side(table, y1y2.v, &S);
    sm_shadow_step(S.vertices, k, (sm_edge){y1, y2, y1y2.weight}, changed);
    for (unsigned i = 0; i < changed->freed_count; i++)
        changed->freed[i] = copy_back(table, &S, changed->freed[i]);
    for (unsigned i = 0; i < changed->inserted_count; i++) {
        changed->inserted[i].u = copy_back(table, &S, changed->inserted[i].u);
        changed->inserted[i].v = copy_back(table, &S, changed->inserted[i].v);
    }
}
