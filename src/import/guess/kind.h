/* Tables whose rows are no edges: a matrix, points, ranked choices, or edges split only in part. */
#ifndef SM_IMPORT_GUESS_KIND_H
#define SM_IMPORT_GUESS_KIND_H

#include "import/guess/table_guess.h"

/* Sets `is_matrix` where that is beyond doubt, and else doubts or refuses what looks like one of
 * these. Choosing a column, or --format edgelist, says that the rows are edges. */
sm_status sm_weigh_kind(sm_table_guess *guess, sm_error *error);

#endif
