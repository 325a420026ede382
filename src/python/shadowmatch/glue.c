/* The two things that would be slow or unsafe through ctypes: a progress callback, which would take
 * the GIL for each batch, and a call for each label. It uses the public API alone. */
#include <shadowmatch/shadowmatch.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* As Watch in _native.py, which polls it. */
typedef struct watch {
    _Atomic uint64_t cancelled, phase, done, total;
} watch;

SM_API void sm_python_watch(sm_options *options, watch *polled);

/* Gives each vertex its number, or else -1 and its text in `texts`, which end with NULs. Returns
 * how many vertices it had room for; one always fits 64 KiB. */
SM_API size_t sm_python_labels(sm_source *source, const uint32_t *vertices, size_t count,
                               int64_t *numbers, bool *right, char *texts, size_t *size);

static bool note_progress(void *context, sm_phase phase, uint64_t done, uint64_t total)
{
    watch *polled = context;
    polled->phase = phase;
    polled->done = done;
    polled->total = total;
    return !polled->cancelled;
}

void sm_python_watch(sm_options *options, watch *polled)
{
    sm_options_on_progress(options, note_progress, polled);
}

static int64_t plain_number(const char *label)
{
    if (label[strspn(label, "0123456789")] || (label[0] == '0' && label[1]))
        return -1;
    errno = 0;
    const int64_t number = strtoll(label, NULL, 10);
    return errno ? -1 : number;
}

size_t sm_python_labels(sm_source *source, const uint32_t *vertices, size_t count, int64_t *numbers,
                        bool *right, char *texts, size_t *size)
{
    size_t used = 0, done = 0;
    for (; done < count; done++) {
        right[done] = sm_source_is_target(source, vertices[done]);
        const char *label = sm_source_label(source, vertices[done]);
        numbers[done] = plain_number(label);
        const size_t bytes = numbers[done] < 0 ? strlen(label) + 1 : 0;
        if (used + bytes > *size)
            break;
        memcpy(texts + used, label, bytes);
        used += bytes;
    }
    *size = used;
    return done;
}
