/* The coordinates of a TSPLIB file, with the distances of Reinelt's "TSPLIB 95". */
#include "base/number.h"
#include "base/point_options.h"
#include "import/points/readers.h"

#include <stdio.h>

typedef struct weight_type {
    const char *name;
    size_t axes;
    sm_metric metric;
} weight_type;

static const weight_type types[] = {
    {"EUC_2D", 2, {SM_SUM_OF_SQUARES, 1, SM_ROOT, 1, SM_TO_NEAREST}},
    {"EUC_3D", 3, {SM_SUM_OF_SQUARES, 1, SM_ROOT, 1, SM_TO_NEAREST}},
    {"MAN_2D", 2, {SM_SUM_OF_SIZES, 1, SM_AS_IT_IS, 1, SM_TO_NEAREST}},
    {"MAN_3D", 3, {SM_SUM_OF_SIZES, 1, SM_AS_IT_IS, 1, SM_TO_NEAREST}},
    {"MAX_2D", 2, {SM_LARGEST_SIZE, 1, SM_AS_IT_IS, 1, SM_TO_NEAREST}},
    {"MAX_3D", 3, {SM_LARGEST_SIZE, 1, SM_AS_IT_IS, 1, SM_TO_NEAREST}},
    {"CEIL_2D", 2, {SM_SUM_OF_SQUARES, 1, SM_ROOT, 1, SM_UPWARD}},
    {"ATT", 2, {SM_SUM_OF_SQUARES, 10, SM_ROOT, 1, SM_UPWARD}},
    {"GEO", 2, {SM_SUM_OF_SQUARES, 1, SM_ARC, 6378.388, SM_DOWN_PLUS_ONE}},
};

typedef struct instance {
    sm_point_builder *builder;
    sm_text *text;
    const weight_type *type;
    uint64_t dimension;
    bool has_coordinates, in_coordinates;
} instance;

/* DDD.MM is degrees and minutes. TSPLIB's own code cuts the minutes off, though its text rounds,
 * and takes 3.141592 for pi. The published optima depend on both. */
static double degrees_of(double coordinate)
{
    const double whole = trunc(coordinate);
    return (whole + 5 * (coordinate - whole) / 3) * (3.141592 / M_PI);
}

static sm_status choose_type(instance *self, sm_field name, sm_error *error)
{
    for (size_t i = 0; i < SM_COUNT_OF(types); i++)
        if (sm_field_is(name, types[i].name)) {
            self->type = &types[i];
            return SM_OK;
        }
    return SM_TEXT_FAIL(
        self->text, error, "TSPLIB's EDGE_WEIGHT_TYPE %.*s is not read, %s", SM_SHOWN(name),
        sm_field_is(name, "explicit")
            ? "as it has no points; give its full matrix alone, with --format matrix --minimize"
            : "but only EUC, MAN and MAX in 2D and 3D, CEIL_2D, ATT and GEO");
}

static sm_status begin_coordinates(instance *self, sm_error *error)
{
    static const sm_column_head columns[] = {{{"node", .length = 4}, false},
                                             {{"x", .length = 1}, true},
                                             {{"y", .length = 1}, true},
                                             {{"z", .length = 1}, true}};
    sm_point_builder *builder = self->builder;
    if (!self->type || self->has_coordinates)
        return SM_TEXT_FAIL(self->text, error,
                            "TSPLIB needs an EDGE_WEIGHT_TYPE, and then one NODE_COORD_SECTION");
    self->has_coordinates = self->in_coordinates = builder->has_metric = true;
    builder->points.metric = self->type->metric;
    snprintf(builder->description, sizeof builder->description, "TSPLIB, %s", self->type->name);
    const sm_table_head head = {self->text->name, 1 + self->type->axes, columns,
                                .is_text = true,  .row_names = true,    .point = '.'};
    return sm_builder_begin_table(builder, &head, error);
}

/* Moves past the keyword and its colon, if the line has that keyword. */
static bool take_keyword(sm_field *line, const char *keyword)
{
    sm_field rest = *line;
    if (!sm_field_skip(&rest, keyword) || (rest.length > 0 && !strchr(" \t:", *rest.text)))
        return false;
    while (sm_field_skip(&rest, " ") || sm_field_skip(&rest, "\t") || sm_field_skip(&rest, ":"))
        continue;
    *line = rest;
    return true;
}

static sm_status read_keyword(instance *self, sm_field line, sm_error *error)
{
    self->in_coordinates = false;
    if (take_keyword(&line, "dimension"))
        return sm_text_count(self->text, line, "DIMENSION", &self->dimension, error);
    if (!self->has_coordinates && take_keyword(&line, "edge_weight_type"))
        return choose_type(self, line, error);
    if (take_keyword(&line, "fixed_edges_section"))
        sm_doubt(self->builder->notes,
                 "%s:%" PRIu64
                 ": the fixed edges are those of a tour, and do not bind the matching",
                 self->text->name, self->text->line);
    return take_keyword(&line, "node_coord_section") ? begin_coordinates(self, error) : SM_OK;
}

static sm_status read_node(instance *self, sm_field line, sm_error *error)
{
    sm_text *text = self->text;
    sm_row *row = &text->row;
    const size_t axes = self->type->axes;
    if (sm_split_row(line.text, line.length, true,
                     (sm_dialect){SM_WHITESPACE, .literal_quotes = true}, row) != SM_SPLIT_OK ||
        row->count != 1 + axes)
        return SM_TEXT_FAIL(text, error, "a node of %s has a number and %zu coordinates",
                            self->type->name, axes);
    double numbers[4] = {0};
    uint64_t node;
    SM_TRY(sm_text_count(text, row->fields[0], "node", &node, error));
    numbers[0] = (double)node;
    for (size_t i = 1; i <= axes; i++) {
        if (sm_parse_number(row->fields[i].text, row->fields[i].length, '.', &numbers[i]) !=
            SM_NUMBER_OK)
            return SM_TEXT_FAIL(text, error, "coordinate %zu, \"%.*s\", is not a finite number", i,
                                SM_SHOWN(row->fields[i]));
        if (self->type->metric.shape == SM_ARC)
            numbers[i] = degrees_of(numbers[i]);
    }
    return sm_builder_add(self->builder, &(sm_point_row){NULL, numbers, text->line}, error);
}

sm_status sm_read_tsplib(sm_point_builder *builder, sm_text *text, sm_error *error)
{
    const char *idle = sm_option_for_point_tables(builder->options);
    if (idle || builder->has_sides)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "%s: TSPLIB has its own nodes and distance, and does not go with %s",
                       text->name, idle ? idle : "another input");
    instance self = {builder, .text = text};
    text->dialect.delimiter = SM_WHOLE_LINE;
    for (;;) {
        SM_TRY(sm_text_next(text, error));
        if (text->ended)
            break;
        const sm_field line = text->row.fields[0];
        SM_TRY(sm_points_advance(builder, line.length, error));
        if (sm_is_letter(*line.text))
            SM_TRY(read_keyword(&self, line, error));
        else if (self.in_coordinates)
            SM_TRY(read_node(&self, line, error));
    }
    if (!self.has_coordinates)
        return SM_FAIL(error, SM_BAD_DATA, "%s: this TSPLIB file has no NODE_COORD_SECTION",
                       text->name);
    if (builder->rows != self.dimension)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: DIMENSION is %" PRIu64 ", but there are %" PRIu64 " nodes", text->name,
                       self.dimension, builder->rows);
    return SM_OK;
}
