#include "first_pass/sampling.h"

#include <stdlib.h>

enum {
    LONGEST_LISTS = 32,
    LARGE_CAPACITY = 256,
    PREFETCH_AHEAD = 16,
    EDGES_OF_A_TASK = 1 << 14,
    VERTICES_THAT_FIT_THE_CACHE = 1 << 14,
    SAMPLE = 31
};

void sm_sampling_init(sm_sampling *sampling, const sm_options *options, const sm_roster *roster)
{
    *sampling = (sm_sampling){roster, .cap = sm_cap_for(options->keep)};
    /* The lists cannot shrink when more vertices come. */
    if (options->memory)
        sampling->cap.per_vertex = sm_min(sampling->cap.per_vertex, SM_DEFAULT_KEEP);
}

void sm_sampling_free(sm_sampling *sampling)
{
    sm_edge_list_free(&sampling->kept);
    sm_candidates_free(&sampling->lists);
    sm_region_free(&sampling->heaviest);
    sm_region_free(&sampling->slots);
    sm_region_free(&sampling->owners);
}

static sm_status grow(sm_sampling *sampling, sm_error *error)
{
    const size_t vertices = sampling->roster->vertices;
    SM_TRY(sm_region_grow(&sampling->heaviest, vertices * sizeof(double), "the first pass", error));
    for (; sampling->vertices < vertices; sampling->vertices++)
        ((double *)sampling->heaviest.data)[sampling->vertices] = -INFINITY;
    if (sampling->selective && !sampling->roster->table)
        return sm_candidates_grow(&sampling->lists, vertices, error);
    return sm_region_grow(&sampling->slots, vertices * sizeof(sm_slot_range), "the first pass",
                          error);
}

/* A pair has a small end, or else is the only one between two large vertices. */
uint64_t sm_sampling_most_pairs(const sm_sampling *sampling)
{
    const uint64_t *capacity = sampling->capacity, *large = sampling->large;
    return sampling->roster->bipartite && sampling->roster->table
               ? sm_min(sm_min(capacity[0], capacity[1]),
                        sampling->small_capacity + large[0] * large[1])
               : sm_min((capacity[0] + capacity[1]) / 2,
                        sampling->small_capacity + large[0] * large[0] / 2);
}

static uint64_t cap_of(const sm_sampling *sampling)
{
    return sm_cap_edges(sampling->cap, sm_max(sampling->met[0] + sampling->met[1],
                                              sm_sampling_most_pairs(sampling)));
}

static sm_status give_slots(sm_sampling *sampling, uint32_t vertex, sm_error *error)
{
    const sm_roster *roster = sampling->roster;
    const size_t first = sampling->lists.slots;
    const uint64_t room = sampling->cap.at_most / sm_candidates_per_slot(&sampling->lists),
                   spare = room - sm_min(room, first + roster->vertices),
                   share = sm_min(2 * sm_sampling_most_pairs(sampling), spare) /
                           sampling->met[sm_is_on_right(roster, vertex)],
                   count = sm_max(sm_min(roster->capacity[vertex], share), 1);
    if (first + count >= UINT32_MAX)
        return SM_FAIL(error, SM_BAD_DATA,
                       "the capacities that edges can use add up to 2^32 or more");
    SM_TRY(sm_candidates_grow(&sampling->lists, first + count, error));
    SM_TRY(sm_region_grow(&sampling->owners, (first + count) * sizeof vertex, "the first pass",
                          error));
    ((sm_slot_range *)sampling->slots.data)[vertex] =
        (sm_slot_range){(uint32_t)first, (uint32_t)count};
    for (size_t slot = first; slot < first + count; slot++)
        ((uint32_t *)sampling->owners.data)[slot] = vertex;
    return SM_OK;
}

static sm_status meet(sm_sampling *sampling, uint32_t vertex, sm_error *error)
{
    const sm_roster *roster = sampling->roster;
    const bool right = roster->table && sm_is_on_right(roster, vertex);
    ((sm_slot_range *)sampling->slots.data)[vertex].count = 1;
    sampling->met[right]++;
    const uint32_t capacity = roster->table ? roster->capacity[vertex] : 1;
    sampling->capacity[right] += capacity;
    sampling->large[right] += capacity >= LARGE_CAPACITY;
    sampling->small_capacity += capacity < LARGE_CAPACITY ? capacity : 0;
    return sampling->selective ? give_slots(sampling, vertex, error) : SM_OK;
}

static inline sm_status meet_ends(sm_sampling *sampling, uint32_t u, uint32_t v, sm_error *error)
{
    const sm_slot_range *slots = sampling->slots.data;
    if (slots[u].count == 0)
        SM_TRY(meet(sampling, u, error));
    return slots[v].count == 0 ? meet(sampling, v, error) : SM_OK;
}

/* The edges are those of the batch, or else the kept ones. */
typedef struct offering {
    sm_sampling *sampling;
    const sm_batch *batch;
    size_t count;
} offering;

static inline sm_edge edge_of(const offering *self, size_t i)
{
    return self->batch ? sm_edge_at(self->batch, i) : self->sampling->kept.edges[i];
}

static void offer_span(void *context, size_t task)
{
    const offering self = *(const offering *)context;
    const sm_span span = sm_span_of(task, EDGES_OF_A_TASK, self.count);
    sm_candidates *lists = &self.sampling->lists;
    const sm_slot_range *slots = self.sampling->roster->table ? self.sampling->slots.data : NULL;
    double *heaviest = self.sampling->heaviest.data;
    const double usual = self.sampling->usual;
    const bool prefetches = self.sampling->vertices > VERTICES_THAT_FIT_THE_CACHE;
    for (size_t i = span.first; i < span.end; i++) {
        if (prefetches && i + PREFETCH_AHEAD < span.end) {
            const sm_edge ahead = edge_of(&self, i + PREFETCH_AHEAD);
            for (int end = 0; end < 2; end++) {
                const uint32_t vertex = end ? ahead.v : ahead.u;
                sm_prefetch(lists->least[slots ? slots[vertex].first : vertex]);
            }
        }
        const sm_edge edge = edge_of(&self, i);
        const uint32_t rank = sm_rank_of(edge.weight - usual);

        const sm_edge listed = {sm_slot_among(slots, edge.u, edge.v),
                                sm_slot_among(slots, edge.v, edge.u), edge.weight};
        if (sm_candidates_may_take(lists, SM_BEST, listed, rank)) {
            sm_raise_shared(&heaviest[edge.u], edge.weight);
            sm_raise_shared(&heaviest[edge.v], edge.weight);
            sm_candidates_offer(lists, SM_BEST, listed, rank, rank);
        }
        sm_candidates_draw(lists, listed);
    }
}

static void offer(sm_sampling *sampling, const sm_batch *batch, sm_team *team)
{
    const size_t count = batch ? batch->count : sampling->kept.count;
    sm_team_run(team, sm_task_count(count, EDGES_OF_A_TASK), offer_span,
                &(offering){sampling, batch, count});
}

static double usual_weight(const sm_edge_list *list)
{
    double weights[SAMPLE] = {0};
    for (size_t i = 0; list->count > 0 && i < SAMPLE; i++)
        weights[i] = list->edges[sm_mix(i) % list->count].weight;
    qsort(weights, SAMPLE, sizeof *weights, sm_compare_doubles);
    return weights[SAMPLE * 7 / 8];
}

sm_status sm_sampling_turn_selective(sm_sampling *sampling, sm_team *team, sm_error *error)
{
    const sm_roster *roster = sampling->roster;
    if (sampling->selective)
        return SM_OK;
    const size_t entries = sm_max(sm_min(sampling->cap.per_vertex, LONGEST_LISTS), SM_LEAST_KEEP),
                 random = sm_max(entries * 3 / 8, 1);
    sampling->selective = true;
    sampling->usual = usual_weight(&sampling->kept);
    sampling->lists = (sm_candidates){.lengths = {entries - random, random}};
    SM_TRY(grow(sampling, error));
    for (uint32_t vertex = 0; roster->table && vertex < sampling->vertices; vertex++)
        if (((const sm_slot_range *)sampling->slots.data)[vertex].count > 0)
            SM_TRY(give_slots(sampling, vertex, error));
    offer(sampling, NULL, team);
    sm_edge_list_free(&sampling->kept);
    if (!roster->table)
        sm_region_free(&sampling->slots);
    return SM_OK;
}

sm_status sm_sampling_feed(sm_sampling *sampling, const sm_batch *edges, sm_team *team,
                           sm_error *error)
{
    size_t i = 0;
    SM_TRY(grow(sampling, error));
    if (sampling->kept.count > sampling->cap.at_most)
        SM_TRY(sm_sampling_turn_selective(sampling, team, error));
    for (; i < edges->count && !sampling->selective; i++) {
        SM_TRY(meet_ends(sampling, edges->u[i], edges->v[i], error));
        SM_TRY(sm_edge_list_add(&sampling->kept, sm_edge_at(edges, i), error));
        if (sampling->kept.count > cap_of(sampling))
            SM_TRY(sm_sampling_turn_selective(sampling, team, error));
    }
    const sm_batch rest = sm_batch_slice(edges, i, edges->count - i);
    for (i = 0; sampling->roster->table && i < rest.count; i++)
        SM_TRY(meet_ends(sampling, rest.u[i], rest.v[i], error));
    offer(sampling, &rest, team);
    return SM_OK;
}

sm_status sm_sampling_list(const sm_sampling *sampling, sm_kept_graph *kept, sm_error *error)
{
    const size_t size = sampling->vertices * sizeof(double);
    *kept = (sm_kept_graph){
        .cap = sm_max(cap_of(sampling), sm_cap_edges(sampling->cap, sampling->lists.slots)),
        .selective = sampling->selective};
    if (!sampling->selective)
        return sm_edge_list_append(&kept->edges, &sampling->kept, error);
    SM_TRY(sm_region_grow(&kept->heaviest, size, "the first pass", error));
    memcpy(kept->heaviest.data, sampling->heaviest.data, size);
    return sm_candidates_collect(&sampling->lists, sampling->owners.data, sampling->cap.at_most,
                                 &kept->edges, error);
}
