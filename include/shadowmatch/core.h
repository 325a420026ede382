/* Status codes, errors and edges. The structs here never change. */
#ifndef SHADOWMATCH_CORE_H
#define SHADOWMATCH_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define SM_API extern "C" __attribute__((visibility("default")))
#else
#define SM_API __attribute__((visibility("default")))
#endif

/* Vertices are numbered from 0 to SM_MAX_VERTICES - 1. */
#define SM_MAX_VERTICES UINT32_MAX

typedef enum sm_status {
    SM_OK = 0,
    SM_BAD_DATA = 1,  /* an unreadable line, a damaged file, a failed verification */
    SM_BAD_USAGE = 2, /* an invalid option or call */
    SM_SYSTEM = 3,    /* a missing file, an I/O error, a full disk, no memory */
    SM_CANCELLED = 4  /* the progress callback asked to stop */
} sm_status;

/* Owned by the caller. The message names the place and the cause, in one line of valid UTF-8
 * without control characters. */
typedef struct sm_error {
    sm_status status;
    char message[2044];
} sm_error;

typedef struct sm_edge {
    uint32_t u, v;
    double weight;
} sm_edge;

/* Edge i joins u[i] and v[i]. Sources give batches and matchers take them. */
typedef struct sm_batch {
    size_t count;
    const uint32_t *u, *v;
    const double *weight;
} sm_batch;

/* The library's version, such as "1.0.0". */
SM_API const char *sm_version(void);

/* Copies `length` bytes of text to `out` with control characters and invalid UTF-8 written as
 * \xNN, so that it is safe on a terminal. Cuts it to fit `capacity`, which must be at least 1, and
 * ends it with a NUL. Returns the length written; 4 * length + 1 bytes always suffice. */
SM_API size_t sm_printable(char *out, size_t capacity, const char *text, size_t length);

/* Writes the shortest decimal that reads back as the finite `value`, in any locale, and a NUL.
 * Returns its length. */
#define SM_NUMBER_SIZE 32
SM_API size_t sm_format_number(char out[SM_NUMBER_SIZE], double value);

#endif
