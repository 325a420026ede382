/* Weighs names and values, to tell which spare column is the weight. */
#ifndef SM_IMPORT_GUESS_WEIGHT_H
#define SM_IMPORT_GUESS_WEIGHT_H

#include "import/guess/table_guess.h"

/* Sets the weight that goes best with the ends, or SM_NO_COLUMN. Returns how many are as good. */
size_t sm_likeliest_weight(const sm_table_guess *guess, sm_columns *columns);

/* Doubts or refuses a weight that neither an option nor its name has fixed. */
sm_status sm_weigh_weight(sm_table_guess *guess, const sm_columns *columns, sm_error *error);

/* Adds to the message what a column of words may be. True if they are few enough for weights. */
bool sm_advise_on_words(const sm_table_guess *guess, size_t column, sm_error *error);

#define SM_NUMBERS_ADVICE                                                                          \
    "; for a dense matrix of weights, say --format matrix, and for a point a row, --points"

#endif
