#include "solve/local_search/search.h"

#include "base/bits.h"

/* An outer vertex ends an alternating path from the root whose last edge is matched, so flipping
 * that path leaves it free. An inner vertex has been reached only by an unmatched edge. */
typedef struct sm_search_node {
    double gain;     /* of flipping the path */
    uint32_t search; /* the other fields hold only during this one */
    uint32_t walk;   /* marks a path while a blossom's base is sought */
    uint32_t from;   /* the outer vertex whose arc led here; SM_NOBODY while inner */
    uint32_t across; /* that arc's other end if it closed a blossom, else SM_NOBODY */
    uint32_t above;  /* leads to the nearest inner vertex on the path */
    float weight;    /* of that arc */
} node;

/* An arc from an outer vertex, waiting its turn. */
typedef struct sm_search_move {
    float priority;
    uint32_t from;
    sm_arc arc;
} move;

typedef struct attempt {
    sm_search *search;
    uint32_t root;
    uint32_t top;        /* a made-up inner vertex above the root */
    float root_value;    /* of the empty path */
    float end_allowance; /* what ending at another free vertex may add */
    double gain;         /* of the best path so far, which ends with `last` */
    move last;
} attempt;

sm_status sm_search_init(sm_search *search, const sm_adjacency *graph, const float *dual,
                         sm_arc *mates, sm_error *error)
{
    *search = (sm_search){.graph = graph, .dual = dual};
    search->mates = mates;
    search->move_capacity = sm_min(graph->first[graph->vertices], graph->vertices / 2 + (1 << 18));
    SM_TRY(sm_region_grow(&search->node_memory, (graph->vertices + 1) * sizeof(node), "refining",
                          error));
    SM_TRY(sm_region_grow(&search->move_memory, search->move_capacity * sizeof(move), "refining",
                          error));
    search->nodes = search->node_memory.data;
    search->moves = search->move_memory.data;
    return sm_region_grow(&search->flips, (graph->vertices / 2 + 1) * sizeof(move), "refining",
                          error);
}

void sm_search_free(sm_search *search)
{
    sm_region_free(&search->node_memory);
    sm_region_free(&search->move_memory);
    sm_region_free(&search->flips);
}

static void push_move(sm_search *search, move next)
{
    move *heap = search->moves;
    if (search->move_count == search->move_capacity)
        return;
    size_t at = search->move_count++;
    for (; at > 0 && heap[(at - 1) / 2].priority < next.priority; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = next;
}

static move pop_move(sm_search *search)
{
    move *heap = search->moves, first = heap[0], last = heap[--search->move_count];
    size_t at = 0;
    for (size_t child = 1; child < search->move_count; at = child, child = 2 * child + 1) {
        child += child + 1 < search->move_count && heap[child + 1].priority > heap[child].priority;
        if (heap[child].priority <= last.priority)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

static bool is_reached(const sm_search *search, uint32_t vertex)
{
    return search->nodes[vertex].search == search->number;
}

static bool is_outer(const sm_search *search, uint32_t vertex)
{
    return is_reached(search, vertex) && search->nodes[vertex].from != SM_NOBODY;
}

static void consider_ending(attempt *self, double gain, uint32_t from, sm_arc arc)
{
    if (gain > self->gain) {
        self->gain = gain;
        self->last = (move){0, from, arc};
    }
}

static void make_outer(attempt *self, uint32_t vertex, node label)
{
    sm_search *search = self->search;
    const sm_adjacency *graph = search->graph;
    label.search = search->number;
    search->nodes[vertex] = label;
    search->arcs_seen += graph->first[vertex + 1] - graph->first[vertex] + 1;
    consider_ending(self, label.gain, vertex, (sm_arc){SM_NOBODY, 0});
    for (size_t i = graph->first[vertex]; i < graph->first[vertex + 1]; i++) {
        sm_arc arc = graph->arcs[i], mate = search->mates[arc.to];
        double priority = label.gain + arc.weight;
        if (mate.to == SM_NOBODY && arc.to != self->root) {
            consider_ending(self, priority, vertex, arc);
            continue;
        }
        if (is_outer(search, arc.to) && mate.to != vertex)
            priority += search->nodes[arc.to].gain - self->root_value;
        else if (!is_reached(search, arc.to))
            priority += search->dual[mate.to] - mate.weight;
        else
            continue;
        if (priority + self->end_allowance > self->gain)
            push_move(search, (move){(float)priority, vertex, arc});
    }
}

static void grow_tree(attempt *self, move next)
{
    sm_search *search = self->search;
    sm_arc mate = search->mates[next.arc.to];
    search->nodes[next.arc.to] = (node){.search = search->number, .from = SM_NOBODY};
    make_outer(self, mate.to,
               (node){.gain = search->nodes[next.from].gain + next.arc.weight - mate.weight,
                      .from = next.from,
                      .across = SM_NOBODY,
                      .above = next.arc.to,
                      .weight = next.arc.weight});
}

static uint32_t inner_above(const sm_search *search, uint32_t outer)
{
    uint32_t inner = outer;
    while (is_outer(search, inner))
        inner = search->nodes[inner].above;
    while (outer != inner) {
        uint32_t next = search->nodes[outer].above;
        search->nodes[outer].above = inner;
        outer = next;
    }
    return inner;
}

static uint32_t next_inner(const sm_search *search, uint32_t inner)
{
    return inner_above(search, search->nodes[search->mates[inner].to].from);
}

/* Climbs both paths in turns, so that the cost follows the blossom and not the tree. */
static uint32_t first_common_inner(const attempt *self, uint32_t one, uint32_t other)
{
    sm_search *search = self->search;
    search->walk++;
    for (;;) {
        if (one != SM_NOBODY) {
            if (search->nodes[one].walk == search->walk)
                return one;
            search->nodes[one].walk = search->walk;
            one = one == self->top ? SM_NOBODY : next_inner(search, one);
        }
        uint32_t swapped = one;
        one = other;
        other = swapped;
    }
}

/* Each inner vertex on the cycle becomes outer, by the path that goes round the other way. */
static void close_blossom(attempt *self, move bridge)
{
    sm_search *search = self->search;
    const uint32_t ends[2] = {bridge.from, bridge.arc.to};
    const uint32_t starts[2] = {inner_above(search, ends[0]), inner_above(search, ends[1])};
    const uint32_t join = first_common_inner(self, starts[0], starts[1]);
    const double round =
        search->nodes[ends[0]].gain + search->nodes[ends[1]].gain + bridge.arc.weight;
    for (int side = 0; side < 2; side++)
        for (uint32_t inner = starts[side]; inner != join; inner = next_inner(search, inner)) {
            sm_arc mate = search->mates[inner];
            make_outer(self, inner,
                       (node){.gain = round - search->nodes[mate.to].gain - mate.weight,
                              .from = ends[side],
                              .across = ends[!side],
                              .above = join,
                              .weight = bridge.arc.weight});
        }
}

/* Gabow's rematching, with a stack in place of recursion. */
static void flip_path(const attempt *self)
{
    sm_search *search = self->search;
    sm_arc *mates = search->mates;
    move *stack = search->flips.data;
    size_t count = 0;
    if (self->last.arc.to != SM_NOBODY)
        mates[self->last.arc.to] = (sm_arc){self->last.from, self->last.arc.weight};
    for (stack[count++] = self->last; count > 0;) {
        move next = stack[--count];
        uint32_t former = mates[next.from].to;
        mates[next.from] = next.arc;
        if (former == SM_NOBODY || mates[former].to != next.from)
            continue;
        const node *label = &search->nodes[next.from];
        uint32_t other = label->across == SM_NOBODY ? former : label->across;
        if (label->across == SM_NOBODY)
            mates[former] = (sm_arc){label->from, label->weight};
        else
            stack[count++] = (move){0, other, {label->from, label->weight}};
        stack[count++] = (move){0, label->from, {other, label->weight}};
    }
}

static void begin(attempt *self, double gain)
{
    sm_search *search = self->search;
    if (search->number == UINT32_MAX || search->walk > UINT32_MAX / 2) {
        memset(search->nodes, 0, search->node_memory.size);
        search->number = search->walk = 0;
    }
    search->number++;
    search->move_count = 0;
    make_outer(self, self->root,
               (node){.gain = gain, .from = self->root, .across = SM_NOBODY, .above = self->top});
}

static void explore(attempt *self, uint64_t stop_at)
{
    sm_search *search = self->search;
    while (search->move_count > 0 && search->arcs_seen < stop_at) {
        /* Once the gain exceeds the root's dual, looking on for a better ending rarely pays. */
        float end_allowance =
            self->root_value > 0 && self->gain > self->root_value ? 0 : self->end_allowance;
        if (search->moves[0].priority + end_allowance <= self->gain)
            break;
        move next = pop_move(search);
        if (!is_reached(search, next.arc.to))
            grow_tree(self, next);
        else if (is_outer(search, next.arc.to))
            close_blossom(self, next);
    }
    search->cut_short = search->arcs_seen >= stop_at;
}

double sm_search_from(sm_search *search, uint32_t root, uint64_t limit)
{
    const sm_arc mate = search->mates[root];
    const uint64_t stop_at = search->arcs_seen + limit;
    const float scale = search->dual[root] + mate.weight;
    const double negligible = scale * 1e-5;
    attempt self = {search,
                    root,
                    (uint32_t)search->graph->vertices,
                    search->dual[root] - mate.weight,
                    scale,
                    .gain = negligible};
    if (mate.to != SM_NOBODY)
        search->mates[root] = search->mates[mate.to] = (sm_arc){SM_NOBODY, 0};
    begin(&self, -mate.weight);
    explore(&self, stop_at);
    if (self.gain > negligible) {
        flip_path(&self);
        return self.gain;
    }
    if (mate.to != SM_NOBODY) {
        search->mates[root] = mate;
        search->mates[mate.to] = (sm_arc){root, mate.weight};
    }
    return 0;
}
