#include "later_passes/shortfall.h"

#include "result/tally.h"

enum { MOST_TRIES = 64 };
enum { UNSEEN, NEEDY, PARTNER };

typedef struct link {
    uint32_t to;
    bool is_matched;
} link;

typedef struct search {
    const sm_problem *problem;
    const sm_dual *count;
    const uint32_t *load;
    size_t *first; /* of each vertex's links */
    link *links;
    uint32_t *reached; /* in their order; this and `role` have room for a second search */
    size_t count_reached;
    uint8_t *role;
    sm_pair_table matched;
    sm_region loads, memory;
} search;

/* The matching's edges need not be among the kept ones. */
static sm_status list_links(search *self, const sm_edge_list *kept, const sm_edge_list *matching,
                            sm_error *error)
{
    const sm_edge_list *lists[] = {kept, matching};
    const size_t vertices = self->problem->vertices, ends = 2 * (kept->count + matching->count);
    for (size_t i = 0; i < matching->count; i++)
        SM_TRY(sm_pair_table_set(&self->matched, matching->edges[i].u, matching->edges[i].v, 1,
                                 error));
    SM_TRY(sm_region_grow(&self->memory,
                          (vertices + 1) * sizeof(size_t) + ends * sizeof(link) +
                              2 * vertices * (sizeof(uint32_t) + 1),
                          "the reason", error));
    self->first = self->memory.data;
    self->links = (link *)(self->first + vertices + 1);
    self->reached = (uint32_t *)(self->links + ends);
    self->role = (uint8_t *)(self->reached + 2 * vertices);
    for (int list = 0; list < 2; list++)
        for (size_t i = 0; i < lists[list]->count; i++) {
            self->first[lists[list]->edges[i].u]++;
            self->first[lists[list]->edges[i].v]++;
        }
    for (size_t vertex = 1; vertex <= vertices; vertex++)
        self->first[vertex] += self->first[vertex - 1];
    for (int list = 0; list < 2; list++)
        for (size_t i = 0; i < lists[list]->count; i++) {
            const sm_edge edge = lists[list]->edges[i];
            const bool is_matched = sm_pair_table_get(&self->matched, edge.u, edge.v);
            self->links[--self->first[edge.u]] = (link){edge.v, is_matched};
            self->links[--self->first[edge.v]] = (link){edge.u, is_matched};
        }
    return SM_OK;
}

static uint32_t minimum_of(const search *self, uint32_t vertex)
{
    return self->problem->rules->minimum[vertex];
}

static void reach(search *self, uint32_t vertex, uint8_t role)
{
    if (self->role[vertex] != UNSEEN)
        return;
    self->reached[self->count_reached++] = vertex;
    self->role[vertex] = role;
}

static void forget(search *self)
{
    for (; self->count_reached > 0; self->count_reached--)
        self->role[self->reached[self->count_reached - 1]] = UNSEEN;
}

static bool is_a_partner(const search *self, uint32_t vertex)
{
    return self->problem->right || self->problem->rules->fixed[vertex] > 0 ||
           sm_wide_less(self->count->objective.bonus, sm_dual_y(self->count, vertex));
}

static void close_up(search *self)
{
    const sm_rules *rules = self->problem->rules;
    for (size_t next = 0; next < self->count_reached; next++) {
        const uint32_t vertex = self->reached[next];
        const bool is_needy = self->role[vertex] == NEEDY;
        for (const link *at = self->links + self->first[vertex];
             at < self->links + self->first[vertex + 1]; at++)
            if (is_needy ? !is_a_partner(self, at->to)
                         : at->is_matched && !sm_is_barred(rules, vertex, at->to))
                reach(self, at->to, NEEDY);
            else if (is_needy && (!at->is_matched || !self->problem->right))
                reach(self, at->to, PARTNER);
    }
}

/* Those whose every edge to the needy is in use. */
static void add_held_partners(search *self)
{
    for (size_t next = 0, count = self->count_reached; next < count; next++) {
        const uint32_t vertex = self->reached[next];
        for (size_t i = self->first[vertex];
             self->role[vertex] == NEEDY && i < self->first[vertex + 1]; i++)
            if (self->links[i].is_matched)
                reach(self, self->links[i].to, PARTNER);
    }
}

static void find_smallest_set(search *self)
{
    size_t smallest = SIZE_MAX, tries = 0;
    uint32_t chosen = 0;
    for (uint32_t vertex = 0; vertex < self->problem->vertices; vertex++) {
        const bool is_alone = self->first[vertex] == self->first[vertex + 1];
        if (self->load[vertex] >= minimum_of(self, vertex) || (tries++ >= MOST_TRIES && !is_alone))
            continue;
        reach(self, vertex, NEEDY);
        close_up(self);
        chosen = self->count_reached < smallest ? vertex : chosen;
        smallest = sm_min(self->count_reached, smallest);
        forget(self);
    }
    reach(self, chosen, NEEDY);
    close_up(self);
}

static void take_set_from_dual(search *self)
{
    const sm_problem *problem = self->problem;
    const sm_objective *objective = &self->count->objective;
    const sm_wide floor = sm_wide_negated(objective->penalty),
                  full = sm_wide_add(objective->bonus, objective->penalty);
    uint32_t first = 0;
    while (self->load[first] >= minimum_of(self, first))
        first++;
    for (uint32_t vertex = 0; vertex < problem->vertices; vertex++) {
        const sm_wide y = sm_dual_y(self->count, vertex);
        if (problem->right[vertex] == problem->right[first] && sm_wide_equal(y, floor))
            reach(self, vertex, NEEDY);
        if (problem->right[vertex] != problem->right[first] && !sm_wide_less(y, full) &&
            sm_free_capacity(problem, vertex) > 0)
            reach(self, vertex, PARTNER);
    }
}

/* Without sides the set is Tutte's if all in it need a partner, and it falls into more groups of
 * odd size than there are partners. */
static bool is_tuttes_set(const search *self)
{
    uint32_t *stack = self->reached + self->problem->vertices;
    bool *seen = (bool *)self->role + self->problem->vertices;
    size_t odd_groups = 0, partners = 0;
    for (size_t i = 0; i < self->count_reached; i++) {
        const uint32_t start = self->reached[i];
        partners += self->role[start] != NEEDY && self->problem->rules->fixed[start] == 0;
        if (self->role[start] != NEEDY || seen[start])
            continue;
        size_t size = 0;
        seen[stack[size++] = start] = true;
        for (size_t next = 0; next < size; next++) {
            if (minimum_of(self, stack[next]) == 0)
                return false;
            for (size_t at = self->first[stack[next]]; at < self->first[stack[next] + 1]; at++)
                if (self->role[self->links[at].to] == NEEDY && !seen[self->links[at].to])
                    seen[stack[size++] = self->links[at].to] = true;
        }
        odd_groups += size % 2;
    }
    return odd_groups > partners;
}

static void take_all_needy(search *self)
{
    forget(self);
    for (uint32_t vertex = 0; vertex < self->problem->vertices; vertex++)
        if (minimum_of(self, vertex) > 0)
            reach(self, vertex, NEEDY);
}

static sm_status describe(const search *self, sm_shortfall *shortfall, sm_error *error)
{
    enum { SHORT, SERVED, OTHER, KINDS };
    SM_TRY(sm_region_grow(&shortfall->vertices, self->count_reached * sizeof(uint32_t),
                          "the reason", error));
    uint32_t *listed = shortfall->vertices.data;
    for (int kind = SHORT; kind < KINDS; kind++)
        for (uint32_t vertex = 0; vertex < self->problem->vertices; vertex++) {
            const int own = self->role[vertex] != NEEDY                     ? OTHER
                            : self->load[vertex] < minimum_of(self, vertex) ? SHORT
                                                                            : SERVED;
            if (self->role[vertex] == UNSEEN || own != kind)
                continue;
            *listed++ = vertex;
            shortfall->partner_count += kind == OTHER;
            shortfall->needy_count += kind != OTHER;
            shortfall->need += kind != OTHER ? minimum_of(self, vertex) : 0;
            shortfall->room += kind != OTHER ? self->load[vertex] : 0;
        }
    return SM_OK;
}

static sm_status find(search *self, const sm_edge_list *kept, bool is_whole,
                      const sm_edge_list *matching, sm_shortfall *shortfall, sm_error *error)
{
    const bool has_sides = self->problem->right;
    SM_TRY(sm_count_loads(matching, self->problem->vertices, &self->loads, error));
    self->load = self->loads.data;
    SM_TRY(list_links(self, kept, matching, error));
    if (is_whole)
        find_smallest_set(self);
    else if (has_sides)
        take_set_from_dual(self);
    shortfall->partners_are_named = has_sides || (is_whole && is_tuttes_set(self));
    if (shortfall->partners_are_named)
        add_held_partners(self);
    else
        take_all_needy(self);
    return describe(self, shortfall, error);
}

sm_status sm_find_shortfall(const sm_solver *subgraph, bool is_whole, const sm_edge_list *matching,
                            const sm_dual *count, sm_shortfall *shortfall, sm_error *error)
{
    search self = {subgraph->problem, .count = count};
    const sm_status status = find(&self, &subgraph->kept, is_whole, matching, shortfall, error);
    sm_pair_table_free(&self.matched);
    sm_region_free(&self.loads);
    sm_region_free(&self.memory);
    return status;
}
