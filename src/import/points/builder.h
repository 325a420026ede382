/* Turns the rows of one or two tables into points, whatever the tables were read from. */
#ifndef SM_IMPORT_POINTS_BUILDER_H
#define SM_IMPORT_POINTS_BUILDER_H

#include "base/notes.h"
#include "import/guess/names.h"
#include "labels/label_index.h"
#include "points/features.h"

typedef struct sm_column_head {
    sm_field name; /* empty if it has none */
    bool numeric;
} sm_column_head;

typedef struct sm_table_head {
    const char *name;
    size_t width;
    const sm_column_head *columns;
    bool is_text;   /* its rows are known by their lines, and only named texts are missing */
    bool guess_id;  /* from the columns' names */
    bool row_names; /* in the first column */
    char point;     /* the decimal mark, or SM_NO_DECIMAL_MARK so far */
} sm_table_head;

/* A cell is its text, or its number if the text or all of `texts` is NULL. */
typedef struct sm_point_row {
    const sm_field *texts;
    const double *numbers;
    uint64_t place; /* the line, or the row from 1 */
} sm_point_row;

/* Which column serves for what. */
typedef struct sm_plan {
    size_t id, group; /* or SM_NO_COLUMN */
    size_t within[SM_MOST_CONDITIONS], calipers[SM_MOST_CONDITIONS];
    size_t *features;
    char **names; /* of all columns; a number from 1 for one that has none */
    size_t width;
} sm_plan;

typedef struct sm_point_builder {
    const sm_options *options;
    sm_notes *notes;
    sm_points points;
    sm_features features;
    bool has_sides;
    bool has_metric; /* the format has its own, and has set it */
    uint64_t dropped, on_side[2];

    /* For the readers of files. */
    const struct sm_reading *reading;
    uint64_t total_bytes; /* of the inputs, or 0 */
    uint64_t unreported;
    char description[64];

    size_t tables; /* begun so far */
    const char *first_name;
    bool first_has_names;
    sm_table_head table; /* without its columns */
    sm_plan plan;
    uint64_t rows; /* of this table, dropped ones too */
    bool doubted_absence, doubted_group;

    sm_label_index ids, strata;
    sm_labels stratum_keys;
    char key[SM_MAX_LABEL_LENGTH + SM_SHORT_TEXT];
} sm_point_builder;

/* `labels` is empty, and gets one for each point. */
sm_status sm_builder_new(sm_point_builder **builder, const sm_options *options, size_t tables,
                         sm_labels *labels, sm_notes *notes, sm_error *error);
void sm_builder_free(sm_point_builder *builder);

/* The table's name must outlive the builder. */
sm_status sm_builder_begin_table(sm_point_builder *builder, const sm_table_head *head,
                                 sm_error *error);
sm_status sm_builder_add(sm_point_builder *builder, const sm_point_row *row, sm_error *error);
sm_status sm_builder_end_table(sm_point_builder *builder, sm_error *error);

/* Completes `points` and `features`, for the caller to take. */
sm_status sm_builder_finish(sm_point_builder *builder, sm_error *error);

/* Harmless on a zeroed plan. */
void sm_plan_free(sm_plan *plan);

#endif
