/* Which columns of a table hold the ends and the weight. */
#ifndef SM_IMPORT_GUESS_COLUMNS_H
#define SM_IMPORT_GUESS_COLUMNS_H

#include "import/guess/table_guess.h"

/* Follows the options, then the evidence, and describes its choice. */
sm_status sm_choose_columns(sm_table_guess *guess, sm_error *error);

#endif
