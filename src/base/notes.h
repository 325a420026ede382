/* Notices written on any thread and delivered on the caller's. */
#ifndef SM_BASE_NOTES_H
#define SM_BASE_NOTES_H

#include "base/options.h"

#include <pthread.h>

enum { SM_NOTES_SIZE = 32768, SM_MOST_WARNINGS = 16, SM_WARNING_SIZE = 1280 };

typedef struct sm_notes {
    pthread_mutex_t lock;
    size_t used;
    uint64_t overflowed;
    char queue[SM_NOTES_SIZE]; /* a kind byte, the text and a NUL for each */

    bool strict; /* then doubts are kept, and not delivered */
    size_t doubt_count;
    char doubts[SM_MOST_WARNINGS][SM_WARNING_SIZE];
} sm_notes;

void sm_notes_init(sm_notes *notes, bool strict);
SM_PRINTF(3) void sm_note(sm_notes *notes, sm_notice kind, const char *format, ...);

/* A warning about the input. */
SM_PRINTF(2) void sm_doubt(sm_notes *notes, const char *format, ...);

/* NULL after the last. It lasts as long as the notes. */
const char *sm_notes_doubt(sm_notes *notes, size_t index);

void sm_notes_deliver(sm_notes *notes, const sm_options *options);

/* Under the option strict, the first doubt is an error. */
static inline sm_status sm_notes_enforce(sm_notes *notes, sm_error *error)
{
    const char *doubt = notes->strict ? sm_notes_doubt(notes, 0) : NULL;
    return doubt ? SM_FAIL(error, SM_BAD_DATA, "%s (an error under --strict)", doubt) : SM_OK;
}

#endif
