/* Points as a source: each row of a table is a vertex, and each pair of rows an edge whose cost is
 * their distance. The pairs are never stored. For files, open a source with the option points. */
#ifndef SHADOWMATCH_POINTS_H
#define SHADOWMATCH_POINTS_H

#include <shadowmatch/matcher.h>

typedef struct sm_point_column {
    const char *name;      /* or NULL; options can always name it by its number from 1 */
    const double *numbers; /* NaN is missing. NULL for a column of text */
    size_t stride;         /* from one number to the next, in numbers */
    const char *texts;     /* one after another, each ended by a NUL. An empty one is missing */
} sm_point_column;

typedef struct sm_point_table {
    const char *name; /* for messages */
    size_t rows, column_count;
    const sm_point_column *columns;
} sm_point_table;

/* One table is paired within itself, unless the option group splits it. Two are the source and the
 * target side. What is needed of them is copied. A label is the row's number from 1, unless the
 * option id-column is set. Under the option missing, with any text, a row that misses a value is
 * dropped; else it is an error. The matcher needs the option points or minimize. */
SM_API sm_status sm_source_points(sm_source **source, const sm_point_table *tables, size_t count,
                                  const sm_options *options, sm_error *error);

/* The name of each feature of a source of points; NULL after the last, and for any other source. It
 * lasts as long as the source. */
SM_API const char *sm_source_feature(const sm_source *source, size_t index);

/* For points with sides: a feature's standardised mean difference, among all points and among the
 * pairs of a matching of them. That is the sources' mean less the targets', over the root of the
 * mean of the two sides' variances among all points. It is not finite where that is undefined. */
SM_API sm_status sm_source_balance(const sm_source *source, const sm_matching *matching,
                                   size_t feature, double *before, double *after, sm_error *error);

#endif
