/* Output for the library's own use. */
#ifndef SM_IO_OUTPUT_H
#define SM_IO_OUTPUT_H

#include <shadowmatch/output.h>

/* Writes through to a copy of the descriptor of a regular file. `name` is for messages. */
sm_status sm_output_open_descriptor(sm_output **output, int fd, const char *name, sm_error *error);

/* For whatever writes a whole file: after a failure, its part must not replace the old file.
 * Passes the status on. */
sm_status sm_output_conclude(sm_output *output, sm_status status);

/* For a writer that may use more threads than one. */
void sm_output_allow_thread(sm_output *output);

#endif
