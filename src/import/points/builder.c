#include "import/points/builder.h"

#include "base/number.h"
#include "base/point_options.h"
#include "import/scan/cells.h"
#include "points/metrics.h"

#include <stdlib.h>

_Static_assert((int)SM_MOST_CONDITIONS <= (int)SM_MOST_CALIPERS, "each caliper has a width");

sm_status sm_builder_new(sm_point_builder **builder, const sm_options *options, size_t tables,
                         sm_labels *labels, sm_notes *notes, sm_error *error)
{
    *builder = NULL;
    SM_TRY(sm_options_check_points(options, tables, error));
    sm_point_builder *self = *builder = sm_allocate(sizeof *self, error);
    if (!self)
        return SM_SYSTEM;
    self->options = options;
    self->notes = notes;
    self->has_sides = tables == 2 || *options->group;
    self->points.calipers = options->calipers.count;
    memcpy(self->points.widths, options->calipers.widths, sizeof options->calipers.widths);
    self->points.max_distance = options->max_distance;
    sm_label_index_init(&self->ids, labels, self->has_sides);
    sm_label_index_init(&self->strata, &self->stratum_keys, false);
    return SM_OK;
}

void sm_builder_free(sm_point_builder *builder)
{
    if (!builder)
        return;
    sm_points_free(&builder->points);
    sm_features_free(&builder->features);
    sm_plan_free(&builder->plan);
    sm_label_index_free(&builder->ids);
    sm_label_index_free(&builder->strata);
    sm_labels_free(&builder->stratum_keys);
    free(builder);
}

static sm_status locate(const sm_point_builder *self, const sm_point_row *row, size_t column,
                        sm_error *error)
{
    if (column != SM_NO_COLUMN)
        sm_error_prefix(error, "column \"%.80s\": ", self->plan.names[column]);
    sm_error_prefix(error, "%s:%s%" PRIu64 ": ", self->table.name,
                    self->table.is_text ? "" : " row ", row->place);
    return SM_BAD_DATA;
}

#define CELL_FAIL(self, row, column, error, ...)                                                   \
    (sm_error_set(error, SM_BAD_DATA, __VA_ARGS__), locate(self, row, column, error))

static bool has_text(const sm_point_row *row, size_t column)
{
    return row->texts && row->texts[column].text;
}

static bool is_dropped(const sm_point_builder *self, const sm_point_row *row, size_t column)
{
    const sm_options *options = self->options;
    if (column == SM_NO_COLUMN)
        return false;
    if (has_text(row, column))
        return sm_is_missing(options, row->texts[column]) ||
               (!self->table.is_text && row->texts[column].length == 0);
    double value;
    for (size_t i = 0; i < options->missing_count; i++)
        if (sm_parse_number(options->missing[i], strlen(options->missing[i]), '.', &value) ==
                SM_NUMBER_OK &&
            value == row->numbers[column])
            return true;
    return isnan(row->numbers[column]);
}

static bool any_is_dropped(const sm_point_builder *self, const sm_point_row *row,
                           const size_t *columns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is_dropped(self, row, columns[i]))
            return true;
    return false;
}

static bool misses_a_value(const sm_point_builder *self, const sm_point_row *row)
{
    const sm_plan *plan = &self->plan;
    return is_dropped(self, row, plan->id) || is_dropped(self, row, plan->group) ||
           any_is_dropped(self, row, plan->features, self->features.count) ||
           any_is_dropped(self, row, plan->within, self->options->within.count) ||
           any_is_dropped(self, row, plan->calipers, self->points.calipers);
}

static sm_status fail_as_missing(const sm_point_builder *self, const sm_point_row *row,
                                 size_t column, sm_error *error)
{
    const sm_field text =
        has_text(row, column) ? row->texts[column] : (sm_field){.text = "nan", .length = 3};
    return CELL_FAIL(self, row, column, error,
                     "the value is missing; --missing '%.*s' drops such rows", SM_SHOWN(text));
}

static sm_status parse_cell(sm_point_builder *self, const sm_point_row *row, size_t column,
                            double *value, sm_error *error)
{
    const sm_field text = row->texts[column];
    sm_number_result result = sm_parse_number(text.text, text.length, self->table.point, value);
    if (result == SM_NUMBER_INVALID && self->table.point == SM_NO_DECIMAL_MARK) {
        self->table.point = sm_decimal_mark_of(text, '\0');
        result = sm_parse_number(text.text, text.length, self->table.point, value);
    }
    if (result == SM_NUMBER_OK)
        return SM_OK;
    if (text.length == 0 || sm_marks_absence(text))
        return fail_as_missing(self, row, column, error);
    if (result != SM_NUMBER_INVALID)
        return CELL_FAIL(self, row, column, error,
                         "\"%.*s\" is not a finite number that a double holds", SM_SHOWN(text));
    return CELL_FAIL(self, row, column, error, "\"%.*s\" is not a number%s", SM_SHOWN(text),
                     sm_is_numeric(text) ? " with the table's decimal mark, which --decimal sets"
                                         : "");
}

static sm_status read_numbers(sm_point_builder *self, const sm_point_row *row,
                              const size_t *columns, size_t count, sm_region *memory,
                              sm_error *error)
{
    SM_TRY(sm_region_grow(memory, (self->points.count + 1) * count * sizeof(double), "the points",
                          error));
    double *values = (double *)memory->data + self->points.count * count;
    for (size_t i = 0; i < count; i++) {
        if (has_text(row, columns[i]))
            SM_TRY(parse_cell(self, row, columns[i], &values[i], error));
        else
            values[i] = row->numbers[columns[i]];
        if (isnan(values[i]))
            return fail_as_missing(self, row, columns[i], error);
        if (fabs(values[i]) > SM_LARGEST_COORDINATE)
            return CELL_FAIL(self, row, columns[i], error, "the value is beyond the limit of %g",
                             SM_LARGEST_COORDINATE);
    }
    return SM_OK;
}

static sm_status check_for_metric(const sm_point_builder *self, const sm_point_row *row,
                                  sm_error *error)
{
    const size_t count = self->features.count;
    const double *values =
        (double *)self->points.coordinate_memory.data + self->points.count * count;
    for (size_t i = 0; self->options->metric == SM_HAVERSINE && i < 2; i++)
        if (fabs(values[i]) > (i ? 360 : 90)) {
            char text[SM_NUMBER_SIZE];
            sm_format_number(text, values[i]);
            return CELL_FAIL(self, row, self->plan.features[i], error,
                             "a %s of %s is beyond %d degrees; --features takes the latitude, then "
                             "the longitude",
                             i ? "longitude" : "latitude", text, i ? 360 : 90);
        }
    if (self->options->metric != SM_COSINE)
        return SM_OK;
    for (size_t i = 0; i < count; i++)
        if (values[i] != 0)
            return SM_OK;
    return CELL_FAIL(self, row, SM_NO_COLUMN, error,
                     "every feature is zero, and a zero vector has no cosine");
}

typedef struct spelling {
    char number[SM_NUMBER_SIZE], by_value[SM_SPELLING_SIZE], digits[SM_LABEL_DIGITS_SIZE];
} spelling;

/* 1 and 1.0 are one category, but the code 01 is another. */
static sm_label category_of(sm_field text, spelling *room)
{
    const sm_label label = sm_label_of_text(text.text, text.length);
    const bool padded = text.length > 1 && text.text[0] == '0' && sm_is_digit(text.text[1]);
    return sm_label_spelled(padded ? label : sm_label_by_value(label, room->by_value),
                            room->digits);
}

/* A cell that names something. "None" is too common a category to be doubted. */
static sm_status read_word(sm_point_builder *self, const sm_point_row *row, size_t column,
                           spelling *room, sm_field *word, sm_error *error)
{
    if (has_text(row, column) ? row->texts[column].length == 0 : isnan(row->numbers[column]))
        return fail_as_missing(self, row, column, error);
    if (!has_text(row, column)) {
        sm_format_number(room->number, row->numbers[column] + 0.0);
        const sm_label label =
            category_of((sm_field){.text = room->number, .length = strlen(room->number)}, room);
        *word = (sm_field){.text = label.text, .length = label.value};
        return SM_OK;
    }
    *word = row->texts[column];
    if (word->length > SM_MAX_LABEL_LENGTH)
        return CELL_FAIL(self, row, column, error, "the text passes the limit of %d bytes",
                         SM_MAX_LABEL_LENGTH);
    if (self->table.is_text && !self->doubted_absence && self->options->text_labels == SM_NO &&
        sm_marks_absence(*word) && !sm_field_is(*word, "none")) {
        self->doubted_absence = true;
        sm_doubt(self->notes,
                 "%s:%" PRIu64 ": column \"%s\": \"%.*s\" was read as a value like any other; "
                 "--missing drops the rows that have it, and --text-labels keeps them",
                 self->table.name, row->place, self->plan.names[column], SM_SHOWN(*word));
    }
    return SM_OK;
}

static sm_status read_category(sm_point_builder *self, const sm_point_row *row, size_t column,
                               spelling *room, sm_label *category, sm_error *error)
{
    sm_field word = {0};
    SM_TRY(read_word(self, row, column, room, &word, error));
    *category = category_of(word, room);
    return SM_OK;
}

static size_t trimmed_length(sm_label text)
{
    while (text.value > 0 && strchr(" \t.", text.text[text.value - 1]))
        text.value--;
    return text.value;
}

/* A row that says "Treated" would pass for a control among those that say "treated". */
static void doubt_group(sm_point_builder *self, const sm_point_row *row, sm_label own,
                        sm_label wanted)
{
    const size_t length = trimmed_length(own);
    if (self->doubted_group || self->options->text_labels == SM_YES ||
        length != trimmed_length(wanted) || !sm_same_letters(own.text, wanted.text, length))
        return;
    self->doubted_group = true;
    sm_doubt(self->notes,
             "%s:%s%" PRIu64 ": column \"%s\": \"%.*s\" is nearly the value of --group, but the "
             "row was taken as a target; --text-labels says that this is meant",
             self->table.name, self->table.is_text ? "" : " row ", row->place,
             self->plan.names[self->plan.group], (int)own.value, own.text);
}

static sm_status read_side(sm_point_builder *self, const sm_point_row *row, bool *right,
                           sm_error *error)
{
    *right = self->tables == 2;
    if (self->plan.group != SM_NO_COLUMN) {
        const char *value = self->options->group + strcspn(self->options->group, "=") + 1;
        spelling rooms[2];
        sm_label own;
        SM_TRY(read_category(self, row, self->plan.group, &rooms[0], &own, error));
        const sm_label wanted =
            category_of((sm_field){.text = value, .length = strlen(value)}, &rooms[1]);
        *right = !sm_labels_equal(own, wanted);
        if (*right)
            doubt_group(self, row, own, wanted);
    }
    SM_TRY(sm_region_grow(&self->points.side_memory, self->points.count + 1, "the points", error));
    ((bool *)self->points.side_memory.data)[self->points.count] = *right;
    return SM_OK;
}

/* The key of a stratum is each value after its length. */
static sm_status read_stratum(sm_point_builder *self, const sm_point_row *row, sm_error *error)
{
    size_t used = 0;
    for (size_t i = 0; i < self->options->within.count; i++) {
        spelling room;
        sm_label value;
        SM_TRY(read_category(self, row, self->plan.within[i], &room, &value, error));
        if (used + SM_LABEL_DIGITS_SIZE + value.value > SM_MAX_LABEL_LENGTH)
            return CELL_FAIL(self, row, self->plan.within[i], error,
                             "the text is too long for --within");
        used += sm_format_unsigned(self->key + used, value.value);
        self->key[used++] = ':';
        memcpy(self->key + used, value.text, value.value);
        used += value.value;
    }
    sm_region *memory = &self->points.stratum_memory;
    SM_TRY(
        sm_region_grow(memory, (self->points.count + 1) * sizeof(uint32_t), "the points", error));
    return sm_label_index_intern(&self->strata, (sm_label){self->key, used}, false,
                                 (uint32_t *)memory->data + self->points.count, error);
}

static sm_status read_label(sm_point_builder *self, const sm_point_row *row, bool right,
                            sm_error *error)
{
    const size_t column = self->plan.id;
    uint32_t vertex;
    if (column == SM_NO_COLUMN)
        return sm_label_index_intern(&self->ids, (sm_label){NULL, self->rows}, right, &vertex,
                                     error);
    spelling room;
    sm_field word = {0};
    size_t length = 0;
    SM_TRY(read_word(self, row, column, &room, &word, error));
    for (size_t i = 0; i < word.length; i += 1U + (word.doubled_quotes && word.text[i] == '"'))
        self->key[length++] = word.text[i];
    sm_label label = sm_label_of_text(self->key, length);
    if (self->options->numeric_labels == SM_YES)
        label = sm_label_by_value(label, room.by_value);
    SM_TRY(sm_label_index_intern(&self->ids, label, right, &vertex, error));
    if (vertex == self->points.count &&
        (self->plan.group == SM_NO_COLUMN ||
         sm_label_index_find(&self->ids, label, !right) == SM_NO_VERTEX))
        return SM_OK;
    return CELL_FAIL(self, row, column, error, "the id \"%.*s\" is repeated%s",
                     (int)sm_min(length, 80), self->key,
                     self->table.guess_id
                         ? "; --id-column takes another column, or none to number the rows"
                         : "");
}

sm_status sm_builder_add(sm_point_builder *builder, const sm_point_row *row, sm_error *error)
{
    sm_points *points = &builder->points;
    const sm_plan *plan = &builder->plan;
    bool right = false;
    builder->rows++;
    if (builder->options->missing_count > 0 && misses_a_value(builder, row)) {
        builder->dropped++;
        return SM_OK;
    }
    SM_TRY(read_numbers(builder, row, plan->features, points->dimensions,
                        &points->coordinate_memory, error));
    SM_TRY(check_for_metric(builder, row, error));
    if (points->calipers > 0)
        SM_TRY(read_numbers(builder, row, plan->calipers, points->calipers, &points->caliper_memory,
                            error));
    if (builder->has_sides)
        SM_TRY(read_side(builder, row, &right, error));
    if (builder->options->within.count > 0)
        SM_TRY(read_stratum(builder, row, error));
    SM_TRY(read_label(builder, row, right, error));
    builder->on_side[right]++;
    points->count++;
    return SM_OK;
}

sm_status sm_builder_end_table(sm_point_builder *builder, sm_error *error)
{
    const char *name = builder->table.name, *group = builder->options->group;
    const uint64_t *on_side = builder->on_side;
    if ((*group ? builder->points.count : on_side[builder->tables - 1]) == 0)
        return SM_FAIL(error, SM_BAD_DATA, "%s: %s", name,
                       builder->rows ? "every row misses a value" : "there are no rows");
    if (*group && (on_side[0] == 0 || on_side[1] == 0))
        return SM_FAIL(
            error, SM_BAD_DATA, "%s: %s row has \"%s\" in column \"%s\", so --group leaves no %s",
            name, on_side[0] ? "every" : "no", group + strcspn(group, "=") + 1,
            builder->plan.names[builder->plan.group], on_side[0] ? "targets" : "sources");
    return SM_OK;
}

sm_status sm_builder_finish(sm_point_builder *builder, sm_error *error)
{
    sm_points *points = &builder->points;
    points->coordinates = points->coordinate_memory.data;
    points->right = points->side_memory.data;
    points->stratum = points->stratum_memory.data;
    points->calipered = points->caliper_memory.data;
    if (builder->has_metric)
        return points->metric.shape == SM_ARC ? sm_place_on_sphere(points, error) : SM_OK;
    return sm_apply_metric(points, &builder->features, builder->options,
                           builder->tables == 2 ? "the two inputs" : builder->first_name,
                           builder->notes, error);
}
