/* One input as plain bytes: the file, under whatever decompression and decoding it needs. */
#ifndef SM_IO_INPUT_H
#define SM_IO_INPUT_H

#include "io/codec.h"

enum { SM_MAX_LAYERS = 4, SM_INPUT_TAIL_SIZE = 128 };

typedef struct sm_input {
    sm_file file;
    sm_reading *reading;
    sm_window *window; /* the top layer */
    sm_window layers[SM_MAX_LAYERS];
    unsigned layer_count;
    char wrapping[64]; /* for the summary, such as ", gzip, UTF-16" */
    bool has_tail;     /* only for a seekable file that is read as it is */
    char tail[SM_INPUT_TAIL_SIZE];
} sm_input;

/* Opens the file and undoes gzip and zstd. Close it whether or not this succeeds. */
sm_status sm_input_open(sm_input *input, const char *path, sm_reading *reading, sm_error *error);

/* The same, for a regular file that is open. */
sm_status sm_input_open_descriptor(sm_input *input, int fd, const char *name, sm_reading *reading,
                                   sm_error *error);

/* A range of an open file, as it is stored. */
sm_status sm_input_open_range(sm_input *input, const sm_file *file, uint64_t offset,
                              uint64_t length, sm_reading *reading, sm_error *error);

/* A seekable file from an offset on, as it is stored. */
sm_status sm_input_open_from(sm_input *input, const char *path, uint64_t offset,
                             sm_reading *reading, sm_error *error);

/* Reads the rest of the input through a codec. */
sm_status sm_input_decode(sm_input *input, const sm_codec *codec, sm_error *error);

/* Harmless on a zeroed input. */
void sm_input_close(sm_input *input);

#endif
