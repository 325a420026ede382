/* Reads one text or raw input into a collector. A format is one `open` function, which reads the
 * header, fills in the facts below and sets `read`. */
#ifndef SM_IMPORT_FORMATS_IMPORTER_H
#define SM_IMPORT_FORMATS_IMPORTER_H

#include "import/formats/collector.h"
#include "import/formats/sides.h"
#include "import/guess/table.h"
#include "import/scan/cells.h"
#include "import/scan/text.h"
#include "io/input.h"
#include "labels/early_faults.h"

/* What the parts of one graph share. All zeros is a start. */
typedef struct sm_import {
    sm_collector collector;
    bool preview;   /* each part ends after its first MiB */
    bool has_parts; /* more than one */
    sm_known_header header;
    sm_sides sides;
    sm_weight_rules weights;
    bool has_labels;
    sm_id_kinds id_kinds;
    char end_names[sizeof((sm_table_reading *)0)->end_names];
} sm_import;

enum { SM_STEP_EDGES = 4096 };

/* What pieces.c has parsed ahead. All zeros is nothing. */
typedef struct sm_pieces {
    size_t current, ready, end; /* those from `ready` on may still be with the team */
    size_t parsed, bytes_each;
    sm_early_faults faults;
    sm_region memory;
} sm_pieces;

typedef struct sm_importer sm_importer;
struct sm_importer {
    sm_input *input;
    const sm_options *options;
    sm_notes *notes;
    const char *path;
    sm_import *import;
    sm_collector *collector;
    sm_format format;
    sm_simd simd;
    bool has_vbmi2;
    sm_text text;
    sm_pieces pieces;
    char spellings[2][SM_SPELLING_SIZE];

    bool bipartite;
    sm_choice weighted;  /* SM_AUTO if there are no rows to tell */
    bool has_labels;     /* of any text, which may be doubted */
    bool may_have_sides; /* though the format does not say so */
    char description[512];
    void *state;                /* the format's own, for free() */
    void (*close)(void *state); /* or NULL */
    /* Takes one step, with room for at least SM_STEP_EDGES edges, or sets `ended`. */
    sm_status (*read)(sm_importer *importer, sm_error *error);
    bool ended;
};

/* For the formats: zeroed state and the step function, and what the summary will say. */
void *sm_importer_start(sm_importer *importer, size_t state_size,
                        sm_status (*read)(sm_importer *, sm_error *), sm_error *error);
SM_PRINTF(2) void sm_importer_describe(sm_importer *importer, const char *format, ...);

/* For a table: reads the comments above it and guesses the rest. To adopt that reading is to move
 * to its first row of values, and to tell the user of it and its doubts. */
sm_status sm_importer_guess(sm_importer *importer, sm_preamble *preamble, sm_table_reading *reading,
                            sm_error *error);
void sm_importer_adopt(sm_importer *importer, const sm_table_reading *reading);

/* For a format that fixes its columns: refuses the options that choose them, except for
 * --weight-column none. */
sm_status sm_importer_fixed_columns(const sm_importer *importer, const char *format,
                                    bool *ignore_weights, sm_error *error);

/* A label or a weight in the current row of a table. `point` is set by the first weight that shows
 * a decimal mark. */
sm_status sm_importer_label(sm_importer *importer, sm_field field, int end, sm_label *label,
                            sm_error *error);
sm_status sm_importer_cell(const sm_importer *importer, sm_field field, char *point, double *weight,
                           sm_error *error);

/* Collects an edge of the current text row. */
sm_status sm_importer_collect(sm_importer *importer, sm_label u, sm_label v, double weight,
                              sm_error *error);

/* Opens the input once more, and has `read` go through its text from the start. */
typedef sm_status (*sm_text_fn)(sm_text *text, void *context, sm_error *error);
sm_status sm_importer_read_again(const sm_importer *importer, sm_text_fn read, void *context,
                                 sm_error *error);

/* Fails at the current line unless the counts agree. */
sm_status sm_importer_check_count(const sm_importer *importer, const char *what, uint64_t declared,
                                  uint64_t found, sm_error *error);

sm_status sm_open_table(sm_importer *importer, sm_error *error);
sm_status sm_open_matrix(sm_importer *importer, sm_error *error);
sm_status sm_open_surveyed_matrix(sm_importer *importer, const sm_survey *survey, sm_error *error);
sm_status sm_open_ranked(sm_importer *importer, sm_error *error);
sm_status sm_open_matrix_market(sm_importer *importer, sm_error *error);
sm_status sm_open_dimacs(sm_importer *importer, sm_error *error);
sm_status sm_open_metis(sm_importer *importer, sm_error *error);
sm_status sm_open_raw(sm_importer *importer, sm_error *error);

#endif
