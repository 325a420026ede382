/* A dense table of weights, row by row, with or without labels. Without them, rows and columns
 * count from 1. It is bipartite if it is not square, or if its two sides are labelled differently.
 */
#include "import/guess/matrix.h"
#include "import/formats/importer.h"

#include <stdlib.h>

typedef struct matrix {
    sm_survey survey;
    sm_matrix_shape shape;
    char point;
    sm_labels labels; /* of the columns */
    sm_label_index index;
    uint64_t rows;
    size_t column; /* the next of the current row */
    sm_label row_label;
} matrix;

static void close_matrix(void *state)
{
    matrix *self = state;
    sm_label_index_free(&self->index);
    sm_labels_free(&self->labels);
}

static sm_status next_row(sm_text *text, const matrix *self, sm_error *error)
{
    do
        SM_TRY(sm_text_next(text, error));
    while (!text->ended && self->survey.ruled &&
           sm_decoration_of(
               (sm_field){.text = text->window->data - text->row.bytes, .length = text->row.bytes},
               &(uint64_t){0}) != SM_UNDECORATED);
    return SM_OK;
}

static sm_status fail_unless_square(const sm_importer *importer, const matrix *self,
                                    sm_error *error)
{
    if (importer->bipartite ||
        (importer->ended ? self->rows == self->shape.columns : self->rows <= self->shape.columns))
        return SM_OK;
    return SM_TEXT_FAIL(&importer->text, error,
                        "the matrix began like a square one, but is not; say --bipartite");
}

static sm_label column_label(const matrix *self, size_t column)
{
    return self->shape.has_header ? sm_labels_get(&self->labels, (uint32_t)column)
                                  : (sm_label){NULL, column + 1};
}

static sm_status declare(const sm_importer *importer, sm_label label, bool right, sm_error *error)
{
    return sm_labels_append(&importer->collector->declared.names, label, right, error);
}

static sm_status declare_columns(const sm_importer *importer, const matrix *self, sm_error *error)
{
    for (size_t column = 0; column < self->shape.columns; column++)
        SM_TRY(declare(importer, column_label(self, column), true, error));
    return SM_OK;
}

static sm_status begin_row(sm_importer *importer, matrix *self, sm_error *error)
{
    sm_text *text = &importer->text;
    const sm_matrix_shape *shape = &self->shape;
    const size_t width = shape->columns + shape->row_labels;
    SM_TRY(next_row(text, self, error));
    importer->ended = text->ended;
    self->rows += !text->ended;
    SM_TRY(fail_unless_square(importer, self, error));
    if (text->ended)
        return declare_columns(importer, self, error);
    if (text->row.count < width || text->row.filled > width)
        return SM_TEXT_FAIL(text, error,
                            "this row of the matrix has %zu fields, but the first has %zu",
                            text->row.count, width);
    self->column = 0;
    if (!shape->row_labels) {
        self->row_label =
            importer->bipartite ? (sm_label){NULL, self->rows} : column_label(self, self->rows - 1);
        return declare(importer, self->row_label, false, error);
    }
    SM_TRY(sm_importer_label(importer, text->row.fields[0], 0, &self->row_label, error));
    if (!importer->bipartite &&
        sm_label_index_find(&self->index, self->row_label, false) == SM_NO_VERTEX)
        return SM_TEXT_FAIL(
            text, error,
            "no column has the label \"%.*s\", unlike those of the rows above; say --bipartite",
            SM_SHOWN(text->row.fields[0]));
    return declare(importer, self->row_label, false, error);
}

/* The row stays as it is split until its last cell is read. An empty cell is no edge. */
static sm_status read_cell(sm_importer *importer, sm_error *error)
{
    matrix *self = importer->state;
    if (self->column == self->shape.columns)
        return begin_row(importer, self, error);
    const size_t column = self->column++;
    const sm_field cell = importer->text.row.fields[column + self->shape.row_labels];
    double weight;
    if (cell.length == 0 || sm_is_missing(importer->options, cell)) {
        importer->collector->dropped.missing++;
        return SM_OK;
    }
    SM_TRY(sm_importer_cell(importer, cell, &self->point, &weight, error));
    return sm_importer_collect(importer, self->row_label, column_label(self, column),
                               importer->weighted == SM_YES || weight == 0 ? weight : 1, error);
}

static sm_status read_header(sm_importer *importer, matrix *self, sm_error *error)
{
    sm_text *text = &importer->text;
    const sm_matrix_shape *shape = &self->shape;
    for (size_t i = 0; i < shape->title_rows + shape->has_header; i++)
        SM_TRY(next_row(text, self, error));
    if (shape->has_header && text->row.filled != shape->corner + shape->columns)
        return SM_TEXT_FAIL(text, error, "the header has %zu labels, but the rows have %zu weights",
                            text->row.filled - sm_min(shape->corner, text->row.filled),
                            shape->columns);
    for (size_t i = 0; shape->has_header && i < shape->columns; i++) {
        const sm_field field = text->row.fields[shape->corner + i];
        sm_label label;
        uint32_t column;
        SM_TRY(sm_importer_label(importer, field, 1, &label, error));
        SM_TRY(sm_label_index_intern(&self->index, label, false, &column, error));
        if (column != i)
            return SM_TEXT_FAIL(text, error, "two columns have the label \"%.*s\"",
                                SM_SHOWN(field));
    }
    return SM_OK;
}

typedef struct recount {
    const sm_text *first_reading;
    size_t rows; /* beyond where that is */
} recount;

static sm_status count_in(sm_text *text, void *context, sm_error *error)
{
    recount *self = context;
    text->dialect = (sm_dialect){SM_WHOLE_LINE, .comments = self->first_reading->dialect.comments};
    for (;; self->rows += text->line > self->first_reading->lines_read) {
        SM_TRY(sm_text_next(text, error));
        if (text->ended)
            return SM_OK;
    }
}

/* Whether there are sides must be known before the first edge, so a file is read twice. */
static sm_status count_rows(const sm_importer *importer, size_t *rows, sm_error *error)
{
    recount again = {.first_reading = &importer->text};
    const sm_status status = sm_importer_read_again(importer, count_in, &again, error);
    *rows = again.rows;
    return status;
}

static sm_status choose_sides(sm_importer *importer, const matrix *self, sm_error *error)
{
    const sm_matrix_shape *shape = &self->shape;
    size_t rows = shape->complete ? shape->rows : shape->columns;
    importer->bipartite |= !shape->same_labels || shape->rows > shape->columns ||
                           (shape->row_labels && !shape->has_header);
    if (!importer->bipartite && !shape->complete && importer->input->file.seekable &&
        !importer->import->preview && !self->survey.ruled)
        SM_TRY(count_rows(importer, &rows, error));
    importer->bipartite |= rows != shape->columns;
    return SM_OK;
}

sm_status sm_open_surveyed_matrix(sm_importer *importer, const sm_survey *survey, sm_error *error)
{
    static const char marks[] = {SM_NO_DECIMAL_MARK, '.', ','};
    sm_text *text = &importer->text;
    matrix *self = sm_importer_start(importer, sizeof *self, read_cell, error);
    if (!self)
        return SM_SYSTEM;
    importer->close = close_matrix;
    sm_label_index_init(&self->index, &self->labels, false);
    sm_sample sample;
    bool ignore_weights;
    self->survey = *survey;
    self->point = marks[importer->options->decimal];
    text->dialect = survey->dialect;
    SM_TRY(sm_importer_fixed_columns(importer, "a dense matrix", &ignore_weights, error));
    SM_TRY(sm_text_sample(text, &sample, error));
    SM_TRY(sm_guess_matrix(&self->shape, survey, sample, importer->options, error));
    SM_TRY(read_header(importer, self, error));
    SM_TRY(choose_sides(importer, self, error));
    self->column = self->shape.columns;
    importer->weighted = ignore_weights ? SM_NO : SM_YES;
    sm_importer_describe(importer, "dense matrix, %zu columns, %s", self->shape.columns,
                         self->shape.has_header || self->shape.row_labels ? "labelled"
                                                                          : "numbered from 1");
    return SM_OK;
}

sm_status sm_open_matrix(sm_importer *importer, sm_error *error)
{
    sm_text *text = &importer->text;
    sm_sample sample;
    sm_preamble *preamble = sm_allocate(sizeof *preamble, error);
    if (!preamble)
        return SM_SYSTEM;
    text->dialect.comments = importer->options->comments != SM_NO;
    sm_status status = sm_read_preamble(text, preamble, error);
    const char delimiter = preamble->delimiter;
    free(preamble);
    SM_TRY(status);
    SM_TRY(sm_text_sample(text, &sample, error));
    const sm_survey survey = sm_survey_table(sample, importer->options, delimiter, &text->row);
    return sm_open_surveyed_matrix(importer, &survey, error);
}
