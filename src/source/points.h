/* The ways to a source of points. */
#ifndef SM_SOURCE_POINTS_H
#define SM_SOURCE_POINTS_H

#include "import/points/builder.h"
#include "source/source.h"

/* For a new source, which the builder gives its labels. */
sm_status sm_source_begin_points(sm_source *source, size_t tables, sm_point_builder **builder,
                                 sm_error *error);

/* Takes what the builder has made, and delivers the notices. */
sm_status sm_source_take_points(sm_source *source, sm_point_builder *builder, sm_error *error);

/* By the option points, or as TSPLIB in a regular file. */
sm_status sm_files_hold_points(const char *const *paths, size_t count, const sm_options *options,
                               bool *points, sm_error *error);

/* Makes a new source one of the points in these files. */
sm_status sm_source_read_points(sm_source *source, const char *const *paths, size_t count,
                                sm_error *error);

#endif
