/* Bytes in chunks. Streams stack: a file, then perhaps decompression, then perhaps UTF-16. */
#ifndef SM_IO_STREAM_H
#define SM_IO_STREAM_H

#include "base/error.h"

typedef struct sm_chunk {
    const char *data;
    size_t size;
} sm_chunk;

typedef struct sm_stream sm_stream;
struct sm_stream {
    /* The next chunk, which lasts until the next call. It is empty at the end. */
    sm_status (*next)(sm_stream *stream, sm_chunk *chunk, sm_error *error);
    /* Frees this stream, but not the one that it reads. */
    void (*close)(sm_stream *stream);
    bool spares_last_chunk; /* each lasts one call longer */
};

#endif
