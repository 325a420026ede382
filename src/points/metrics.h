/* Each named metric as a change of coordinates, in arithmetic that is the same on every machine. */
#ifndef SM_POINTS_METRICS_H
#define SM_POINTS_METRICS_H

#include "base/notes.h"
#include "points/features.h"

/* The points come with their features as coordinates. `name` is that of the input. */
sm_status sm_apply_metric(sm_points *points, sm_features *features, const sm_options *options,
                          const char *name, sm_notes *notes, sm_error *error);

/* From latitude and longitude, in degrees, to points of the unit sphere. */
sm_status sm_place_on_sphere(sm_points *points, sm_error *error);

/* Gives the points unit covariance, and drops the features that add nothing to earlier ones. */
sm_status sm_whiten(sm_points *points, sm_features *features, const sm_options *options,
                    const char *name, sm_notes *notes, sm_error *error);

#endif
