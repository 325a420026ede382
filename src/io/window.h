/* A view of the next bytes of a stream, in one piece. It points into the stream's own chunk, and
 * copies only what straddles two chunks. */
#ifndef SM_IO_WINDOW_H
#define SM_IO_WINDOW_H

#include "base/memory.h"
#include "io/stream.h"

#include <string.h>

typedef struct sm_window {
    const char *data;
    size_t size;
    uint64_t offset; /* of `data` in the stream */
    bool failed;     /* the stream gave an error */
    bool ended;      /* nothing follows the view */

    /* Unless NULL, called before a view that started below `offset` is overwritten. */
    void (*before_reuse)(void *context, uint64_t offset);
    void *context;

    sm_stream *stream;
    sm_chunk chunk;
    size_t chunk_used; /* bytes of the chunk that have entered the view */
    sm_region spill;
} sm_window;

void sm_window_init(sm_window *window, sm_stream *stream);

/* Closes the stream too. */
void sm_window_close(sm_window *window);

sm_status sm_window_extend(sm_window *window, size_t size, sm_error *error);

/* Makes the view at least `size` bytes, or all that is left. Earlier pointers become invalid. */
static inline sm_status sm_window_need(sm_window *window, size_t size, sm_error *error)
{
    return window->size >= size ? SM_OK : sm_window_extend(window, size, error);
}

/* Waits until no other thread works on bytes that were in view. */
static inline void sm_window_settle(const sm_window *window)
{
    if (window->before_reuse)
        window->before_reuse(window->context, UINT64_MAX);
}

static inline void sm_window_skip(sm_window *window, size_t size)
{
    window->data += size;
    window->size -= size;
    window->offset += size;
}

static inline bool sm_window_starts_with(const sm_window *window, const char *bytes, size_t size)
{
    return window->size >= size && memcmp(window->data, bytes, size) == 0;
}

#endif
