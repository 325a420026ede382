#include "points/features.h"

#include <stdlib.h>

void sm_features_free(sm_features *features)
{
    for (size_t i = 0; i < features->count; i++)
        free(features->names[i]);
    free(features->names);
    sm_region_free(&features->values);
    *features = (sm_features){0};
}

/* Welford's method, under which a constant has exactly its value as its mean. */
sm_moments sm_moments_of(const sm_features *features, const sm_points *points, size_t feature)
{
    const double *values = sm_feature_values(features, points) + feature;
    sm_moments moments = {0};
    double counts[2] = {0};
    for (size_t i = 0; i < points->count; i++) {
        const bool side = points->right[i];
        const double value = values[i * features->count], step = value - moments.mean[side];
        moments.mean[side] += step / ++counts[side];
        moments.variance[side] += step * (value - moments.mean[side]);
    }
    for (int side = 0; side < 2; side++)
        moments.variance[side] /= fmax(counts[side] - 1, 1);
    return moments;
}
