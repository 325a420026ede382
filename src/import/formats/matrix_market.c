/* Matrix Market files, coordinate and array. A square matrix is a graph on its indices, and a
 * rectangular one is bipartite. */
#include "import/formats/pieces.h"

#include <math.h>

typedef enum symmetry { GENERAL, SYMMETRIC, SKEW } symmetry;

typedef struct matrix {
    size_t values; /* per entry: 0, 1, or 2 for a complex one */
    symmetry symmetry;
    bool has_field, mirrored, ignore_values, dense;
    uint64_t row, column; /* of an array's next entry */
    uint64_t rows, columns, declared, found;
} matrix;

static sm_status read_value(const sm_text *text, const matrix *self, double *weight,
                            sm_error *error)
{
    const sm_field *fields = text->row.fields + (self->dense ? 0 : 2);
    double imaginary;
    *weight = 1;
    if (self->values == 0 || (self->ignore_values && !self->dense))
        return SM_OK;
    SM_TRY(sm_text_weight(text, fields[0], '.', weight, error));
    if (self->values == 2) {
        SM_TRY(sm_text_weight(text, fields[1], '.', &imaginary, error));
        *weight = hypot(*weight, imaginary);
    }
    *weight = self->ignore_values ? *weight != 0 : *weight;
    return SM_OK;
}

static bool mirror_is_negated(const matrix *self)
{
    return self->symmetry == SKEW && self->values == 1 && !self->ignore_values;
}

/* An array goes down each column: from the diagonal if it is symmetric, and below it if skew. */
static uint64_t first_row_of(const matrix *self, uint64_t column)
{
    return self->symmetry == GENERAL ? 1 : column + (self->symmetry == SKEW);
}

static sm_status read_place(const sm_text *text, matrix *self, sm_label *row, sm_label *column,
                            sm_error *error)
{
    if (!self->dense) {
        SM_TRY(sm_text_vertex(text, text->row.fields[0], self->rows, row, error));
        return sm_text_vertex(text, text->row.fields[1], self->columns, column, error);
    }
    if (self->found > self->declared)
        return SM_TEXT_FAIL(text, error, "the header declares %" PRIu64 " entries, but more follow",
                            self->declared);
    *row = (sm_label){NULL, self->row};
    *column = (sm_label){NULL, self->column};
    if (self->row++ == self->rows)
        self->row = first_row_of(self, ++self->column);
    return SM_OK;
}

static sm_status read_entries(sm_importer *importer, sm_error *error)
{
    matrix *self = importer->state;
    sm_text *text = &importer->text;
    size_t quick = 0;
    if (self->values < 2 && !self->dense && !self->mirrored && !self->ignore_values)
        SM_TRY(sm_read_run(importer,
                           &(sm_row_shape){.numeric = true,
                                           .options = importer->options,
                                           .delimiter = SM_WHITESPACE,
                                           .point = '.',
                                           .weighted = self->values == 1,
                                           .first = 1,
                                           .last_u = self->rows,
                                           .last_v = self->columns},
                           &quick, error));
    self->found += quick;
    if (quick > 0)
        return SM_OK;

    SM_TRY(sm_text_next(text, error));
    importer->ended = text->ended;
    if (text->ended)
        return sm_importer_check_count(importer, "entries", self->declared, self->found, error);
    const size_t fields = (self->dense ? 0 : 2) + self->values;
    if (text->row.count != fields)
        return SM_TEXT_FAIL(text, error, "an entry of this matrix has %zu fields, but here are %zu",
                            fields, text->row.count);
    sm_label row, column;
    double weight;
    self->found++;
    SM_TRY(read_place(text, self, &row, &column, error));
    SM_TRY(read_value(text, self, &weight, error));
    SM_TRY(sm_importer_collect(importer, row, column, weight, error));
    if (!self->mirrored || row.value == column.value)
        return SM_OK;
    /* NOLINTNEXTLINE(readability-suspicious-call-argument): the mirror image */
    return sm_importer_collect(importer, column, row, mirror_is_negated(self) ? -weight : weight,
                               error);
}

static sm_status read_banner_word(const sm_text *text, matrix *self, sm_field word, sm_error *error)
{
    bool real = sm_field_is(word, "real") || sm_field_is(word, "double") ||
                sm_field_is(word, "integer") || sm_field_is(word, "unsigned-integer");
    if (real || sm_field_is(word, "pattern") || sm_field_is(word, "complex")) {
        self->values = real ? 1 : sm_field_is(word, "complex") ? 2 : 0;
        self->has_field = true;
    } else if (sm_field_is(word, "symmetric") || sm_field_is(word, "hermitian")) {
        self->symmetry = SYMMETRIC;
    } else if (sm_field_starts_with(word, "skew")) {
        self->symmetry = SKEW;
    } else if (sm_field_is(word, "array")) {
        self->dense = true;
    } else if (!sm_field_is(word, "matrix") && !sm_field_is(word, "coordinate") &&
               !sm_field_is(word, "general")) {
        return SM_TEXT_FAIL(text, error, "\"%.*s\" in the Matrix Market banner is not understood",
                            SM_SHOWN(word));
    }
    return SM_OK;
}

/* The banner may have any number of percent signs, or be missing. */
static sm_status read_banner(sm_text *text, matrix *self, sm_error *error)
{
    for (;; sm_text_accept(text)) {
        text->dialect = (sm_dialect){SM_WHOLE_LINE, .comments = true};
        SM_TRY(sm_text_peek(text, error));
        text->dialect = (sm_dialect){SM_WHITESPACE, .comments = true};
        if (text->ended)
            return SM_OK;
        bool comment = text->row.comment;
        if (!comment && text->row.filled == 0)
            continue;
        sm_field line = text->row.fields[0];
        for (; line.length > 0 && (*line.text == '%' || *line.text == ' '); line.length--)
            line.text++;
        if (sm_field_starts_with(line, "matrixmarket")) {
            sm_text_accept(text);
            if (sm_split_row(line.text, line.length, true, text->dialect, &text->row) !=
                SM_SPLIT_OK)
                return SM_TEXT_FAIL(text, error, "the Matrix Market banner cannot be read");
            for (size_t i = 1; i < text->row.count; i++)
                SM_TRY(read_banner_word(text, self, text->row.fields[i], error));
            return SM_OK;
        }
        if (!comment)
            return SM_OK;
    }
}

static sm_status size_array(const sm_text *text, matrix *self, sm_error *error)
{
    const uint64_t side = self->rows - (self->symmetry == SKEW && self->rows > 0);
    if (self->rows > UINT32_MAX || self->columns > UINT32_MAX ||
        (self->has_field && self->values == 0))
        return SM_TEXT_FAIL(text, error, "an array cannot be so large, nor a pattern");
    self->declared = self->symmetry == GENERAL ? self->rows * self->columns : side * (side + 1) / 2;
    self->values = self->has_field ? self->values : 1;
    self->column = 1;
    self->row = first_row_of(self, 1);
    return SM_OK;
}

static sm_status read_size(sm_text *text, matrix *self, sm_error *error)
{
    SM_TRY(sm_text_next(text, error));
    if (text->row.count != 3U - self->dense)
        return SM_TEXT_FAIL(text, error, "the size line, \"rows columns%s\", is missing",
                            self->dense ? "" : " entries");
    SM_TRY(sm_text_count(text, text->row.fields[0], "the row count", &self->rows, error));
    SM_TRY(sm_text_count(text, text->row.fields[1], "the column count", &self->columns, error));
    if (self->symmetry != GENERAL && self->rows != self->columns)
        return SM_TEXT_FAIL(text, error, "a symmetric matrix must be square");
    if (self->dense)
        return size_array(text, self, error);
    SM_TRY(sm_text_count(text, text->row.fields[2], "the entry count", &self->declared, error));
    if (self->has_field)
        return SM_OK;
    sm_sample sample;
    SM_TRY(sm_text_sample(text, &sample, error));
    self->values = sm_sample_next(&sample, text->dialect, &text->row) && text->row.count > 2;
    return SM_OK;
}

sm_status sm_open_matrix_market(sm_importer *importer, sm_error *error)
{
    static const char *const value_names[] = {"no weights", "real values", "complex moduli"};
    matrix *self = sm_importer_start(importer, sizeof *self, read_entries, error);
    if (!self)
        return SM_SYSTEM;
    SM_TRY(sm_importer_fixed_columns(importer, "Matrix Market", &self->ignore_values, error));
    SM_TRY(read_banner(&importer->text, self, error));
    SM_TRY(read_size(&importer->text, self, error));
    importer->bipartite |= self->rows != self->columns;
    sm_declare_shape(&importer->collector->declared, self->rows, self->columns);
    /* Between rows and columns, the half that a symmetric file leaves out is edges of its own.
     * In a skew one it has the other sign, and so other edges are usable. */
    self->mirrored = (importer->bipartite && self->symmetry != GENERAL) || mirror_is_negated(self);
    importer->weighted = self->values > 0 && !self->ignore_values ? SM_YES : SM_NO;
    sm_importer_describe(importer, "Matrix Market, %" PRIu64 " x %" PRIu64 ", %s%s", self->rows,
                         self->columns, value_names[self->ignore_values ? 0 : self->values],
                         self->mirrored ? ", both triangles" : "");
    return SM_OK;
}
