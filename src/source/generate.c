/* The producer for random graphs. Integer arithmetic alone decides the edges. */
#include "base/bits.h"
#include "source/source.h"

#include <stdlib.h>

/* R-MAT descends three levels of the adjacency matrix for each 16 random bits. */
enum { LEVELS_PER_DRAW = 3, DRAWS = 1 << 16 };

typedef struct generator {
    sm_producer producer;
    bool rmat;
    uint64_t seed, state, vertices;
    unsigned levels;
    uint8_t cells[DRAWS]; /* the row in the high nibble and the column in the low one */
} generator;

static void tabulate_cells(generator *self)
{
    static const uint64_t percent[2][2] = {{57, 19}, {19, 5}}; /* as in Graph500 */
    uint64_t millionths = 0;
    for (unsigned cell = 0, draw = 0; cell < 64; cell++) {
        unsigned row = cell / 8, column = cell % 8;
        uint64_t share = 1;
        for (unsigned level = 0; level < LEVELS_PER_DRAW; level++)
            share *= percent[row >> level & 1][column >> level & 1];
        for (millionths += share; draw < millionths * DRAWS / 1000000; draw++)
            self->cells[draw] = (uint8_t)(row << 4 | column);
    }
}

/* A bijection on `levels` bits. Without it the hubs would sit together in the cache. */
static uint64_t scatter(uint64_t vertex, unsigned levels)
{
    uint64_t mask = ((uint64_t)1 << levels) - 1;
    vertex = (vertex & mask) * 0x9E3779B1U & mask;
    return (vertex ^ vertex >> (levels + 1) / 2) * 0x85EBCA6BU & mask;
}

static void draw_rmat(const generator *self, uint64_t *state, uint64_t *u, uint64_t *v)
{
    uint64_t row = 0, column = 0, bits = 0;
    for (unsigned draw = 0; draw * LEVELS_PER_DRAW < self->levels; draw++, bits >>= 16) {
        if (draw % 4 == 0)
            bits = sm_random(state);
        row = row << LEVELS_PER_DRAW | self->cells[bits % DRAWS] >> 4;
        column = column << LEVELS_PER_DRAW | (self->cells[bits % DRAWS] & 15U);
    }
    *u = scatter(row, self->levels);
    *v = scatter(column, self->levels);
}

static uint64_t draw_below(uint64_t *state, uint64_t bound)
{
    return (uint64_t)((sm_uint128)sm_random(state) * bound >> 64);
}

static sm_status fill(sm_producer *producer, sm_edge_buffer *edges, bool *last, sm_error *error)
{
    (void)error;
    generator *self = (generator *)producer;
    const size_t count = sm_min(SM_BUFFER_EDGES, producer->total - producer->facts.progress);
    const uint64_t vertices = self->vertices;
    uint64_t state = self->state, u, v;
    for (size_t i = 0; i < count;) {
        if (self->rmat) {
            draw_rmat(self, &state, &u, &v);
        } else {
            u = draw_below(&state, vertices);
            v = draw_below(&state, vertices);
        }
        if (u == v || u >= vertices || v >= vertices)
            continue;
        edges->u[i] = (uint32_t)u;
        edges->v[i] = (uint32_t)v;
        edges->weight[i++] = (double)(int64_t)((sm_random(&state) >> 40) + 1) * 0x1p-24;
    }
    self->state = state;
    edges->count = count;
    producer->facts.progress += count;
    *last = producer->facts.progress == producer->total;
    return SM_OK;
}

static sm_status repeat(sm_producer *producer, const sm_options *options, sm_source **again,
                        sm_error *error)
{
    const generator *self = (generator *)producer;
    return sm_source_generate(again, self->rmat ? "rmat" : "uniform", self->vertices,
                              producer->total, self->seed, options, error);
}

static void close_generator(sm_producer *producer)
{
    free(producer);
}

sm_status sm_source_generate(sm_source **source, const char *model, uint64_t vertices,
                             uint64_t edges, uint64_t seed, const sm_options *options,
                             sm_error *error)
{
    *source = NULL;
    bool rmat = strcmp(model, "rmat") == 0;
    if (!rmat && strcmp(model, "uniform") != 0)
        return SM_FAIL(error, SM_BAD_USAGE, "model \"%s\" is not one of: uniform, rmat", model);
    if (vertices < 2 || vertices > SM_MAX_VERTICES)
        return SM_FAIL(error, SM_BAD_USAGE, "the number of vertices must be from 2 to %" PRIu32,
                       SM_MAX_VERTICES);
    generator *self = sm_allocate(sizeof *self, error);
    if (!self || sm_source_new(source, options, error) != SM_OK) {
        free(self);
        return SM_SYSTEM;
    }
    sm_file_header header = {.numbered = true, .vertices = vertices, .edges = edges};
    self->producer = (sm_producer){fill,
                                   close_generator,
                                   {header, .vertices = vertices, .repeatable = true},
                                   SM_PHASE_GENERATING,
                                   edges,
                                   .repeat = repeat};
    self->rmat = rmat;
    self->seed = seed;
    self->state = sm_mix(seed);
    self->vertices = vertices;
    self->levels = sm_bit_length(vertices - 1);
    tabulate_cells(self);
    (*source)->producer = &self->producer;
    return SM_OK;
}
