/* The features of points as the user gave them, and their statistics. */
#ifndef SM_POINTS_FEATURES_H
#define SM_POINTS_FEATURES_H

#include "points/points.h"

/* All zeros may be freed. */
typedef struct sm_features {
    size_t count;
    char **names;
    sm_region
        values; /* a row for each point; empty without sides, or if the coordinates are these */
} sm_features;

void sm_features_free(sm_features *features);

static inline const double *sm_feature_values(const sm_features *features, const sm_points *points)
{
    return features->values.data ? features->values.data : points->coordinates;
}

/* Of one feature on each side. The points have sides. */
typedef struct sm_moments {
    double mean[2], variance[2];
} sm_moments;
sm_moments sm_moments_of(const sm_features *features, const sm_points *points, size_t feature);

#endif
