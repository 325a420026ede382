#include "source/pairs.h"

#include <stdlib.h>

enum { PAIRS_OF_A_FILL = 1 << 20 };

typedef struct listing {
    sm_producer producer;
    const sm_pairs *pairs;
    sm_pairs own;          /* empty in a later pass */
    size_t place, partner; /* of the next pair */
} listing;

static sm_status fill(sm_producer *producer, sm_edge_buffer *edges, bool *last, sm_error *error)
{
    (void)error;
    listing *self = (listing *)producer;
    const sm_points *points = &self->pairs->points;
    const uint32_t *order = self->pairs->groups.order;
    const uint64_t stop = producer->facts.progress + PAIRS_OF_A_FILL;
    for (; self->place < points->count; self->place++, self->partner = 0) {
        const uint32_t u = order[self->place];
        const sm_group others = sm_partners_of(&self->pairs->groups, points, u);
        self->partner = sm_max(self->partner, sm_max(others.first, self->place + 1));
        for (; self->partner < others.end; self->partner++, producer->facts.progress++) {
            if (edges->count == SM_BUFFER_EDGES || producer->facts.progress == stop)
                return SM_OK;
            const uint32_t v = order[self->partner];
            edges->u[edges->count] = u;
            edges->v[edges->count] = v;
            const bool is_edge = sm_is_edge(points, u, v, &edges->weight[edges->count]);
            edges->count += is_edge;
        }
    }
    *last = true;
    return SM_OK;
}

static void close_listing(sm_producer *producer)
{
    listing *self = (listing *)producer;
    sm_points_free(&self->own.points);
    sm_groups_free(&self->own.groups);
    sm_features_free(&self->own.features);
    free(self);
}

static sm_status repeat(sm_producer *producer, const sm_options *options, sm_source **again,
                        sm_error *error);

static void begin(listing *self, sm_source *source, const sm_pairs *pairs)
{
    const sm_file_header header = {.bipartite = pairs->points.right != NULL, .any_sign = true};
    self->pairs = pairs;
    self->producer = (sm_producer){fill,
                                   close_listing,
                                   {header, .vertices = pairs->points.count, .repeatable = true},
                                   SM_PHASE_GENERATING,
                                   pairs->groups.pairs,
                                   .repeat = repeat};
    source->producer = &self->producer;
    source->facts = self->producer.facts;
}

static sm_status repeat(sm_producer *producer, const sm_options *options, sm_source **again,
                        sm_error *error)
{
    *again = NULL;
    listing *self = sm_allocate(sizeof *self, error);
    if (!self || sm_source_new(again, options, error) != SM_OK) {
        free(self);
        return SM_SYSTEM;
    }
    begin(self, *again, ((listing *)producer)->pairs);
    return SM_OK;
}

sm_status sm_source_add_pairs(sm_source *source, sm_points *points, sm_error *error)
{
    listing *self = sm_allocate(sizeof *self, error);
    if (!self) {
        sm_points_free(points);
        return SM_SYSTEM;
    }
    self->own.points = *points;
    *points = (sm_points){0};
    const sm_status status = sm_groups_init(&self->own.groups, &self->own.points, error);
    begin(self, source, &self->own);
    source->pairs = &self->own;
    return status;
}
