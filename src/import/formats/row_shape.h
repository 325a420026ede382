/* What the fast lanes need to know of a text's rows.
 *
 * A lane takes only rows that the tokenizer would read the same way, and stops at any other, so it
 * decides nothing and reports no error. It adds the rows that start before `limit` to `edges`,
 * until that is full, and returns where it stopped. SM_LANE_SLACK readable bytes lie behind
 * `limit`, so that words load without checks. An index is told which numbers to expect. With
 * each row a lane prefetches its two of the `expected` entries, unless that is NULL. */
#ifndef SM_IMPORT_FORMATS_ROW_SHAPE_H
#define SM_IMPORT_FORMATS_ROW_SHAPE_H

#include "import/formats/collector.h"
#include "import/guess/table.h"

enum { SM_LANE_SLACK = 128 };

typedef struct sm_row_shape {
    char delimiter; /* as in the dialect */
    char point;     /* the decimal mark, or SM_NO_DECIMAL_MARK */
    bool may_round; /* whole weights, without a warning; sm_read_run sets it */

    /* For rows of numbers: two ends side by side, and then any weight. */
    bool numeric;
    char prefix; /* a letter that opens each row, or 0 */
    bool weighted;
    size_t before, after; /* columns to pass over */
    uint64_t first, last_u, last_v;

    /* For rows with any labels, in any columns. */
    const sm_table_reading *table; /* or NULL */
    const sm_options *options;
} sm_row_shape;

/* In AVX2: "u v", "u v 3" and "u v 0.25", with ends of up to eight digits. */
const char *sm_read_short_rows(const char *at, const char *limit, const sm_row_shape *shape,
                               const uint32_t *const *expected, sm_packed_edges *edges);

/* Any rows of numbers. */
const char *sm_read_numeric_rows(const char *at, const char *limit, const sm_row_shape *shape,
                                 const sm_label_index *index, sm_packed_edges *edges);

/* Labels that are text are packed with their distance from `origin`. The first is in AVX2. */
const char *sm_read_short_named_rows(const char *at, const char *limit, const sm_row_shape *shape,
                                     const char *origin, const uint32_t *const *expected,
                                     sm_packed_edges *edges);
const char *sm_read_named_rows(const char *at, const char *limit, const sm_row_shape *shape,
                               const char *origin, sm_packed_edges *edges);

/* In AVX-512 with VBMI2, for the usual rows of both kinds, into empty `edges`. */
const char *sm_read_regular_rows(const char *at, const char *limit, const sm_row_shape *shape,
                                 const char *origin, const uint32_t *const *expected,
                                 sm_packed_edges *edges);

#endif
