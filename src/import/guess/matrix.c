#include "import/guess/matrix.h"

#include "base/bits.h"
#include "base/memory.h"
#include "base/number.h"
#include "import/scan/cells.h"

#include <stdlib.h>

enum { CORNER = 16 };

typedef struct inspection {
    const sm_survey *survey;
    const sm_options *options;
    sm_matrix_shape *shape;
    sm_row first, row;
    uint64_t corner[CORNER][CORNER]; /* hashes of the cells */
} inspection;

static bool is_cell(const inspection *self, sm_field field)
{
    return field.length == 0 || sm_is_numeric(field) || sm_marks_absence(field) ||
           sm_stands_for_weight(self->options, field);
}

/* pandas without an index: 0, 1, 2 and so on, above as many rows. */
static bool numbers_the_columns(inspection *self, sm_sample rest)
{
    uint64_t number, rows = 0;
    for (size_t i = 0; i < self->first.count; i++)
        if (!sm_parse_unsigned(self->first.fields[i].text, self->first.fields[i].length, &number) ||
            number != i)
            return false;
    while (rows <= self->first.count && sm_survey_next(self->survey, &rest, &self->row))
        rows++;
    return rest.final && rows == self->first.count;
}

/* `first` and `row` are the first two rows. */
static bool starts_with_header(inspection *self, sm_sample after_first)
{
    const sm_row *first = &self->first, *second = &self->row;
    if (self->options->header != SM_AUTO)
        return self->options->header == SM_YES;
    for (size_t i = 1; i < first->count; i++)
        if (!is_cell(self, first->fields[i]))
            return true;
    if (first->count + 1 == second->count ||
        (first->fields[0].length == 0 && first->filled == first->count &&
         second->filled == second->count) ||
        (!is_cell(self, first->fields[0]) && is_cell(self, second->fields[0])))
        return true;
    return numbers_the_columns(self, after_first);
}

static bool is_column_label(const inspection *self, sm_field label, size_t likely)
{
    const sm_row *header = &self->first;
    for (size_t i = 0; i < header->count; i++) {
        const size_t column = (likely + i) % header->count;
        if (column >= self->shape->corner && sm_fields_equal(header->fields[column], label))
            return true;
    }
    return false;
}

static void see_row(inspection *self, size_t width)
{
    sm_matrix_shape *shape = self->shape;
    const sm_field *cells = self->row.fields + shape->row_labels;
    const size_t index = shape->rows++;
    shape->all_numbers &= self->row.count == width;
    for (size_t i = 0; shape->all_numbers && index < CORNER && i < shape->columns; i++) {
        double value;
        shape->all_numbers = is_cell(self, cells[i]);
        if (i >= CORNER)
            continue;
        self->corner[index][i] = sm_field_hash(cells[i]);
        shape->symmetric &= i >= index || self->corner[index][i] == self->corner[i][index];
        if (i != index)
            continue;
        shape->constant_diagonal &= self->corner[i][i] == self->corner[0][0];
        shape->zero_diagonal &=
            sm_parse_number(cells[i].text, cells[i].length, '.', &value) == SM_NUMBER_OK &&
            value == 0;
    }
    if (shape->has_header && shape->row_labels && shape->same_labels)
        shape->same_labels = is_column_label(self, self->row.fields[0], index + shape->corner);
}

static void inspect(inspection *self, sm_sample sample)
{
    sm_matrix_shape *shape = self->shape;
    const sm_row *first = &self->first;
    sm_sample rest = sample;
    for (size_t i = 0; i <= shape->title_rows; i++) {
        sample = rest;
        if (!sm_survey_next(self->survey, &rest, &self->first))
            return;
    }
    sm_sample ahead = rest;
    if (!sm_survey_next(self->survey, &ahead, &self->row))
        sm_survey_next(self->survey, &(sm_sample){sample.data, sample.size, sample.final, 0},
                       &self->row);
    const size_t width = self->row.count;
    const sm_field label = self->row.fields[0];
    const size_t trailing = first->count - first->filled == 1 && width - self->row.filled == 1;
    shape->has_header = starts_with_header(self, rest);
    shape->row_labels = !is_cell(self, label);
    if (shape->has_header)
        shape->row_labels |= first->count + 1 == width || first->fields[0].length == 0 ||
                             (first->count > 1 && (sm_fields_equal(label, first->fields[1])
                                                       ? !is_cell(self, first->fields[0])
                                                       : !is_cell(self, first->fields[0]) &&
                                                             is_cell(self, first->fields[1])));
    shape->corner = shape->has_header && shape->row_labels && first->count == width;
    shape->columns = width - shape->row_labels - trailing;
    rest = shape->has_header ? rest : sample;
    while (shape->rows <= shape->columns && sm_survey_next(self->survey, &rest, &self->row))
        see_row(self, width);
    shape->complete = rest.final && rest.size == 0;
}

sm_status sm_guess_matrix(sm_matrix_shape *shape, const sm_survey *survey, sm_sample sample,
                          const sm_options *options, sm_error *error)
{
    *shape = (sm_matrix_shape){.title_rows = survey->title_rows,
                               .same_labels = true,
                               .all_numbers = true,
                               .symmetric = true,
                               .constant_diagonal = true,
                               .zero_diagonal = true};
    inspection *self = sm_allocate(sizeof *self, error);
    if (!self)
        return SM_SYSTEM;
    self->survey = survey;
    self->options = options;
    self->shape = shape;
    inspect(self, sample);
    free(self);
    return SM_OK;
}
