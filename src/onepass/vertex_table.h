/* Where Shadow Matching keeps each sm_vertex. While every weight in it is exactly a float, a vertex
 * takes 16 bytes, and never lies in two cache lines. The first other weight widens all to 24. */
#ifndef SM_ONEPASS_VERTEX_TABLE_H
#define SM_ONEPASS_VERTEX_TABLE_H

#include "base/memory.h"
#include "onepass/shadow_step.h"

#include <float.h>

typedef struct sm_narrow_vertex {
    float weight, shadow_weight;
    uint32_t mate, shadow;
} sm_narrow_vertex;

/* All zeros is an empty table. */
typedef struct sm_vertex_table {
    uint64_t count;
    bool wide;
    bool used;        /* a weight has been admitted, so not every vertex may be free */
    sm_region memory; /* with room to widen, which costs nothing until it is touched */
} sm_vertex_table;

sm_status sm_vertex_table_grow(sm_vertex_table *table, uint64_t count, sm_error *error);
void sm_vertex_table_free(sm_vertex_table *table);
void sm_vertex_table_widen(sm_vertex_table *table);

/* Has the team take the page faults of an unused table, in the width that these edges need. */
void sm_vertex_table_populate(sm_vertex_table *table, const sm_batch *edges, sm_team *team);

/* sm_shadow_step, on the table. The edge's weight has been admitted. */
void sm_vertex_table_step(const sm_vertex_table *table, double k, sm_edge y1y2,
                          sm_changed *changed);

static inline bool sm_is_float(double weight)
{
    return weight <= FLT_MAX && (double)(float)weight == weight;
}

/* Before a weight is first stored. */
static inline void sm_vertex_table_admit(sm_vertex_table *table, double weight)
{
    if (!table->wide && !sm_is_float(weight))
        sm_vertex_table_widen(table);
    table->used = true;
}

static inline size_t sm_vertex_size(const sm_vertex_table *table)
{
    return table->wide ? sizeof(sm_vertex) : sizeof(sm_narrow_vertex);
}

static inline sm_vertex sm_vertex_at(const sm_vertex_table *table, uint32_t y)
{
    if (table->wide)
        return ((const sm_vertex *)table->memory.data)[y];
    const sm_narrow_vertex *at = (const sm_narrow_vertex *)table->memory.data + y;
    return (sm_vertex){at->weight, at->shadow_weight, at->mate, at->shadow};
}

static inline void sm_vertex_set(const sm_vertex_table *table, uint32_t y, sm_vertex state)
{
    if (table->wide)
        ((sm_vertex *)table->memory.data)[y] = state;
    else
        ((sm_narrow_vertex *)table->memory.data)[y] = (sm_narrow_vertex){
            (float)state.weight, (float)state.shadow_weight, state.mate, state.shadow};
}

#endif
