#include "solve/blossom/nest.h"

sm_status sm_nest_init(sm_nest *nest, size_t vertices, sm_error *error)
{
    *nest = (sm_nest){.vertex_count = (uint32_t)vertices, .spare = SM_NOBODY};
    if (vertices > SM_NEST_MAX_VERTICES)
        return SM_FAIL(error, SM_BAD_DATA,
                       "the graph passes the exact solver's limit of %" PRIu32 " vertices",
                       SM_NEST_MAX_VERTICES);
    const size_t sizes[] = {vertices * sizeof *nest->vertices, vertices * sizeof *nest->outermost,
                            (vertices + vertices / 2) * sizeof *nest->nodes,
                            vertices / 2 * sizeof *nest->blossoms, vertices * sizeof *nest->cycle};
    for (size_t i = 0; i < SM_COUNT_OF(sizes); i++)
        SM_TRY(sm_region_grow(&nest->memory[i], sizes[i], "solving", error));
    nest->vertices = nest->memory[0].data;
    nest->outermost = nest->memory[1].data;
    nest->nodes = nest->memory[2].data;
    nest->blossoms = nest->memory[3].data;
    nest->cycle = nest->memory[4].data;
    for (uint32_t vertex = 0; vertex < vertices; vertex++) {
        nest->vertices[vertex].leader = vertex;
        nest->outermost[vertex] = (sm_outermost){vertex, {vertex, SM_NOBODY}};
    }
    return SM_OK;
}

void sm_nest_free(sm_nest *nest)
{
    for (size_t i = 0; i < SM_COUNT_OF(nest->memory); i++)
        sm_region_free(&nest->memory[i]);
    *nest = (sm_nest){0};
}

static uint32_t size_of(const sm_nest *nest, uint32_t node)
{
    const sm_blossom *blossom = sm_nest_blossom(nest, node);
    return blossom ? blossom->size : 1;
}

static uint32_t new_blossom(sm_nest *nest)
{
    const uint32_t node = nest->spare;
    if (node == SM_NOBODY)
        return nest->vertex_count + nest->blossoms_used++;
    nest->spare = nest->nodes[node].next;
    return node;
}

/* Gives the vertices of a node another leader, and adds to what they hold. */
static void follow(sm_nest *nest, uint32_t node, uint32_t leader, sm_amount shift)
{
    for (uint32_t v = sm_nest_first(nest, node); v != SM_NOBODY; v = sm_nest_next(nest, node, v)) {
        nest->vertices[v].leader = leader;
        sm_add_to(&nest->vertices[v].y, shift);
    }
}

uint32_t sm_nest_shrink(sm_nest *nest, size_t count)
{
    const sm_cycle_entry *cycle = nest->cycle;
    const sm_outermost base = nest->outermost[cycle[0].leader];
    const uint32_t node = new_blossom(nest);
    sm_blossom blossom = {.child = base.node};
    uint32_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t child = nest->outermost[cycle[i].leader].node, size = size_of(nest, child);
        nest->nodes[child] = (sm_nest_node){
            node, nest->outermost[cycle[i + 1 < count ? i + 1 : 0].leader].node, cycle[i].link};
        blossom.size += size;
        if (size > largest) {
            largest = size;
            blossom.leader = cycle[i].leader;
        }
    }
    for (size_t i = 0; i < count; i++) {
        const uint32_t former = cycle[i].leader;
        if (former == blossom.leader)
            continue;
        const sm_amount shift =
            sm_minus(nest->vertices[former].y, nest->vertices[blossom.leader].y);
        nest->vertices[former].y = sm_amount_of(0);
        follow(nest, nest->outermost[former].node, blossom.leader, shift);
    }
    nest->blossoms[node - nest->vertex_count] = blossom;
    nest->outermost[blossom.leader] = (sm_outermost){node, base.mate};
    return blossom.leader;
}

static uint32_t leader_of_node(const sm_nest *nest, uint32_t node)
{
    const sm_blossom *blossom = sm_nest_blossom(nest, node);
    return blossom ? blossom->leader : node;
}

static void release_child(sm_nest *nest, uint32_t child, uint32_t former_leader)
{
    const uint32_t leader = leader_of_node(nest, child);
    nest->outermost[leader].node = child;
    if (leader == former_leader)
        return;
    const sm_amount y = sm_nest_y(nest, leader);
    follow(nest, child, leader, sm_times(-1, nest->vertices[leader].y));
    nest->vertices[leader].y = y;
}

size_t sm_nest_expand(sm_nest *nest, uint32_t leader)
{
    const sm_outermost whole = nest->outermost[leader];
    const uint32_t first = nest->blossoms[whole.node - nest->vertex_count].child;
    uint32_t child = first;
    do {
        release_child(nest, child, leader);
        child = nest->nodes[child].next;
    } while (child != first);

    sm_cycle_entry *cycle = nest->cycle;
    const uint32_t base = nest->outermost[sm_nest_leader(nest, whole.mate.inside)].node;
    size_t count = 0;
    for (child = base; count == 0 || child != base; child = nest->nodes[child].next)
        cycle[count++] = (sm_cycle_entry){leader_of_node(nest, child), nest->nodes[child].link};
    nest->outermost[cycle[0].leader].mate = whole.mate;
    for (size_t i = 1; i < count; i += 2) {
        nest->outermost[cycle[i].leader].mate = cycle[i].link;
        nest->outermost[cycle[i + 1].leader].mate = sm_link_reversed(cycle[i].link);
    }
    nest->blossoms[whole.node - nest->vertex_count].size = 0;
    nest->nodes[whole.node].next = nest->spare;
    nest->spare = whole.node;
    return count;
}
