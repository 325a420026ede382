/* A source into a matcher. */
#include "matcher/matcher.h"

sm_status sm_matcher_drain(sm_matcher *matcher, sm_source *source, sm_error *error)
{
    sm_batch batch;
    do {
        sm_status status = sm_source_next(source, &batch, error);
        if (status != SM_OK) {
            sm_matcher_abandon(matcher);
            return status;
        }
        SM_TRY(sm_matcher_feed(matcher, &batch, sm_source_get(source, SM_SOURCE_VERTICES), error));
    } while (batch.count > 0);
    return SM_OK;
}
