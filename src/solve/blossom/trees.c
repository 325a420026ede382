#include "solve/blossom/trees.h"

#include "solve/blossom/agenda.h"

enum { LOOK_OVERHEAD = 4 };

sm_status sm_trees_init(sm_trees *trees, sm_nest *nest, const sm_gain_graph *graph, sm_error *error)
{
    const size_t count = nest->vertex_count;
    *trees =
        (sm_trees){.nest = nest, .graph = graph, .horizon = SM_NEVER, .give_up_at = UINT64_MAX};
    SM_TRY(sm_region_grow(
        &trees->memory, count * (sizeof(sm_event) + sizeof(sm_tree_member) + 2 * sizeof(uint32_t)),
        "solving", error));
    sm_event *heap = trees->memory.data;
    trees->members = (sm_tree_member *)(heap + count);
    trees->queue = (uint32_t *)(trees->members + count);
    trees->events = (sm_events){nest->vertices, heap, trees->queue + count, 0};
    for (size_t vertex = 0; vertex < count; vertex++)
        nest->vertices[vertex].due = SM_NEVER;
    return SM_OK;
}

void sm_trees_free(sm_trees *trees)
{
    sm_region_free(&trees->memory);
}

static void join_ring(sm_trees *trees, uint32_t leader, uint32_t member)
{
    sm_tree_member *members = trees->members;
    members[leader].previous = member;
    members[leader].next = members[member].next;
    members[members[member].next].previous = leader;
    members[member].next = leader;
}

static void leave_ring(sm_trees *trees, uint32_t leader)
{
    sm_tree_member *members = trees->members;
    members[members[leader].previous].next = members[leader].next;
    members[members[leader].next].previous = members[leader].previous;
}

/* An inner blossom's z, as it would have been at time 0, tells when it reaches 0. */
static void label_inner(sm_trees *trees, uint32_t leader, sm_link entry)
{
    sm_nest_set_label(trees->nest, leader, SM_INNER);
    trees->members[leader].entry = entry;
    join_ring(trees, leader, sm_nest_leader(trees->nest, entry.outside));
    const sm_blossom *blossom = sm_nest_around(trees->nest, leader);
    if (blossom)
        sm_schedule(trees, leader, sm_half(blossom->z), SM_NOBODY, 0);
}

static void label_outer(sm_trees *trees, uint32_t leader, uint32_t member)
{
    sm_nest_set_label(trees->nest, leader, SM_OUTER);
    join_ring(trees, leader, member);
    sm_enqueue_all(trees, leader);
}

void sm_trees_plant(sm_trees *trees, uint32_t root)
{
    const uint32_t leader = sm_nest_leader(trees->nest, root);
    trees->members[leader].next = leader;
    label_outer(trees, leader, leader);
    trees->count++;
}

/* The other trees have taken no note of their edges to its inner vertices. */
static void end_tree(sm_trees *trees, uint32_t vertex)
{
    sm_nest *nest = trees->nest;
    const uint32_t first = sm_nest_leader(nest, vertex);
    uint32_t leader = first;
    trees->count--;
    do {
        if (trees->count > 0 && nest->vertices[leader].label == SM_INNER)
            sm_enqueue_all(trees, leader);
        sm_nest_set_label(nest, leader, SM_UNLABELLED);
        leader = trees->members[leader].next;
    } while (leader != first);
    if (trees->count > 0)
        return;
    while (trees->queue_count > 0)
        sm_dequeue(trees);
    sm_events_clear(&trees->events);
    trees->queue_first = 0;
    trees->horizon = SM_NEVER;
    nest->now = sm_amount_of(0);
}

/* Gives an outer vertex a new mate, or none, flips its path to the root and ends its tree. */
static void augment(sm_trees *trees, sm_link edge)
{
    const sm_nest *nest = trees->nest;
    for (sm_link next = edge;;) {
        sm_link *mate = sm_nest_mate(nest, next.inside);
        const uint32_t parent = mate->outside;
        *mate = next;
        if (parent == SM_NOBODY)
            break;
        const sm_link entry = trees->members[sm_nest_leader(nest, parent)].entry;
        *sm_nest_mate(nest, parent) = entry;
        next = sm_link_reversed(entry);
    }
    end_tree(trees, edge.inside);
}

/* For a tight edge from an outer vertex to an unlabelled one. */
static void grow(sm_trees *trees, uint32_t outer, uint32_t vertex)
{
    const sm_nest *nest = trees->nest;
    const uint32_t leader = sm_nest_leader(nest, vertex);
    sm_link *mate = &nest->outermost[leader].mate;
    if (mate->outside == SM_NOBODY) {
        *mate = (sm_link){vertex, outer};
        sm_enqueue(trees, vertex);
        augment(trees, (sm_link){outer, vertex});
        return;
    }
    label_inner(trees, leader, (sm_link){vertex, outer});
    label_outer(trees, sm_nest_leader(nest, mate->outside), leader);
}

static sm_link edge_to_parent(const sm_trees *trees, uint32_t leader)
{
    return trees->nest->vertices[leader].label == SM_INNER ? trees->members[leader].entry
                                                           : trees->nest->outermost[leader].mate;
}

static uint32_t parent_of(const sm_trees *trees, uint32_t leader)
{
    const uint32_t vertex = edge_to_parent(trees, leader).outside;
    return vertex == SM_NOBODY ? SM_NOBODY : sm_nest_leader(trees->nest, vertex);
}

/* Climbs both paths in turns, so that the cost follows the cycle and not the tree. SM_NOBODY if
 * they lie in different trees. */
static uint32_t common_ancestor(const sm_trees *trees, const uint32_t leaders[2])
{
    sm_nest_vertex *vertices = trees->nest->vertices;
    uint32_t at[2] = {leaders[0], leaders[1]}, found = SM_NOBODY;
    for (int side = 0; found == SM_NOBODY && (at[0] != SM_NOBODY || at[1] != SM_NOBODY);
         side ^= 1) {
        if (at[side] == SM_NOBODY)
            continue;
        found = vertices[at[side]].marked ? at[side] : SM_NOBODY;
        vertices[at[side]].marked = true;
        at[side] = parent_of(trees, at[side]);
    }
    for (int side = 0; side < 2; side++)
        for (uint32_t v = leaders[side]; v != SM_NOBODY && vertices[v].marked;
             v = parent_of(trees, v))
            vertices[v].marked = false;
    return found;
}

/* Down from the base to the bridge, across it, and up again. */
static size_t trace_cycle(const sm_trees *trees, sm_link bridge, uint32_t base)
{
    sm_cycle_entry *cycle = trees->nest->cycle;
    const uint32_t near = sm_nest_leader(trees->nest, bridge.inside);
    size_t count = 1;
    for (uint32_t at = near; at != base; at = parent_of(trees, at))
        count++;
    cycle[count - 1] = (sm_cycle_entry){near, bridge};
    for (size_t i = count - 1; i > 0; i--)
        cycle[i - 1] = (sm_cycle_entry){parent_of(trees, cycle[i].leader),
                                        sm_link_reversed(edge_to_parent(trees, cycle[i].leader))};
    for (uint32_t at = sm_nest_leader(trees->nest, bridge.outside); at != base;
         at = parent_of(trees, at))
        cycle[count++] = (sm_cycle_entry){at, edge_to_parent(trees, at)};
    return count;
}

static void shrink(sm_trees *trees, sm_link bridge, uint32_t base)
{
    sm_nest *nest = trees->nest;
    const size_t count = trace_cycle(trees, bridge, base);
    for (size_t i = 0; i < count; i++) {
        const uint32_t child = nest->cycle[i].leader;
        if (nest->vertices[child].label == SM_INNER)
            sm_enqueue_all(trees, child);
        sm_nest_set_label(nest, child, SM_UNLABELLED);
    }
    const uint32_t leader = sm_nest_shrink(nest, count);
    sm_nest_set_label(nest, leader, SM_OUTER);
    for (size_t i = 0; i < count; i++)
        if (nest->cycle[i].leader != leader)
            leave_ring(trees, nest->cycle[i].leader);
}

/* For a tight edge between two outer blossoms. */
static void meet(sm_trees *trees, sm_link edge)
{
    const uint32_t base =
        common_ancestor(trees, (uint32_t[]){sm_nest_leader(trees->nest, edge.inside),
                                            sm_nest_leader(trees->nest, edge.outside)});
    if (base != SM_NOBODY) {
        shrink(trees, edge, base);
        return;
    }
    augment(trees, edge);
    augment(trees, sm_link_reversed(edge));
}

/* The children on the even path from the entry to the base stay in the tree. */
static void expand(sm_trees *trees, uint32_t leader)
{
    sm_nest *nest = trees->nest;
    const sm_link entry = trees->members[leader].entry;
    leave_ring(trees, leader);
    sm_nest_set_label(nest, leader, SM_UNLABELLED);
    const size_t count = sm_nest_expand(nest, leader);
    const sm_cycle_entry *cycle = nest->cycle;
    size_t at = 0;
    while (cycle[at].leader != sm_nest_leader(nest, entry.inside))
        at++;
    label_inner(trees, cycle[at].leader, entry);
    while (at != 0) {
        const bool forward = at % 2;
        const size_t outer = forward ? at + 1 : at - 1;
        label_outer(trees, cycle[outer].leader, cycle[at].leader);
        at = forward ? (at + 2) % count : at - 2;
        label_inner(trees, cycle[at].leader,
                    forward ? sm_link_reversed(cycle[outer].link) : cycle[at].link);
    }
    for (size_t i = 0; i < count; i++)
        if (nest->vertices[cycle[i].leader].label == SM_UNLABELLED)
            sm_enqueue_all(trees, cycle[i].leader);
}

static const sm_gain_arc *arcs_of(sm_trees *trees, uint32_t vertex, size_t *count)
{
    const sm_gain_arc *arcs = trees->graph->arcs + trees->graph->first[vertex];
    *count = trees->graph->first[vertex + 1] - trees->graph->first[vertex];
    trees->work += *count + LOOK_OVERHEAD;
    for (size_t i = 0; i < *count; i++)
        sm_prefetch(&trees->nest->vertices[arcs[i].to]);
    return arcs;
}

/* An outer vertex answers for its own y and its edges to other outer ones, and tells its unlabelled
 * neighbours of theirs. */
static void look_from_outer(sm_trees *trees, uint32_t vertex)
{
    const sm_nest *nest = trees->nest;
    const sm_amount y = sm_nest_y(nest, vertex), now = nest->now;
    if (sm_sign(y) == 0) {
        sm_enqueue(trees, vertex);
        augment(trees, (sm_link){vertex, SM_NOBODY});
        return;
    }
    size_t count;
    const sm_gain_arc *arcs = arcs_of(trees, vertex, &count);
    sm_amount wait = y;
    sm_foresee_end(trees, sm_plus(now, y));
    for (size_t i = 0; i < count; i++) {
        const uint32_t to = arcs[i].to;
        const int label = sm_nest_label(nest, to);
        if (label == SM_INNER || sm_nest_leader(nest, to) == sm_nest_leader(nest, vertex))
            continue;
        const sm_amount slack = sm_minus(sm_plus(y, sm_nest_y(nest, to)), arcs[i].gain);
        if (sm_sign(slack) > 0 && label == SM_OUTER) {
            wait = sm_less(sm_half(slack), wait) ? sm_half(slack) : wait;
        } else if (sm_sign(slack) > 0) {
            const sm_amount tight_at = sm_plus(now, slack);
            if (trees->lone && sm_less(tight_at, trees->horizon) &&
                sm_less(tight_at, nest->vertices[to].due) &&
                sm_nest_mate(nest, to)->outside == SM_NOBODY)
                trees->horizon = tight_at;
            sm_schedule(trees, to, tight_at, vertex, i);
        } else {
            if (label == SM_OUTER)
                meet(trees, (sm_link){vertex, to});
            else
                grow(trees, vertex, to);
            if (sm_nest_label(nest, vertex) == SM_OUTER && trees->work < trees->give_up_at)
                continue;
            if (trees->count > 0)
                sm_enqueue(trees, vertex);
            return;
        }
    }
    sm_schedule(trees, vertex, sm_plus(now, wait), SM_NOBODY, 0);
}

/* An unlabelled vertex answers for its edges to outer ones. */
static void look_from_unlabelled(sm_trees *trees, uint32_t vertex)
{
    const sm_nest *nest = trees->nest;
    size_t count;
    const sm_gain_arc *arcs = arcs_of(trees, vertex, &count);
    sm_amount least = SM_NEVER;
    uint32_t nearest = SM_NOBODY;
    for (size_t i = 0; i < count; i++) {
        if (sm_nest_label(nest, arcs[i].to) != SM_OUTER)
            continue;
        const sm_amount part = sm_minus(sm_nest_y(nest, arcs[i].to), arcs[i].gain);
        nearest = sm_less(part, least) ? arcs[i].to : nearest;
        least = sm_less(part, least) ? part : least;
    }
    if (nearest == SM_NOBODY)
        return;
    const sm_amount slack = sm_plus(least, sm_nest_y(nest, vertex));
    if (sm_sign(slack) == 0)
        grow(trees, nearest, vertex);
    else
        sm_schedule(trees, vertex, sm_plus(nest->now, slack), SM_NOBODY, 0);
}

/* The leader of an inner blossom answers for its z. */
static void look_from_inner(sm_trees *trees, uint32_t vertex)
{
    const sm_blossom *blossom = sm_nest_around(trees->nest, vertex);
    if (!blossom || blossom->leader != vertex)
        return;
    if (sm_equal(sm_half(blossom->z), trees->nest->now))
        expand(trees, vertex);
    else
        sm_schedule(trees, vertex, sm_half(blossom->z), SM_NOBODY, 0);
}

static void look_from(sm_trees *trees, uint32_t vertex)
{
    const int label = sm_nest_label(trees->nest, vertex);
    if (label == SM_OUTER)
        look_from_outer(trees, vertex);
    else if (label == SM_INNER)
        look_from_inner(trees, vertex);
    else
        look_from_unlabelled(trees, vertex);
}

/* Usually the arc that set the time has become tight, and no look is needed. */
static void take_event(sm_trees *trees)
{
    sm_nest *nest = trees->nest;
    const sm_event event = sm_events_take(&trees->events);
    const sm_nest_vertex *state = &nest->vertices[event.vertex];
    nest->now = event.time;
    if (state->from != SM_NOBODY && sm_nest_label(nest, event.vertex) == SM_UNLABELLED &&
        sm_nest_label(nest, state->from) == SM_OUTER &&
        sm_equal(sm_plus(sm_nest_y(nest, state->from), sm_nest_y(nest, event.vertex)),
                 trees->graph->arcs[trees->graph->first[state->from] + state->arc].gain))
        grow(trees, state->from, event.vertex);
    else
        look_from(trees, event.vertex);
}

void sm_trees_run(sm_trees *trees, uint64_t work)
{
    for (const uint64_t limit = trees->work + work; trees->count > 0 && trees->work < limit;) {
        sm_prefetch_queued(trees);
        if (trees->queue_count > 0)
            look_from(trees, sm_dequeue(trees));
        else
            take_event(trees);
    }
}

/* A tree may end at any time: its root keeps what the dual has gained. */
void sm_trees_try_alone(sm_trees *trees, uint32_t root, uint64_t work)
{
    trees->lone = true;
    trees->give_up_at = trees->work + work;
    sm_trees_plant(trees, root);
    sm_trees_run(trees, trees->give_up_at - sm_min(trees->work, trees->give_up_at));
    if (trees->count > 0)
        end_tree(trees, root);
    trees->work = sm_min(trees->work, trees->give_up_at);
    trees->lone = false;
    trees->give_up_at = UINT64_MAX;
}
