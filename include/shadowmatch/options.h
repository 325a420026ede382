/* Settings and callbacks. Options are set by name, so new ones never change the ABI. */
#ifndef SHADOWMATCH_OPTIONS_H
#define SHADOWMATCH_OPTIONS_H

#include <shadowmatch/core.h>

typedef struct sm_options sm_options;

/* Makes a set of options at their defaults. */
SM_API sm_status sm_options_new(sm_options **options, sm_error *error);
SM_API void sm_options_free(sm_options *options);

/* Sets one option. Names and values are those of the command line without the dashes, as in
 * ("k", "2") or ("buffer-size", "8M"); a switch takes "yes" or "no". An unknown name or a bad
 * value gives SM_BAD_USAGE and changes nothing. Each value of "missing", "within" and "caliper"
 * adds to those before. "points" sets "minimize" and "signed" too. */
SM_API sm_status sm_options_set(sm_options *options, const char *name, const char *value,
                                sm_error *error);

/* Reads a count as options spell it: digits, then perhaps K, M, G or T for a power of 1024. */
SM_API bool sm_parse_count(const char *text, uint64_t *count);

/* The default of the option threads: the cores that this thread may run on, or the cgroup's quota
 * of processor time if that is less. */
SM_API unsigned sm_default_threads(void);

typedef enum sm_phase {
    SM_PHASE_READING,    /* counted in bytes of input */
    SM_PHASE_GENERATING, /* counted in edges */
    SM_PHASE_REFINING,   /* counted in steps of no fixed size */
    SM_PHASE_VERIFYING,  /* counted in pairs of points */
    SM_PHASE_MERGING     /* counted in rows, of which some may have been merged already */
} sm_phase;

/* Called often, on the thread that called the library, also while a pipe is idle. `total` is 0
 * when unknown. Return false to cancel: the running call then gives SM_CANCELLED. */
typedef bool (*sm_progress_fn)(void *context, sm_phase phase, uint64_t done, uint64_t total);
SM_API void sm_options_on_progress(sm_options *options, sm_progress_fn callback, void *context);

typedef enum sm_notice {
    SM_NOTICE_UNDERSTOOD, /* how an input was read: format, columns, a title passed over */
    SM_NOTICE_WARNING,    /* something worth a look that did not stop the run */
    SM_NOTICE_DAMAGE,     /* one fault found by sm_verify */
    SM_NOTICE_PASS /* where a matcher with a goal stands after a pass, or that it keeps more */
} sm_notice;

/* Called on the thread that called the library. The text is safe to print and lasts for the
 * call. Ignore kinds that you do not know. */
typedef void (*sm_notice_fn)(void *context, sm_notice kind, const char *text);
SM_API void sm_options_on_notice(sm_options *options, sm_notice_fn callback, void *context);

#endif
