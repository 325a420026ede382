#include "import/formats/piece.h"

#include "labels/array_entries.h"

/* Rows on their way through the index. */
typedef struct batch {
    sm_packed_edges edges;
    const uint32_t *entries[2 * SM_PACKED_EDGES]; /* of the sources, and then of the targets */
    bool in_arrays[2];
} batch;

/* From the narrowest lane to the widest. The entries of the `last` rows are fetched meanwhile. */
static const char *read_rows(const sm_piece *self, const char *at, const char *limit,
                             const char *origin, const batch *last, sm_packed_edges *edges)
{
    const sm_row_shape *shape = &self->shape;
    const sm_label_index *index = &self->importer->collector->index;
    const bool avx2 = self->importer->simd >= SM_SIMD_AVX2;
    const uint32_t *const *expected = last ? last->entries : NULL;
    edges->count = 0;
    if (self->importer->has_vbmi2)
        at = sm_read_regular_rows(at, limit, shape, origin, expected, edges);
    if (edges->count == SM_PACKED_EDGES)
        return at;
    if (shape->numeric && avx2)
        at = sm_read_short_rows(at, limit, shape, expected, edges);
    if (shape->numeric) {
        const size_t first = edges->count;
        at = sm_read_numeric_rows(at, limit, shape, index, edges);
        if (expected)
            sm_prefetch_entries(expected + 2 * first, 2 * (edges->count - first));
    }
    if (shape->table && avx2)
        at = sm_read_short_named_rows(at, limit, shape, origin, expected, edges);
    if (expected)
        sm_prefetch_entries(expected + 2 * edges->count, 2 * (SM_PACKED_EDGES - edges->count));
    return shape->table ? sm_read_named_rows(at, limit, shape, origin, edges) : at;
}

static sm_packed_labels labels_of(const sm_label_index *index, const batch *rows, size_t end,
                                  const char *origin)
{
    return (sm_packed_labels){end ? rows->edges.v : rows->edges.u, rows->edges.count,
                              end && index->bipartite ? SM_LABEL_IS_RIGHT : 0, origin};
}

static void locate(const sm_label_index *index, batch *rows, const char *origin)
{
    for (size_t end = 0; end < 2; end++)
        rows->in_arrays[end] = sm_locate_in_arrays(index, labels_of(index, rows, end, origin),
                                                   rows->entries + end * SM_PACKED_EDGES);
}

/* True if all are known. `ends` lie as in a piece. */
static bool find(const sm_label_index *index, const batch *rows, const char *origin, uint32_t *ends)
{
    bool known = true;
    for (size_t end = 0; end < 2; end++)
        known &= sm_label_index_find_located(index, labels_of(index, rows, end, origin),
                                             rows->entries + end * SM_PACKED_EDGES,
                                             rows->in_arrays[end], ends + end * SM_STEP_EDGES);
    return known;
}

/* What is always inlined here is written for the compiler to vectorise. */
SM_ALWAYS_INLINE bool share_entries(const batch *rows)
{
    uintptr_t signs = 0;
    for (size_t i = 0; i < rows->edges.count; i++)
        signs |= ((uintptr_t)rows->entries[i] ^ (uintptr_t)rows->entries[SM_PACKED_EDGES + i]) - 1;
    return signs >> 63;
}

/* The ends of a loop were sought in one place, and have one vertex unless it was numbered between
 * the two look-ups. */
SM_ALWAYS_INLINE bool have_loop(const batch *rows, const char *origin, const uint32_t *ends)
{
    const sm_packed_edges *edges = &rows->edges;
    if (!share_entries(rows))
        return false;
    uint16_t suspects[SM_PACKED_EDGES] = {0};
    size_t count = 0;
    for (size_t i = 0; i < edges->count; i++) {
        suspects[count] = (uint16_t)i;
        count += (ends[i] == ends[SM_STEP_EDGES + i]) | (ends[i] == SM_NO_VERTEX);
    }
    for (size_t i = 0; i < count; i++)
        if (sm_packed_equal(edges->u[suspects[i]], edges->v[suspects[i]], origin))
            return true;
    return false;
}

/* A bit for each new end of up to 32 edges, in the order of the text. */
SM_ALWAYS_INLINE uint64_t mark_unknown(const uint32_t *u, const uint32_t *v, size_t count)
{
    uint64_t bits = 0;
    for (uint64_t i = 0; i < count; i++)
        bits |= (uint64_t)((u[i] == SM_NO_VERTEX) + 2U * (v[i] == SM_NO_VERTEX)) << 2 * i;
    return bits;
}

SM_ALWAYS_INLINE void list_unknown(const batch *rows, uint64_t side, sm_piece *own, sm_run *next)
{
    const uint64_t *const labels[] = {rows->edges.u, rows->edges.v};
    const size_t count = rows->edges.count, first_edge = next->first_edge;
    const uint32_t *u = own->ends + first_edge, *v = u + SM_STEP_EDGES;
    size_t unknown = next->first_unknown;
    for (size_t first = 0; first < count; first += 32)
        for (uint64_t bits = mark_unknown(u + first, v + first, sm_min(count - first, 32)); bits;
             bits &= bits - 1, unknown++) {
            const size_t bit = (size_t)__builtin_ctzll(bits), i = first + bit / 2, end = bit % 2;
            own->unknown_labels[unknown] = labels[end][i] | end * side;
            own->unknown_entries[unknown] = rows->entries[end * SM_PACKED_EDGES + i];
            own->unknown_places[unknown] = (uint16_t)(end * SM_STEP_EDGES + first_edge + i);
        }
    next->first_unknown = unknown;
}

/* Adds the rows to the run that is being read. The one after it counts what the piece holds.
 * Loops are rare, and show more cheaply in vertices than in labels, so it first hopes for none. */
SM_ALWAYS_INLINE void add_rows(sm_piece *own, batch *rows, const char *origin)
{
    const sm_collector *collector = own->importer->collector;
    const sm_label_index *index = &collector->index;
    sm_packed_edges *edges = &rows->edges;
    sm_run *current = &own->runs[own->run_count], *next = current + 1;
    uint32_t *ends = own->ends + next->first_edge;
    const bool hopeful =
        current->dropped.loops == 0 && sm_collector_keeps_weights(collector, edges);
    bool known = hopeful && find(index, rows, origin, ends);
    if (!hopeful || (!index->bipartite && have_loop(rows, origin, ends))) {
        const size_t count = edges->count;
        next->first_idle +=
            sm_collector_list_idle(collector, edges, origin, own->idle_ends + next->first_idle);
        sm_collector_screen(collector, edges, origin, &current->dropped);
        if (edges->count < count)
            locate(index, rows, origin);
        known = find(index, rows, origin, ends);
    }
    if (!known)
        list_unknown(rows, labels_of(index, rows, 1, origin).side, own, next);
    memcpy(own->weights + next->first_edge, edges->weight, edges->count * sizeof(double));
    next->first_edge += edges->count;
}

#ifdef __x86_64__
SM_AVX2 static void add_rows_avx2(sm_piece *own, batch *rows, const char *origin)
{
    add_rows(own, rows, origin);
}

SM_VBMI2 static void add_rows_avx512(sm_piece *own, batch *rows, const char *origin)
{
    add_rows(own, rows, origin);
}
#endif

static void take_rows(sm_piece *own, batch *rows, const char *origin)
{
    own->runs[own->run_count].rows += rows->edges.count;
#ifdef __x86_64__
    if (own->importer->simd >= SM_SIMD_AVX2) {
        (own->importer->has_vbmi2 ? add_rows_avx512 : add_rows_avx2)(own, rows, origin);
        return;
    }
#endif
    add_rows(own, rows, origin);
}

/* For so many more batches. */
static bool has_room(const sm_run *next, size_t batches)
{
    return next->first_edge + batches * SM_PACKED_EDGES <= SM_STEP_EDGES &&
           next->first_idle + batches * 2 * SM_PACKED_EDGES <=
               SM_COUNT_OF(((sm_piece *)0)->idle_ends);
}

/* A batch is looked up only after the next has been read, so that its misses pass meanwhile. Sets
 * `refused` if it stops at a line that no lane takes. */
static const char *read_run(sm_piece *own, const char *origin, const char *limit, bool *refused)
{
    const sm_label_index *index = &own->importer->collector->index;
    sm_run *current = &own->runs[own->run_count], *next = current + 1;
    const char *at = origin;
    *current = *next =
        (sm_run){own->start + (size_t)(origin - own->text), .first_edge = current->first_edge,
                 .first_unknown = current->first_unknown, .first_idle = current->first_idle};
    batch batches[2], *last = NULL;
    do {
        batch *rows = &batches[last == batches];
        at = read_rows(own, at, limit, origin, last, &rows->edges);
        if (last)
            take_rows(own, last, origin);
        locate(index, last = rows, origin);
        *refused = rows->edges.count < SM_PACKED_EDGES;
    } while (!*refused && has_room(next, 2));
    for (size_t end = 0; end < 2; end++)
        sm_prefetch_entries(last->entries + end * SM_PACKED_EDGES, last->edges.count);
    take_rows(own, last, origin);
    current->end = current->start + (size_t)(at - origin);
    own->run_count += current->rows > 0;
    return at;
}

void sm_read_piece(void *piece, size_t task)
{
    (void)task;
    sm_piece *own = piece;
    const char *at = own->text, *limit = at + (own->end - own->start);
    own->run_count = own->runs_taken = 0;
    own->runs[0] = (sm_run){0};
    own->rebuilds = own->importer->collector->index.rebuilds;
    while (at < limit && own->run_count < SM_MOST_RUNS && has_room(&own->runs[own->run_count], 1)) {
        bool refused;
        at = read_run(own, at, limit, &refused);
        at = refused ? sm_next_line(at, limit) : at;
    }
    own->end = own->start + (size_t)(at - own->text);
}
