/* Notices written on any thread and delivered on the caller's. */
#ifndef SM_BASE_NOTES_H
#define SM_BASE_NOTES_H

#include "base/options.h"

#include <pthread.h>

enum { SM_NOTES_SIZE = 16384 };

typedef struct sm_notes {
    pthread_mutex_t lock;
    size_t used;
    uint64_t overflowed;
    char queue[SM_NOTES_SIZE]; /* a kind byte, the text and a NUL for each */
} sm_notes;

void sm_notes_init(sm_notes *notes);
SM_PRINTF(3) void sm_note(sm_notes *notes, sm_notice kind, const char *format, ...);
void sm_notes_deliver(sm_notes *notes, const sm_options *options);

#endif
