/* Whether a table's first rows are what they seem: an edge may be a line of counts or a header of
 * numbers, and a header may be an edge. */
#ifndef SM_IMPORT_GUESS_FIRST_ROWS_H
#define SM_IMPORT_GUESS_FIRST_ROWS_H

#include "import/guess/table_guess.h"

sm_status sm_weigh_first_rows(sm_table_guess *guess, sm_error *error);

/* The same for --format ranked. */
void sm_weigh_first_choices(sm_table_guess *guess);

#endif
