/* A source of all pairs of some points. */
#ifndef SM_SOURCE_PAIRS_H
#define SM_SOURCE_PAIRS_H

#include "points/features.h"
#include "points/groups.h"
#include "source/coverage.h"
#include "source/source.h"

typedef struct sm_pairs {
    sm_points points;
    sm_groups groups;
    sm_features features;
    sm_coverage share; /* of the work, where processes divide it; else all zeros */
} sm_pairs;

/* Makes a new source one of these points, which it takes over whether or not this succeeds. The
 * source has a label for each. */
sm_status sm_source_add_pairs(sm_source *source, sm_points *points, sm_error *error);

#endif
