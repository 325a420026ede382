#include "io/codec.h"

#include "base/bits.h"
#include "base/relay.h"

#include <stdlib.h>

enum { SLOTS = 4, SLOT_SIZE = 1 << 20 };

typedef struct codec_stream {
    sm_stream stream;
    const sm_codec *codec;
    void *state;
    sm_window *input;
    const char *name;
    sm_reading *reading;
    bool at_boundary, ended;
    sm_team team; /* of the decoder and its reader alone */
    sm_relay relay;
    size_t sizes[SLOTS];
    char slots[SLOTS][SLOT_SIZE];
} codec_stream;

static sm_status fill(void *context, unsigned slot, bool *last, sm_error *error)
{
    codec_stream *self = context;
    sm_window *input = self->input;
    size_t *size = &self->sizes[slot];
    for (*size = 0; *size + SM_CODEC_LOOKAHEAD <= SLOT_SIZE && !*last;) {
        SM_TRY(sm_window_need(input, SM_CODEC_LOOKAHEAD, error));
        sm_codec_step step = {.input = {input->data, input->size},
                              .output = self->slots[slot] + *size,
                              .capacity = SLOT_SIZE - *size};
        sm_status status = self->codec->step(self->state, &step, error);
        size_t consumed = input->size - step.input.size;
        sm_window_skip(input, consumed);
        if (status != SM_OK) {
            sm_error_prefix(error, "%s: %s data near byte %" PRIu64 ": ", self->name,
                            self->codec->name, input->offset);
            return status;
        }
        *size += step.produced;
        *last = consumed == 0 && step.produced == 0;
        if (!*last)
            self->at_boundary = step.at_boundary;
    }
    if (*last && (!self->at_boundary || input->size > 0))
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: the %s data is cut off (truncated) at byte %" PRIu64, self->name,
                       self->codec->name, input->offset + input->size);
    return SM_OK;
}

static sm_status next(sm_stream *stream, sm_chunk *chunk, sm_error *error)
{
    codec_stream *self = (codec_stream *)stream;
    int slot;
    do
        SM_TRY(sm_relay_take(&self->relay, &slot, error));
    while (slot == SM_RELAY_NOT_YET);
    self->ended = slot == SM_RELAY_END || self->sizes[slot] == 0;
    *chunk = self->ended ? (sm_chunk){"", 0} : (sm_chunk){self->slots[slot], self->sizes[slot]};
    return SM_OK;
}

static void close_stream(sm_stream *stream)
{
    codec_stream *self = (codec_stream *)stream;
    if (!self->ended)
        self->reading->abandoned = true;
    sm_relay_stop(&self->relay);
    self->codec->close(self->state);
    free(self);
}

sm_status sm_codec_stream_open(sm_stream **stream, const sm_codec *codec, sm_window *input,
                               const char *name, sm_reading *reading, bool threaded,
                               sm_error *error)
{
    codec_stream *self = sm_allocate(sizeof *self, error);
    if (!self)
        return SM_SYSTEM;
    self->state = codec->open(error);
    if (!self->state) {
        free(self);
        return SM_SYSTEM;
    }
    self->stream = (sm_stream){next, .close = close_stream};
    self->codec = codec;
    self->input = input;
    self->name = name;
    self->reading = reading;
    sm_team_init(&self->team, 1, 1);
    self->relay = (sm_relay){&self->team, threaded ? SLOTS : 1, fill, .context = self};
    sm_relay_start(&self->relay);
    *stream = &self->stream;
    return SM_OK;
}
