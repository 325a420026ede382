/* Points from tables in memory, and what any source of points tells of its features. */
#include "source/points.h"

#include "source/pairs.h"

#include <shadowmatch/points.h>

#include <stdlib.h>

enum { CELLS_BETWEEN_REPORTS = 1 << 18 };

sm_status sm_source_begin_points(sm_source *source, size_t tables, sm_point_builder **builder,
                                 sm_error *error)
{
    sm_options_choose_points(&source->options, SM_YES);
    return sm_builder_new(builder, &source->options, tables, &source->labels,
                          &source->reading.notes, error);
}

static uint64_t bytes_held(const sm_source *source)
{
    const sm_points *points = &source->pairs->points;
    const sm_features *features = &source->pairs->features;
    const size_t numbers =
        points->dimensions + points->calipers + (features->values.data ? features->count : 0);
    const size_t each = numbers * sizeof(double) + sizeof **source->labels.entries +
                        sizeof(uint32_t) + (points->right ? sizeof(bool) : 0) +
                        (points->stratum ? sizeof(uint32_t) : 0);
    return points->count * each + source->labels.text_end +
           source->pairs->groups.count * sizeof(sm_group);
}

sm_status sm_source_take_points(sm_source *source, sm_point_builder *builder, sm_error *error)
{
    sm_notes *notes = &source->reading.notes;
    SM_TRY(sm_builder_finish(builder, error));
    SM_TRY(sm_source_add_pairs(source, &builder->points, error));
    source->pairs->features = builder->features;
    builder->features = (sm_features){0};
    source->facts.dropped.missing = builder->dropped;
    source->facts.label_bytes = bytes_held(source);
    source->producer->facts = source->facts;
    if (source->pairs->groups.pairs == 0 && source->options.within.count > 0)
        sm_doubt(notes, "no two rows that could pair agree in the columns of --within");
    sm_notes_deliver(notes, &source->options);
    return sm_notes_enforce(notes, error);
}

/* `texts` has the cell of the row before, for each column of text. */
static sm_status add_rows(sm_point_builder *builder, const sm_point_table *table, sm_field *texts,
                          double *numbers, sm_error *error)
{
    const size_t width = table->column_count, between = CELLS_BETWEEN_REPORTS / (width + 1) + 1;
    for (size_t row = 0; row < table->rows; row++) {
        if (row % between == 0)
            SM_TRY(sm_report_progress(builder->options, SM_PHASE_READING,
                                      row * width * sizeof(double),
                                      table->rows * width * sizeof(double), error));
        for (size_t i = 0; i < width; i++) {
            const sm_point_column *column = &table->columns[i];
            if (column->numbers) {
                numbers[i] = column->numbers[row * column->stride];
                continue;
            }
            texts[i].text = row ? texts[i].text + texts[i].length + 1 : column->texts;
            texts[i].length = strlen(texts[i].text);
        }
        SM_TRY(sm_builder_add(builder, &(sm_point_row){texts, numbers, row + 1}, error));
    }
    return sm_builder_end_table(builder, error);
}

static sm_status add_table(sm_point_builder *builder, const sm_point_table *table, sm_error *error)
{
    const size_t width = table->column_count;
    const char *name = table->name       ? table->name
                       : builder->tables ? "the second table"
                                         : "the table";
    for (size_t i = 0; i < width && table->rows > 0; i++)
        if (!table->columns[i].numbers && !table->columns[i].texts)
            return SM_FAIL(error, SM_BAD_USAGE, "%s: column %zu has neither numbers nor texts",
                           name, i + 1);
    sm_column_head *heads = sm_allocate((width + 1) * sizeof *heads, error);
    sm_field *texts = sm_allocate((width + 1) * sizeof *texts, error);
    double *numbers = sm_allocate((width + 1) * sizeof *numbers, error);
    sm_status status = heads && texts && numbers ? SM_OK : SM_SYSTEM;
    for (size_t i = 0; status == SM_OK && i < width; i++) {
        const sm_point_column *column = &table->columns[i];
        heads[i] = (sm_column_head){
            {.text = column->name, .length = column->name ? strlen(column->name) : 0},
            column->numbers || table->rows == 0};
    }
    if (status == SM_OK)
        status = sm_builder_begin_table(builder, &(sm_table_head){name, width, heads, .point = '.'},
                                        error);
    if (status == SM_OK)
        status = add_rows(builder, table, texts, numbers, error);
    free(heads);
    free(texts);
    free(numbers);
    return status;
}

sm_status sm_source_points(sm_source **source, const sm_point_table *tables, size_t count,
                           const sm_options *options, sm_error *error)
{
    sm_point_builder *builder;
    SM_TRY(sm_source_new(source, options, error));
    sm_status status = sm_source_begin_points(*source, count, &builder, error);
    for (size_t i = 0; status == SM_OK && i < count; i++)
        status = add_table(builder, &tables[i], error);
    if (status == SM_OK)
        status = sm_source_take_points(*source, builder, error);
    sm_builder_free(builder);
    if (status != SM_OK) {
        sm_source_close(*source);
        *source = NULL;
    }
    return status;
}

const char *sm_source_feature(const sm_source *source, size_t index)
{
    const sm_pairs *pairs = source->pairs;
    return pairs && index < pairs->features.count ? pairs->features.names[index] : NULL;
}

/* Sides that do not differ are balanced, even without any spread. */
static double standardised(double difference, double deviation)
{
    return difference == 0 ? 0 : difference / deviation;
}

sm_status sm_source_balance(const sm_source *source, const sm_matching *matching, size_t feature,
                            double *before, double *after, sm_error *error)
{
    if (!sm_source_feature(source, feature) || !source->pairs->points.right)
        return SM_FAIL(error, SM_BAD_USAGE,
                       "balance needs points with two sides, and one of their features");
    const sm_points *points = &source->pairs->points;
    const sm_features *features = &source->pairs->features;
    const double *values = sm_feature_values(features, points) + feature;
    size_t count;
    const sm_edge *edges = sm_matching_edges(matching, &count);
    double total = 0;
    for (const sm_edge *edge = edges; count > 0 && edge < edges + count; edge++) {
        if (sm_max(edge->u, edge->v) >= points->count ||
            points->right[edge->u] == points->right[edge->v])
            return SM_FAIL(error, SM_BAD_USAGE, "the matching is not one of these points");
        const double difference =
            values[edge->u * features->count] - values[edge->v * features->count];
        total += points->right[edge->u] ? -difference : difference;
    }
    const sm_moments moments = sm_moments_of(features, points, feature);
    const double deviation = sqrt((moments.variance[0] + moments.variance[1]) / 2);
    *before = standardised(moments.mean[0] - moments.mean[1], deviation);
    *after = count > 0 ? standardised(total / (double)count, deviation) : NAN;
    return SM_OK;
}
