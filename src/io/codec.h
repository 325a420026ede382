/* A codec turns one stream of bytes into another: gzip, zstd or UTF-16 to plain bytes. */
#ifndef SM_IO_CODEC_H
#define SM_IO_CODEC_H

#include "io/file_stream.h"
#include "io/window.h"

typedef struct sm_codec_step {
    sm_chunk input; /* the codec moves past what it consumes */
    char *output;
    size_t capacity, produced;
    bool at_boundary; /* set by the codec: the input may end here */
} sm_codec_step;

typedef struct sm_codec {
    const char *name;
    /* Returns NULL with an error. */
    void *(*open)(sm_error *error);
    /* Gets at least SM_CODEC_LOOKAHEAD bytes of input, unless it ends sooner, and of room. */
    sm_status (*step)(void *state, sm_codec_step *step, sm_error *error);
    void (*close)(void *state);
} sm_codec;

enum { SM_CODEC_LOOKAHEAD = 4 };

extern const sm_codec sm_gzip, sm_zstd, sm_utf16;

/* Decodes `input`, on a thread of its own if asked. The window must outlive the stream. */
sm_status sm_codec_stream_open(sm_stream **stream, const sm_codec *codec, sm_window *input,
                               const char *name, sm_reading *reading, bool threaded,
                               sm_error *error);

#endif
