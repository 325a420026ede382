#include "io/window.h"

#include "base/bits.h"

void sm_window_init(sm_window *window, sm_stream *stream)
{
    *window = (sm_window){.data = "", .stream = stream, .chunk = {"", 0}};
}

void sm_window_close(sm_window *window)
{
    sm_window_settle(window);
    if (window->stream)
        window->stream->close(window->stream);
    sm_region_free(&window->spill);
    window->stream = NULL;
}

/* Once the bytes of earlier chunks are consumed, the view can go back to the chunk itself. */
static void view_chunk_if_possible(sm_window *window)
{
    if (window->size > window->chunk_used)
        return;
    size_t start = window->chunk_used - window->size;
    window->data = window->chunk.data + start;
    window->size = window->chunk.size - start;
    window->chunk_used = window->chunk.size;
}

static sm_status move_view_to_spill(sm_window *window, size_t capacity, sm_error *error)
{
    sm_region larger = {0};
    if (capacity > window->spill.size)
        SM_TRY(sm_region_grow(&larger, capacity + capacity / 4, "a line or block", error));
    window->data =
        memmove(larger.data ? larger.data : window->spill.data, window->data, window->size);
    if (larger.data) {
        sm_region_free(&window->spill);
        window->spill = larger;
    }
    return SM_OK;
}

/* Where the stream spares the present chunk, work on that goes on while the next is taken up. */
static void settle_older_views(const sm_window *window)
{
    if (window->before_reuse && window->stream->spares_last_chunk)
        window->before_reuse(window->context, window->offset + window->size - window->chunk_used);
    else
        sm_window_settle(window);
}

static sm_status next_chunk(sm_window *window, sm_error *error)
{
    sm_chunk chunk = {"", 0};
    settle_older_views(window);
    window->chunk = chunk;
    window->chunk_used = 0;
    sm_status status = window->stream->next(window->stream, &chunk, error);
    window->failed = status != SM_OK;
    SM_TRY(status);
    window->ended = chunk.size == 0;
    if (!window->ended)
        window->chunk = chunk;
    return SM_OK;
}

sm_status sm_window_extend(sm_window *window, size_t size, sm_error *error)
{
    if (window->ended)
        return SM_OK;
    view_chunk_if_possible(window);
    if (window->size == 0) {
        SM_TRY(next_chunk(window, error));
        view_chunk_if_possible(window);
    }
    if (window->size >= size || window->ended)
        return SM_OK;
    settle_older_views(window);
    SM_TRY(move_view_to_spill(window, size, error));
    while (window->size < size && !window->ended) {
        if (window->chunk_used == window->chunk.size)
            SM_TRY(next_chunk(window, error));
        size_t count = sm_min(size - window->size, window->chunk.size - window->chunk_used);
        memcpy((char *)window->spill.data + window->size, window->chunk.data + window->chunk_used,
               count);
        window->size += count;
        window->chunk_used += count;
    }
    return SM_OK;
}
