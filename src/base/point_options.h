/* The values of the options for points, and which options go together with them. */
#ifndef SM_BASE_POINT_OPTIONS_H
#define SM_BASE_POINT_OPTIONS_H

#include "base/options.h"

sm_status sm_set_features(char *field, const char *value, sm_error *error);
sm_status sm_set_group(char *field, const char *value, sm_error *error);
sm_status sm_add_within(sm_conditions *within, const char *value, sm_error *error);
sm_status sm_add_caliper(sm_conditions *calipers, const char *value, sm_error *error);
sm_status sm_set_max_distance(double *field, const char *value, sm_error *error);

/* The flag of an option that is set and needs a table of points, or NULL. */
const char *sm_option_for_point_tables(const sm_options *options);

/* These fail if an option is set that would have no effect. */
sm_status sm_options_check_points(const sm_options *options, size_t inputs, sm_error *error);
sm_status sm_options_check_edges(const sm_options *options, sm_error *error);

#endif
