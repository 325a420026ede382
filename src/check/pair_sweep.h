/* A certificate held against all pairs of some points. */
#ifndef SM_CHECK_PAIR_SWEEP_H
#define SM_CHECK_PAIR_SWEEP_H

#include "check/certificate_check.h"
#include "source/pairs.h"

/* Notes in the check each uncovered pair of the source's share, or of all its pairs if it has none.
 * The check has seen the source's labels. */
sm_status sm_sweep_pairs(sm_certificate_check *check, sm_source *source, sm_error *error);

#endif
