/* Whether a table that seems to be all edges is something else: a dense matrix, or edges under a
 * line of counts or a header of numbers. */
#ifndef SM_IMPORT_GUESS_FIRST_ROWS_H
#define SM_IMPORT_GUESS_FIRST_ROWS_H

#include "import/guess/table_guess.h"

/* May set `is_matrix`. */
sm_status sm_weigh_matrix(sm_table_guess *guess, sm_error *error);

sm_status sm_weigh_first_rows(sm_table_guess *guess, sm_error *error);

#endif
