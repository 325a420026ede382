/* The matcher's entrance for edges that are known to be usable. */
#ifndef SM_MATCHER_MATCHER_H
#define SM_MATCHER_MATCHER_H

#include "base/error.h"

#include <shadowmatch/matcher.h>

/* No loops, positive and finite weights, and every vertex below `vertices`. */
sm_status sm_matcher_feed(sm_matcher *matcher, const sm_batch *batch, uint64_t vertices,
                          sm_error *error);

/* Makes every further call fail, so that a broken stream never yields a result. */
void sm_matcher_abandon(sm_matcher *matcher);

#endif
