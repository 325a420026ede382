/* No two edges of a matching share an end, so an edge's place is the count of lower ends below its
 * own, which a bitmap gives. */
#include "result/renumber.h"

#include "source/positives.h"

enum { PREFETCH_AHEAD = 32, EDGES_OF_A_TASK = 1 << 16 };

/* Of 32 vertices. */
typedef struct lower_ends {
    uint32_t bits, before;
} lower_ends;

typedef struct renumbering {
    const sm_region *shifts;
    size_t count;
    sm_edge *edges, *shifted;
    lower_ends *ends;
} renumbering;

static void shift_ends(void *context, size_t task)
{
    const renumbering self = *(const renumbering *)context;
    const sm_span span = sm_span_of(task, EDGES_OF_A_TASK, self.count);
    for (size_t i = span.first; i < span.end; i++) {
        sm_prefetch((const uint32_t *)self.shifts->data +
                    self.edges[sm_min(i + PREFETCH_AHEAD, self.count - 1)].v);
        const sm_edge edge = self.edges[i];
        self.shifted[i] = sm_lower_end_first((sm_edge){
            sm_shifted(self.shifts, edge.u), sm_shifted(self.shifts, edge.v), edge.weight});
    }
}

static void count_lower_ends(renumbering self, size_t words)
{
    for (size_t i = 0; i < self.count; i++)
        self.ends[self.shifted[i].u / 32].bits |= (uint32_t)1 << self.shifted[i].u % 32;
    for (size_t word = 1; word < words; word++)
        self.ends[word].before =
            self.ends[word - 1].before + sm_bit_count(self.ends[word - 1].bits);
}

static void place_edges(void *context, size_t task)
{
    const renumbering self = *(const renumbering *)context;
    const sm_span span = sm_span_of(task, EDGES_OF_A_TASK, self.count);
    for (size_t i = span.first; i < span.end; i++) {
        const sm_edge edge = self.shifted[i];
        const lower_ends near = self.ends[edge.u / 32];
        self.edges[near.before + sm_bit_count(near.bits & ~(UINT32_MAX << edge.u % 32))] = edge;
    }
}

sm_status sm_renumber_matching(sm_edge_list *matching, const sm_region *shifts, size_t vertices,
                               sm_team *team, sm_error *error)
{
    const size_t count = matching->count, words = vertices / 32 + 1;
    sm_region ends = {0};
    SM_TRY(sm_edge_list_reserve(matching, 2 * count, error));
    SM_TRY(sm_region_grow(&ends, words * sizeof(lower_ends), "the matching", error));
    renumbering self = {shifts, count, matching->edges, matching->edges + count, ends.data};
    sm_team_run(team, sm_task_count(count, EDGES_OF_A_TASK), shift_ends, &self);
    count_lower_ends(self, words);
    sm_team_run(team, sm_task_count(count, EDGES_OF_A_TASK), place_edges, &self);
    sm_region_free(&ends);
    return SM_OK;
}
