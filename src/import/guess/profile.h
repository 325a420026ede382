/* What the values of each column look like, in a table's first rows. */
#ifndef SM_IMPORT_GUESS_PROFILE_H
#define SM_IMPORT_GUESS_PROFILE_H

#include "import/guess/survey.h"

enum { SM_PROFILED_ROWS = 1024, SM_PROFILED_COLUMNS = 64 };

/* By the most of its values. */
typedef enum sm_value_kind {
    SM_UNSEEN,
    SM_WHOLE,
    SM_FRACTION,
    SM_DATE,
    SM_ARROW,
    SM_TEXT,
    SM_VALUE_KINDS
} sm_value_kind;

typedef struct sm_column_profile {
    sm_value_kind kind;
    size_t values, numbers, distinct;
    size_t pointed;   /* numbers spelled with a point, even if whole */
    bool counts_rows; /* each value is one more than the last */
    size_t runs;      /* of equal values, which are few if the rows are grouped by this column */
    double least, most;
    size_t at_least; /* how often the least value comes */
    size_t of_kind[SM_VALUE_KINDS];
    uint32_t hashes[SM_PROFILED_ROWS]; /* of the distinct values, in order */
} sm_column_profile;

/* All zeros is empty. */
typedef struct sm_profile {
    size_t rows;
    bool complete;    /* those are all of the table's */
    bool uniq_counts; /* the first field of each row is padded as `uniq -c` does */
    sm_column_profile columns[SM_PROFILED_COLUMNS + 1];
} sm_profile;

/* `data` starts at the first row of values. `row` is scratch. */
void sm_profile_table(sm_profile *profile, const sm_survey *survey, sm_sample data,
                      const sm_options *options, sm_row *row);

/* Those beyond the profiled ones are SM_UNSEEN. */
static inline const sm_column_profile *sm_column(const sm_profile *profile, size_t column)
{
    return &profile->columns[column < SM_PROFILED_COLUMNS ? column : SM_PROFILED_COLUMNS];
}

static inline bool sm_holds_numbers(const sm_column_profile *column)
{
    return column->kind == SM_WHOLE || column->kind == SM_FRACTION;
}

static inline bool sm_is_constant(const sm_column_profile *column)
{
    return column->values >= 2 && column->distinct == 1;
}

/* Seconds, or their thousandths or millionths, since 1970, within a few years of each other. */
bool sm_holds_unix_times(const sm_column_profile *column);
bool sm_holds_years(const sm_column_profile *column);

/* The distinct values that two columns share, as a share of those of the more varied one. */
double sm_overlap(const sm_column_profile *a, const sm_column_profile *b);

#endif
