/* The formats that hold points. Each reader gives the builder one table. */
#ifndef SM_IMPORT_POINTS_READERS_H
#define SM_IMPORT_POINTS_READERS_H

#include "import/points/builder.h"
#include "import/scan/text.h"
#include "io/input.h"

/* Tells the format, and reads the input to its end. */
sm_status sm_read_points(sm_point_builder *builder, sm_input *input, sm_error *error);

/* By the start of a regular file, which is opened for the purpose. Bad content is left for its
 * reader to report. */
sm_status sm_is_tsplib_file(const char *path, const sm_options *options, bool *found,
                            sm_error *error);

/* Each sets `builder->description`. */
sm_status sm_read_point_table(sm_point_builder *builder, sm_text *text, sm_error *error);
sm_status sm_read_tsplib(sm_point_builder *builder, sm_text *text, sm_error *error);
sm_status sm_read_npy(sm_point_builder *builder, sm_input *input, sm_error *error);

/* Calls the progress callback if so many more bytes have been dealt with that it is due. */
sm_status sm_points_advance(sm_point_builder *builder, size_t bytes, sm_error *error);

#endif
