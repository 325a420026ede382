#include "import/formats/pieces.h"

#include "import/formats/piece.h"
#include "labels/array_entries.h"

enum {
    PIECES_A_THREAD = 16,
    MOST_PIECES = 64,
    USUAL_ROWS = SM_STEP_EDGES * 3 / 4, /* of a piece */
    LEAST_BYTES = 4 * USUAL_ROWS,       /* the shortest row has four */
    MOST_BYTES = 1 << 19
};

static sm_team *team_of(const sm_importer *importer)
{
    return importer->input->reading->team;
}

/* Cuts up to `most` pieces from the start of the view, which end by its byte `size`. */
static size_t cut(const sm_importer *importer, const sm_row_shape *shape, size_t size,
                  sm_piece *pieces, size_t most)
{
    const sm_window *window = importer->text.window;
    const size_t bytes = sm_max(importer->pieces.bytes_each, LEAST_BYTES);
    size_t count = 0;
    for (size_t at = 0; at < size && count < most; count++) {
        sm_piece *own = &pieces[count];
        own->importer = importer;
        own->shape = *shape;
        own->text = window->data + at;
        own->start = window->offset + at;
        at = (size_t)(sm_next_line(window->data + sm_min(at + bytes, size), window->data + size) -
                      window->data);
        own->end = window->offset + at;
    }
    return count;
}

/* Until the pieces before this one are read. */
static void wait_for(sm_importer *importer, size_t end)
{
    sm_pieces *all = &importer->pieces;
    for (; all->ready < end; all->ready++)
        sm_team_join(team_of(importer), &((sm_piece *)all->memory.data)[all->ready].job);
}

static void wait_for_all(sm_importer *importer)
{
    wait_for(importer, importer->pieces.end);
}

void sm_pieces_free(sm_importer *importer)
{
    wait_for_all(importer);
    sm_early_faults_wait(&importer->pieces.faults, team_of(importer));
    sm_region_free(&importer->pieces.memory);
}

static size_t usable_bytes(const sm_window *window)
{
    return sm_max(sm_min(window->size, SM_MAX_LINE_LENGTH), SM_LANE_SLACK) - SM_LANE_SLACK;
}

/* Piece 0 is a spare, for what another left unread. */
static sm_status parse_ahead(sm_importer *importer, const sm_row_shape *shape, sm_error *error)
{
    sm_pieces *all = &importer->pieces;
    sm_team *team = team_of(importer);
    const size_t size = usable_bytes(importer->text.window), threads = sm_team_size(team);
    const size_t most = sm_min(threads > 1 ? sm_min(PIECES_A_THREAD * threads, MOST_PIECES) : 1,
                               size / LEAST_BYTES + 1);
    if (size == 0)
        return SM_OK;
    importer->collector->index.simd = sm_label_index_simd(importer->simd);
    if (all->memory.size < (1 + most) * sizeof(sm_piece)) {
        sm_region_free(&all->memory);
        SM_TRY(sm_region_grow(&all->memory, (1 + most) * sizeof(sm_piece), "parsing", error));
        sm_region_use_small_pages(&all->memory);
    }
    sm_piece *pieces = all->memory.data;
    /* The index takes its form from the first labels, and is slow to search until then. */
    const size_t count =
        cut(importer, shape, size, pieces + 1, sm_min(most, threads + all->parsed / 4));
    all->parsed += count;
    all->current = 1;
    all->end = 1 + count;
    all->ready = count > 1 ? 1 : all->end;
    if (count == 1)
        sm_read_piece(pieces + 1, 0);
    for (size_t i = all->ready; i < all->end; i++) {
        pieces[i].job = (sm_job){sm_read_piece, pieces + i, .count = 1};
        sm_team_post(team, &pieces[i].job);
    }
    return SM_OK;
}

/* The piece's next run if it starts here. */
static const sm_run *run_at(sm_piece *own, uint64_t offset)
{
    while (own->runs_taken < own->run_count && own->runs[own->runs_taken].start < offset)
        own->runs_taken++;
    const sm_run *next = &own->runs[own->runs_taken];
    return own->runs_taken < own->run_count && next->start == offset ? next : NULL;
}

/* The piece that has read, or refused, the line at the start of the view; or NULL. */
static sm_status find_piece(sm_importer *importer, const sm_row_shape *shape, sm_piece **found,
                            sm_error *error)
{
    sm_pieces *all = &importer->pieces;
    const sm_window *window = importer->text.window;
    sm_piece *pieces = all->memory.data;
    for (; all->current < all->end; all->current++) {
        wait_for(importer, all->current + 1);
        if (pieces[all->current].end > window->offset)
            break;
    }
    if (all->current == all->end)
        SM_TRY(parse_ahead(importer, shape, error));
    wait_for(importer, sm_min(all->current + 1, all->end));
    pieces = all->memory.data;
    *found = all->current < all->end ? &pieces[all->current] : NULL;
    if (!*found || (*found)->start <= window->offset)
        return SM_OK;
    const size_t gap = sm_min((*found)->start - window->offset, usable_bytes(window));
    if (pieces->end <= window->offset && cut(importer, shape, gap, pieces, 1) > 0)
        sm_read_piece(pieces, 0);
    *found = pieces;
    return SM_OK;
}

static sm_status number_new_labels(sm_label_index *index, sm_piece *own, const sm_run *taken,
                                   const char *origin, sm_error *error)
{
    const size_t first = taken->first_unknown, count = taken[1].first_unknown - first;
    uint32_t vertices[2 * SM_STEP_EDGES];
    SM_TRY(sm_label_index_intern_located(
        index, (sm_packed_labels){own->unknown_labels + first, count, 0, origin},
        own->unknown_entries + first, own->rebuilds, vertices, error));
    for (size_t i = 0; i < count; i++)
        own->ends[own->unknown_places[first + i]] = vertices[i];
    return SM_OK;
}

/* True if collecting the run only fills in entries of the index's arrays. */
static bool disturbs_no_reader(const sm_collector *collector, const sm_piece *own,
                               const sm_run *taken)
{
    bool hashed = false;
    for (size_t i = taken->first_unknown; i < taken[1].first_unknown; i++)
        hashed |= own->unknown_entries[i] == &sm_no_entry;
    return !hashed && own->rebuilds == collector->index.rebuilds && collector->waiting_count == 0 &&
           taken[1].first_idle == taken->first_idle;
}

static sm_status collect(sm_collector *collector, sm_piece *own, const sm_run *taken,
                         const char *origin, sm_error *error)
{
    const size_t first = taken->first_edge;
    SM_TRY(sm_collector_flush(collector, error));
    SM_TRY(number_new_labels(&collector->index, own, taken, origin, error));
    SM_TRY(sm_collect_idle(collector, own->idle_ends + taken->first_idle,
                           taken[1].first_idle - taken->first_idle, origin, error));
    sm_edge_buffer_append(collector->edges,
                          &(sm_batch){taken[1].first_edge - first, own->ends + first,
                                      own->ends + SM_STEP_EDGES + first, own->weights + first});
    collector->dropped.loops += taken->dropped.loops;
    collector->dropped.zero += taken->dropped.zero;
    collector->dropped.negative += taken->dropped.negative;
    return SM_OK;
}

sm_status sm_read_run(sm_importer *importer, sm_row_shape *shape, size_t *rows, sm_error *error)
{
    sm_text *text = &importer->text;
    sm_window *window = text->window;
    sm_piece *own;
    *rows = 0;
    shape->may_round = importer->import->weights.may_round;
    SM_TRY(find_piece(importer, shape, &own, error));
    const sm_run *taken = own ? run_at(own, window->offset) : NULL;
    if (!taken || !disturbs_no_reader(importer->collector, own, taken))
        wait_for_all(importer);
    if (!taken)
        return SM_OK;
    const size_t bytes = taken->end - taken->start;
    SM_TRY(sm_window_need(window, bytes + SM_SHORT_TEXT, error));
    sm_early_faults_start(&importer->pieces.faults, importer->collector->index.labels,
                          team_of(importer));
    *rows = taken->rows;
    text->line = text->lines_read += taken->rows;
    if (taken->rows >= SM_PACKED_EDGES)
        importer->pieces.bytes_each = sm_min(bytes * USUAL_ROWS / taken->rows, MOST_BYTES);
    const sm_status status = collect(importer->collector, own, taken, window->data, error);
    sm_window_skip(window, bytes);
    return sm_text_locate(text, status, error);
}
