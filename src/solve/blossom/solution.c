#include "solve/blossom/solution.h"

#include <stdlib.h>

/* A node that is still to be visited, and what it gets from the blossom around it. */
typedef struct visit {
    uint32_t node, inherited;
} visit;

typedef struct walk {
    visit *stack;
    size_t count;
    sm_region memory;
} walk;

/* The nodes on the stack are disjoint, so there are no more of them than vertices. */
static sm_status begin_walk(walk *self, const sm_nest *nest, sm_error *error)
{
    *self = (walk){0};
    SM_TRY(sm_region_grow(&self->memory, nest->vertex_count * sizeof(visit), "solving", error));
    self->stack = self->memory.data;
    return SM_OK;
}

static sm_status add_sets(const sm_nest *nest, walk *self, sm_dual *dual, sm_error *error)
{
    while (self->count > 0) {
        visit next = self->stack[--self->count];
        const sm_blossom *blossom = sm_nest_blossom(nest, next.node);
        if (!blossom) {
            dual->set_of[next.node] = next.inherited;
            continue;
        }
        if (sm_sign(blossom->z) > 0) {
            SM_TRY(sm_dual_add_set(dual, next.inherited, blossom->size, sm_widened(blossom->z),
                                   error));
            next.inherited = (uint32_t)dual->set_count - 1;
        }
        uint32_t child = blossom->child;
        do
            self->stack[self->count++] = (visit){child, next.inherited};
        while ((child = nest->nodes[child].next) != blossom->child);
    }
    return SM_OK;
}

sm_status sm_nest_dual(const sm_nest *nest, sm_dual *dual, sm_error *error)
{
    walk self;
    SM_TRY(begin_walk(&self, nest, error));
    sm_status status = SM_OK;
    for (uint32_t vertex = 0; status == SM_OK && vertex < nest->vertex_count; vertex++) {
        sm_dual_set_y(dual, vertex, sm_widened(sm_nest_y(nest, vertex)));
        if (sm_nest_leader(nest, vertex) != vertex)
            continue;
        self.stack[self.count++] = (visit){nest->outermost[vertex].node, SM_NO_SET};
        status = add_sets(nest, &self, dual, error);
    }
    sm_region_free(&self.memory);
    return status;
}

/* Every blossom between a node and its base has that base too, which settles its cycle. */
static void match_inside(const sm_nest *nest, walk *self, uint32_t *mates)
{
    const sm_nest_node *nodes = nest->nodes;
    while (self->count > 0) {
        const visit next = self->stack[--self->count];
        for (uint32_t base = next.inherited; base != next.node; base = nodes[base].parent)
            for (uint32_t child = nodes[base].next; child != base;
                 child = nodes[nodes[child].next].next) {
                const sm_link link = nodes[child].link;
                mates[link.inside] = link.outside;
                mates[link.outside] = link.inside;
                self->stack[self->count++] = (visit){child, link.inside};
                self->stack[self->count++] = (visit){nodes[child].next, link.outside};
            }
    }
}

sm_status sm_nest_mates(const sm_nest *nest, uint32_t *mates, sm_error *error)
{
    walk self;
    SM_TRY(begin_walk(&self, nest, error));
    for (uint32_t vertex = 0; vertex < nest->vertex_count; vertex++) {
        if (sm_nest_leader(nest, vertex) != vertex)
            continue;
        const sm_outermost whole = nest->outermost[vertex];
        mates[whole.mate.inside] = whole.mate.outside;
        self.stack[self.count++] = (visit){whole.node, whole.mate.inside};
        match_inside(nest, &self, mates);
    }
    sm_region_free(&self.memory);
    return SM_OK;
}

static uint64_t pair_of(uint32_t u, uint32_t v)
{
    return sm_min(u, v) << 32 | sm_max(u, v);
}

sm_status sm_support_init(sm_support *support, const sm_nest *nest, sm_error *error)
{
    const size_t nodes = (size_t)nest->vertex_count + nest->blossoms_used;
    *support = (sm_support){.nest = nest};
    SM_TRY(sm_region_grow(&support->memory, nodes * (sizeof(uint64_t) + 2 * sizeof(bool)),
                          "solving", error));
    support->pairs = support->memory.data;
    support->taken = (bool *)(support->pairs + nodes);
    for (uint32_t i = 0; i < nest->blossoms_used; i++) {
        const sm_blossom *blossom = &nest->blossoms[i];
        if (blossom->size == 0)
            continue;
        uint32_t child = blossom->child;
        do
            support->pairs[support->count++] =
                pair_of(nest->nodes[child].link.inside, nest->nodes[child].link.outside);
        while ((child = nest->nodes[child].next) != blossom->child);
    }
    qsort(support->pairs, support->count, sizeof *support->pairs, sm_compare_words);
    return SM_OK;
}

bool sm_support_take(sm_support *support, uint32_t u, uint32_t v)
{
    const sm_nest *nest = support->nest;
    const uint64_t pair = pair_of(u, v);
    size_t place = support->count + sm_min(u, v);
    if (sm_nest_leader(nest, u) == sm_nest_leader(nest, v)) {
        const uint64_t *found =
            bsearch(&pair, support->pairs, support->count, sizeof pair, sm_compare_words);
        if (!found)
            return false;
        place = (size_t)(found - support->pairs);
    } else if (sm_nest_mate(nest, u)->inside != u || sm_nest_mate(nest, u)->outside != v) {
        return false;
    }
    const bool first = !support->taken[place];
    support->taken[place] = true;
    return first;
}

void sm_support_free(sm_support *support)
{
    sm_region_free(&support->memory);
}
