/* Weighs names and values, to tell whether other columns than the default are the ends. */
#ifndef SM_IMPORT_GUESS_ENDS_H
#define SM_IMPORT_GUESS_ENDS_H

#include "import/guess/table_guess.h"

typedef enum sm_verdict {
    SM_DEFAULT_STANDS,
    SM_OTHER_IS_LIKELY,
    SM_DEFAULT_IS_WRONG, /* and the other is only the best there is */
    SM_OTHER_IS_RIGHT
} sm_verdict;

typedef struct sm_other_ends {
    sm_verdict verdict;
    size_t ends[2];
    sm_phrase reason;
} sm_other_ends;

/* `usual` has the default ends, and the weight if a name or an option fixes it. `third` is the
 * column that would be the weight for its place alone, or SM_NO_COLUMN. */
sm_other_ends sm_weigh_ends(const sm_table_guess *guess, const sm_columns *usual, size_t third);

/* Dates or times, by its values or its name. */
bool sm_holds_times(const sm_table_guess *guess, size_t column);

/* 1, 2, 3 and so on, for so long or under such a name that it is no accident. */
bool sm_numbers_the_rows(const sm_table_guess *guess, size_t column);

#endif
