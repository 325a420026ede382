/* gzip, with any number of members. zlib reads each header, which it checks the more strictly. The
 * rest goes to ISA-L, which is several times as fast, where the build has that. */
#include "io/codec.h"

#include "base/bits.h"

#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>
#ifdef SM_HAVE_ISAL
#include <isa-l/igzip_lib.h>
#endif

enum { GZIP_WRAPPER = 16 };

typedef struct gzip_state {
    z_stream zlib;
    bool between_members;
    gz_header header; /* of the current member */
    Bytef extra[6];
    bool has_content;
#ifdef SM_HAVE_ISAL
    struct inflate_state body;
#endif
} gzip_state;

static void watch_header(gzip_state *state)
{
    memset(state->extra, 0, sizeof state->extra);
    state->header = (gz_header){.extra = state->extra, .extra_max = sizeof state->extra};
    inflateGetHeader(&state->zlib, &state->header);
    state->has_content = false;
#ifdef SM_HAVE_ISAL
    isal_inflate_init(&state->body);
    state->body.crc_flag = ISAL_GZIP_NO_HDR_VER; /* which checks the CRC and the length */
#endif
}

/* BGZF, of bgzip, marks each member with the subfield BC, and ends with an empty one so that a cut
 * between members shows. Section 4.1 of the SAM specification. */
static bool lacks_end_block(const gzip_state *state)
{
    return state->has_content && memcmp(state->extra, "BC\2\0", 4) == 0;
}

static void *open_gzip(sm_error *error)
{
    gzip_state *state = sm_allocate(sizeof *state, error);
    if (state && inflateInit2(&state->zlib, GZIP_WRAPPER + MAX_WBITS) != Z_OK) {
        sm_error_set(error, SM_SYSTEM, "out of memory: about 40 KiB needed for zlib");
        free(state);
        return NULL;
    }
    if (state)
        watch_header(state);
    return state;
}

static uInt offered_by(const sm_codec_step *step)
{
    return (uInt)sm_min(step->input.size, 1024 * SM_MIB);
}

static void record(sm_codec_step *step, size_t unread, size_t room)
{
    const size_t consumed = offered_by(step) - unread;
    step->input.data += consumed;
    step->input.size -= consumed;
    step->produced = step->capacity - room;
}

static sm_status step_zlib(gzip_state *state, sm_codec_step *step, int flush, sm_error *error)
{
    z_stream *zlib = &state->zlib;
    zlib->next_in = (const Bytef *)step->input.data;
    zlib->avail_in = offered_by(step);
    zlib->next_out = (Bytef *)step->output;
    zlib->avail_out = (uInt)step->capacity;
    const int result = inflate(zlib, flush);
    record(step, zlib->avail_in, zlib->avail_out);
    state->between_members = result == Z_STREAM_END;
    if (result == Z_MEM_ERROR)
        return SM_FAIL(error, SM_SYSTEM, "out of memory: about 40 KiB needed for zlib");
    if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR)
        return SM_FAIL(error, SM_BAD_DATA, "damaged (%s)", zlib->msg ? zlib->msg : zError(result));
    return SM_OK;
}

#ifdef SM_HAVE_ISAL
static sm_status step_member(gzip_state *state, sm_codec_step *step, sm_error *error)
{
    struct inflate_state *body = &state->body;
    if (state->header.done != 1)
        return step_zlib(state, step, Z_BLOCK, error); /* which stops after the header */
    body->next_in = (uint8_t *)step->input.data;
    body->avail_in = offered_by(step);
    body->next_out = (uint8_t *)step->output;
    body->avail_out = (uint32_t)step->capacity;
    const int result = isal_inflate(body);
    /* On damaged data its counts may be out of range. */
    if (result == ISAL_DECOMP_OK && body->avail_in <= offered_by(step)) {
        record(step, body->avail_in, body->avail_out);
        state->between_members = body->block_state == ISAL_BLOCK_FINISH;
        return SM_OK;
    }
    step->produced = 0;
    return SM_FAIL(error, SM_BAD_DATA, "damaged (%s)",
                   result == ISAL_INCORRECT_CHECKSUM ? "incorrect data check or length"
                   : result == ISAL_INVALID_LOOKBACK ? "invalid distance too far back"
                   : result == ISAL_INVALID_SYMBOL   ? "invalid code"
                                                     : "invalid block");
}
#else
static sm_status step_member(gzip_state *state, sm_codec_step *step, sm_error *error)
{
    return step_zlib(state, step, Z_NO_FLUSH, error);
}
#endif

static sm_status step_gzip(void *context, sm_codec_step *step, sm_error *error)
{
    gzip_state *state = context;
    step->at_boundary = state->between_members && !lacks_end_block(state);
    if (state->between_members) {
        /* Tapes and some archivers pad with zeros, which gzip itself accepts. */
        for (; step->input.size > 0 && *step->input.data == 0; step->input.size--)
            step->input.data++;
        if (step->input.size == 0)
            return SM_OK;
        inflateReset(&state->zlib);
        watch_header(state);
    }
    const sm_status status = step_member(state, step, error);
    state->has_content |= step->produced > 0;
    step->at_boundary = state->between_members && !lacks_end_block(state);
    return status;
}

static void close_gzip(void *context)
{
    gzip_state *state = context;
    inflateEnd(&state->zlib);
    free(state);
}

const sm_codec sm_gzip = {"gzip", open_gzip, step_gzip, close_gzip};
