#include "import/formats/pieces.h"

enum {
    MOST_RUNS = 64,
    PIECES_A_THREAD = 16,
    MOST_PIECES = 64,
    USUAL_ROWS = SM_STEP_EDGES * 3 / 4, /* of a piece */
    LEAST_BYTES = 4 * USUAL_ROWS,       /* the shortest row has four */
    MOST_BYTES = 1 << 19
};

typedef struct run {
    uint64_t start, end; /* offsets in the input */
    size_t rows, first_edge, first_unknown, first_idle;
    sm_dropped dropped;
} run;

typedef struct sm_piece {
    uint64_t start, end;
    size_t run_count, runs_taken;
    run runs[MOST_RUNS + 1]; /* the last has only the counts of edges and of unknown ends */
    uint32_t ends[2][SM_STEP_EDGES];
    double weights[SM_STEP_EDGES];
    uint64_t unknown_labels[2 * SM_STEP_EDGES]; /* packed, in the order of the text */
    uint32_t unknown_places[2 * SM_STEP_EDGES]; /* twice the edge, and 1 for its target */
    uint64_t idle_ends[SM_STEP_EDGES + 2 * SM_PACKED_ROOM]; /* see sm_collector_list_idle */
} piece;

typedef struct parsing {
    const sm_importer *importer;
    const sm_row_shape *shape;
    piece *pieces;
} parsing;

/* From the narrowest lane to the widest. */
static const char *read_rows(const parsing *self, const char *at, const char *limit,
                             const char *origin, sm_packed_edges *edges)
{
    const sm_row_shape *shape = self->shape;
    const sm_label_index *index = &self->importer->collector->index;
    const bool avx2 = self->importer->simd >= SM_SIMD_AVX2;
    edges->count = 0;
    if (shape->numeric && avx2)
        at = sm_read_short_rows(at, limit, shape, edges);
    if (shape->numeric)
        at = sm_read_numeric_rows(at, limit, shape, index, edges);
    if (shape->table && avx2)
        at = sm_read_short_named_rows(at, limit, shape, origin, edges);
    return shape->table ? sm_read_named_rows(at, limit, shape, origin, edges) : at;
}

/* `next` is the run after the one that is being read, and counts what the piece holds. */
static void look_up(const sm_label_index *index, const sm_packed_edges *edges, const char *origin,
                    piece *own, run *next)
{
    const uint64_t *const labels[] = {edges->u, edges->v};
    const uint64_t sides[] = {0, index->bipartite ? SM_LABEL_IS_RIGHT : 0};
    const size_t first = next->first_edge;
    bool complete = true;
    for (size_t end = 0; end < 2; end++)
        complete &= sm_label_index_find_packed(
            index, (sm_packed_labels){labels[end], edges->count, sides[end], origin},
            own->ends[end] + first);
    size_t unknown = next->first_unknown;
    for (size_t i = 0; !complete && i < edges->count; i++) {
        const uint32_t ends[] = {own->ends[0][first + i], own->ends[1][first + i]};
        if (ends[0] != SM_NO_VERTEX && ends[1] != SM_NO_VERTEX)
            continue;
        for (size_t end = 0; end < 2; end++) {
            own->unknown_labels[unknown] = labels[end][i] | sides[end];
            own->unknown_places[unknown] = (uint32_t)(2 * (first + i) + end);
            unknown += ends[end] == SM_NO_VERTEX;
        }
    }
    next->first_unknown = unknown;
    memcpy(own->weights + first, edges->weight, edges->count * sizeof(double));
    next->first_edge += edges->count;
}

static bool has_room(const run *next)
{
    return next->first_edge + SM_PACKED_EDGES <= SM_STEP_EDGES && next->first_idle <= SM_STEP_EDGES;
}

static const char *read_run(const parsing *self, const char *origin, const char *limit, piece *own)
{
    const sm_collector *collector = self->importer->collector;
    const sm_window *window = self->importer->text.window;
    run *current = &own->runs[own->run_count], *next = current + 1;
    const char *at = origin;
    *current = *next =
        (run){window->offset + (size_t)(origin - window->data), .first_edge = current->first_edge,
              .first_unknown = current->first_unknown, .first_idle = current->first_idle};
    for (size_t rows = SM_PACKED_EDGES; rows == SM_PACKED_EDGES && has_room(next);) {
        sm_packed_edges edges;
        at = read_rows(self, at, limit, origin, &edges);
        current->rows += rows = edges.count;
        next->first_idle +=
            sm_collector_list_idle(collector, &edges, origin, own->idle_ends + next->first_idle);
        sm_collector_screen(collector, &edges, origin, &current->dropped);
        look_up(&collector->index, &edges, origin, own, next);
    }
    current->end = current->start + (size_t)(at - origin);
    own->run_count += current->rows > 0;
    return at;
}

/* Or `limit`, if no line starts before. */
static const char *next_line(const char *at, const char *limit)
{
    while (at < limit && !sm_is_line_end(*at))
        at++;
    at += at < limit && at[0] == '\r' && at[1] == '\n';
    return at < limit ? at + 1 : limit;
}

static void parse_piece(void *context, size_t index)
{
    const parsing *self = context;
    const sm_window *window = self->importer->text.window;
    piece *own = &self->pieces[index];
    const char *at = window->data + (own->start - window->offset),
               *limit = window->data + (own->end - window->offset);
    own->run_count = own->runs_taken = 0;
    own->runs[0] = (run){0};
    while (at < limit && own->run_count < MOST_RUNS && has_room(&own->runs[own->run_count])) {
        at = read_run(self, at, limit, own);
        if (has_room(&own->runs[own->run_count]))
            at = next_line(at, limit);
    }
    own->end = window->offset + (size_t)(at - window->data);
}

/* Cuts up to `most` pieces from the start of the view, which end by its byte `size`. */
static size_t cut(const sm_importer *importer, size_t size, piece *pieces, size_t most)
{
    const sm_window *window = importer->text.window;
    const size_t bytes = sm_max(importer->pieces.bytes_each, LEAST_BYTES);
    size_t count = 0;
    for (size_t at = 0; at < size && count < most; count++) {
        pieces[count].start = window->offset + at;
        at = (size_t)(next_line(window->data + sm_min(at + bytes, size), window->data + size) -
                      window->data);
        pieces[count].end = window->offset + at;
    }
    return count;
}

static size_t usable_bytes(const sm_window *window)
{
    return sm_max(sm_min(window->size, SM_MAX_LINE_LENGTH), SM_LANE_SLACK) - SM_LANE_SLACK;
}

/* Piece 0 is a spare, for what another left unread. */
static sm_status parse_ahead(sm_importer *importer, const sm_row_shape *shape, sm_error *error)
{
    sm_pieces *all = &importer->pieces;
    sm_team *team = importer->input->reading->team;
    const size_t size = usable_bytes(importer->text.window), threads = sm_team_size(team);
    const size_t most = sm_min(threads > 1 ? sm_min(PIECES_A_THREAD * threads, MOST_PIECES) : 1,
                               size / LEAST_BYTES + 1);
    if (size == 0)
        return SM_OK;
    SM_TRY(sm_region_grow(&all->memory, (1 + most) * sizeof(piece), "parsing", error));
    piece *pieces = all->memory.data;
    const size_t count = cut(importer, size, pieces + 1, most);
    sm_team_run(team, count, parse_piece, &(parsing){importer, shape, pieces + 1});
    all->current = 1;
    all->end = 1 + count;
    return SM_OK;
}

/* The piece's next run if it starts here. */
static const run *run_at(piece *own, uint64_t offset)
{
    while (own->runs_taken < own->run_count && own->runs[own->runs_taken].start < offset)
        own->runs_taken++;
    const run *next = &own->runs[own->runs_taken];
    return own->runs_taken < own->run_count && next->start == offset ? next : NULL;
}

/* The piece that has read, or refused, the line at the start of the view; or NULL. */
static sm_status find_piece(sm_importer *importer, const sm_row_shape *shape, piece **found,
                            sm_error *error)
{
    sm_pieces *all = &importer->pieces;
    const sm_window *window = importer->text.window;
    piece *pieces = all->memory.data;
    while (all->current < all->end && pieces[all->current].end <= window->offset)
        all->current++;
    if (all->current == all->end)
        SM_TRY(parse_ahead(importer, shape, error));
    pieces = all->memory.data;
    *found = all->current < all->end ? &pieces[all->current] : NULL;
    if (!*found || (*found)->start <= window->offset)
        return SM_OK;
    const size_t gap = sm_min((*found)->start - window->offset, usable_bytes(window));
    if (pieces->end <= window->offset && cut(importer, gap, pieces, 1) > 0)
        parse_piece(&(parsing){importer, shape, pieces}, 0);
    *found = pieces;
    return SM_OK;
}

static sm_status number_new_labels(sm_label_index *index, piece *own, const run *taken,
                                   const char *origin, sm_error *error)
{
    for (size_t first = taken->first_unknown; first < taken[1].first_unknown;
         first += SM_LABELS_AT_ONCE) {
        const size_t count = sm_min(SM_LABELS_AT_ONCE, taken[1].first_unknown - first);
        const uint32_t *places = own->unknown_places + first;
        uint32_t vertices[SM_LABELS_AT_ONCE];
        SM_TRY(sm_label_index_intern_packed(
            index, (sm_packed_labels){own->unknown_labels + first, count, 0, origin}, vertices,
            error));
        for (size_t i = 0; i < count; i++)
            own->ends[places[i] % 2][places[i] / 2] = vertices[i];
    }
    return SM_OK;
}

static sm_status collect(sm_collector *collector, piece *own, const run *taken, const char *origin,
                         sm_error *error)
{
    const size_t first = taken->first_edge;
    SM_TRY(sm_collector_flush(collector, error));
    SM_TRY(number_new_labels(&collector->index, own, taken, origin, error));
    SM_TRY(sm_collect_idle(collector, own->idle_ends + taken->first_idle,
                           taken[1].first_idle - taken->first_idle, origin, error));
    sm_edge_buffer_append(collector->edges,
                          &(sm_batch){taken[1].first_edge - first, own->ends[0] + first,
                                      own->ends[1] + first, own->weights + first});
    collector->dropped.loops += taken->dropped.loops;
    collector->dropped.zero += taken->dropped.zero;
    collector->dropped.negative += taken->dropped.negative;
    return SM_OK;
}

sm_status sm_read_run(sm_importer *importer, sm_row_shape *shape, size_t *rows, sm_error *error)
{
    sm_text *text = &importer->text;
    sm_window *window = text->window;
    piece *own;
    *rows = 0;
    shape->may_round = importer->import->weights.may_round;
    SM_TRY(find_piece(importer, shape, &own, error));
    const run *taken = own ? run_at(own, window->offset) : NULL;
    if (!taken)
        return SM_OK;
    const size_t bytes = taken->end - taken->start;
    SM_TRY(sm_window_need(window, bytes + SM_SHORT_TEXT, error));
    *rows = taken->rows;
    text->line = text->lines_read += taken->rows;
    if (taken->rows >= SM_PACKED_EDGES)
        importer->pieces.bytes_each = sm_min(bytes * USUAL_ROWS / taken->rows, MOST_BYTES);
    const sm_status status = collect(importer->collector, own, taken, window->data, error);
    sm_window_skip(window, bytes);
    return sm_text_locate(text, status, error);
}
