/* Which ranges of which edge file a source, a matcher or a verifier has taken in, so that none is
 * left out or counted twice. */
#ifndef SM_SOURCE_COVERAGE_H
#define SM_SOURCE_COVERAGE_H

#include "base/error.h"

/* All zeros for edges that are not of a range. */
typedef struct sm_coverage {
    uint64_t checksum; /* of the file */
    uint64_t first, end, parts;
} sm_coverage;

static inline bool sm_coverage_is_whole(sm_coverage coverage)
{
    return coverage.first == 0 && coverage.end == coverage.parts;
}

static inline sm_status sm_coverage_require_whole(sm_coverage coverage, sm_error *error)
{
    if (sm_coverage_is_whole(coverage))
        return SM_OK;
    return SM_FAIL(error, SM_BAD_USAGE,
                   "only ranges %" PRIu64 " to %" PRIu64 " of %" PRIu64 " have been merged",
                   coverage.first, coverage.end - 1, coverage.parts);
}

static inline sm_status sm_coverage_require_alike(sm_coverage own, sm_coverage other,
                                                  sm_error *error)
{
    if (other.parts != own.parts)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "the file was cut into %" PRIu64 " ranges here, and into %" PRIu64
                       " by another process",
                       own.parts, other.parts);
    if (other.checksum != own.checksum)
        return SM_FAIL(error, SM_BAD_DATA,
                       "range %" PRIu64 " is of another file than range %" PRIu64
                       ", or of points under other options: its checksum is %016" PRIx64
                       ", not %016" PRIx64,
                       other.first, own.first, other.checksum, own.checksum);
    return SM_OK;
}

static inline sm_status sm_coverage_extend(sm_coverage *own, sm_coverage next, sm_error *error)
{
    SM_TRY(sm_coverage_require_alike(*own, next, error));
    if (next.first != own->end)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "ranges are merged in order, and %" PRIu64 " does not follow %" PRIu64,
                       next.first, own->end - 1);
    own->end = next.end;
    return SM_OK;
}

#endif
