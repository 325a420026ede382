/* gzip through zlib, with any number of members. */
#include "io/codec.h"

#include "base/bits.h"

#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

enum { GZIP_WRAPPER = 16 };

typedef struct gzip_state {
    z_stream zlib;
    bool between_members;
} gzip_state;

static void *open_gzip(sm_error *error)
{
    gzip_state *state = sm_allocate(sizeof *state, error);
    if (state && inflateInit2(&state->zlib, GZIP_WRAPPER + MAX_WBITS) != Z_OK) {
        sm_error_set(error, SM_SYSTEM, "out of memory: about 40 KiB needed for zlib");
        free(state);
        return NULL;
    }
    return state;
}

static sm_status step_gzip(void *context, sm_codec_step *step, sm_error *error)
{
    gzip_state *state = context;
    z_stream *zlib = &state->zlib;
    step->at_boundary = state->between_members;
    if (state->between_members) {
        /* Tapes and some archivers pad with zeros, which gzip itself accepts. */
        for (; step->input.size > 0 && *step->input.data == 0; step->input.size--)
            step->input.data++;
        if (step->input.size == 0)
            return SM_OK;
        inflateReset(zlib);
    }
    uInt offered = (uInt)sm_min(step->input.size, 1024 * SM_MIB);
    zlib->next_in = (const Bytef *)step->input.data;
    zlib->avail_in = offered;
    zlib->next_out = (Bytef *)step->output;
    zlib->avail_out = (uInt)step->capacity;
    int result = inflate(zlib, Z_NO_FLUSH);
    step->input.data += offered - zlib->avail_in;
    step->input.size -= offered - zlib->avail_in;
    step->produced = step->capacity - zlib->avail_out;
    step->at_boundary = state->between_members = result == Z_STREAM_END;
    if (result == Z_MEM_ERROR)
        return SM_FAIL(error, SM_SYSTEM, "out of memory: about 40 KiB needed for zlib");
    if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR)
        return SM_FAIL(error, SM_BAD_DATA, "damaged (%s)", zlib->msg ? zlib->msg : zError(result));
    return SM_OK;
}

static void close_gzip(void *context)
{
    gzip_state *state = context;
    inflateEnd(&state->zlib);
    free(state);
}

const sm_codec sm_gzip = {"gzip", open_gzip, step_gzip, close_gzip};
