#include "import/formats/importer.h"

#include "import/scan/encoding.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void *sm_importer_start(sm_importer *importer, size_t state_size,
                        sm_status (*read)(sm_importer *, sm_error *), sm_error *error)
{
    importer->read = read;
    importer->state = sm_allocate(state_size, error);
    return importer->state;
}

void sm_importer_describe(sm_importer *importer, const char *format, ...)
{
    size_t used = strlen(importer->description);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(importer->description + used, sizeof importer->description - used, format, arguments);
    va_end(arguments);
}

sm_status sm_importer_guess(sm_importer *importer, sm_preamble *preamble, sm_table_reading *reading,
                            sm_error *error)
{
    sm_text *text = &importer->text;
    text->dialect.comments = importer->options->comments != SM_NO;
    SM_TRY(sm_read_preamble(text, preamble, error));
    sm_table_evidence evidence = {text->name, .preamble = preamble,
                                  .earlier = &importer->import->header,
                                  .options = importer->options};
    SM_TRY(sm_text_sample(text, &evidence.sample, error));
    return sm_guess_table(&evidence, reading, error);
}

void sm_importer_adopt(sm_importer *importer, const sm_table_reading *reading)
{
    sm_text *text = &importer->text;
    const size_t titles = reading->survey.title_rows;
    text->dialect = reading->survey.dialect;
    sm_text_skip_to(text, reading->data);
    importer->weighted = reading->weighted;
    sm_importer_describe(importer, "%s", reading->description);
    if (titles > 0)
        sm_note(importer->notes, SM_NOTICE_UNDERSTOOD,
                "%s: passed over a title of %zu line%s above the header on line %" PRIu64,
                text->name, titles, titles == 1 ? "" : "s", reading->first_line);
    for (size_t i = 0; i < reading->doubt_count; i++)
        sm_doubt(importer->notes, "%s:%" PRIu64 ": %s", text->name, reading->first_line,
                 reading->doubts[i]);
}

sm_status sm_importer_fixed_columns(const sm_importer *importer, const char *format,
                                    bool *ignore_weights, sm_error *error)
{
    const sm_options *options = importer->options;
    *ignore_weights = sm_ignores_weights(options);
    if (*options->source_column || *options->target_column ||
        (*options->weight_column && !*ignore_weights))
        return SM_FAIL(error, SM_BAD_USAGE,
                       "%s: %s has no columns to choose from; only --weight-column none applies",
                       importer->input->file.name, format);
    return SM_OK;
}

sm_status sm_importer_label(sm_importer *importer, sm_field field, int end, sm_label *label,
                            sm_error *error)
{
    sm_status status = sm_text_label(&importer->text, field, end, label, error);
    if (field.length == 0)
        sm_error_append(error, "; to drop such rows say --missing ''");
    if (status == SM_OK && importer->options->numeric_labels == SM_YES)
        *label = sm_label_by_value(*label, importer->spellings[end]);
    return status;
}

sm_status sm_importer_cell(const sm_importer *importer, sm_field field, char *point, double *weight,
                           sm_error *error)
{
    const sm_weight_map *map = &importer->options->weight_map;
    const double *mapped = sm_mapped_weight(map, field.text, field.length);
    if (mapped) {
        *weight = *mapped;
        return SM_OK;
    }
    if (*point == SM_NO_DECIMAL_MARK)
        *point = sm_decimal_mark_of(field, importer->text.dialect.delimiter);
    const bool comma = *point == ',';
    const sm_status status =
        sm_text_weight(&importer->text, field, comma ? ',' : '.', weight, error);
    if (status == SM_OK)
        return SM_OK;
    if (sm_is_infinity(field))
        sm_error_append(error, "; if it means no edge, say --missing %.*s", SM_SHOWN(field));
    else if (field.length == 0 || sm_marks_absence(field))
        sm_error_append(error, "; to drop such edges say --missing '%.*s'", SM_SHOWN(field));
    else if (map->count > 0 || !strchr("0123456789+-.,", *field.text))
        sm_error_append(
            error, "; give it a weight with --weight-map, or drop such edges with --missing '%.*s'",
            SM_SHOWN(field));
    else if (memchr(field.text, comma ? '.' : ',', field.length))
        sm_error_append(error,
                        " with a decimal %s; thousands separators are not read, and --decimal "
                        "comma or point sets the mark",
                        comma ? "comma" : "point");
    return status;
}

sm_status sm_importer_collect(sm_importer *importer, sm_label u, sm_label v, double weight,
                              sm_error *error)
{
    if (isinf(weight) && importer->import->weights.barred[weight < 0]) {
        importer->collector->dropped.missing++;
        return SM_OK;
    }
    return sm_text_locate(&importer->text, sm_collect(importer->collector, u, v, weight, error),
                          error);
}

sm_status sm_importer_read_again(const sm_importer *importer, sm_text_fn read, void *context,
                                 sm_error *error)
{
    struct {
        sm_reading reading;
        sm_input input;
        sm_text text;
    } *again = sm_allocate(sizeof *again, error);
    if (!again)
        return SM_SYSTEM;
    sm_reading_init(&again->reading, importer->options, false);
    again->reading.folder = importer->input->reading->folder;
    sm_status status = sm_input_open(&again->input, importer->path, &again->reading, error);
    if (status == SM_OK)
        status = sm_prepare_text(&again->text, &again->input, error);
    if (status == SM_OK)
        status = read(&again->text, context, error);
    sm_input_close(&again->input);
    free(again);
    return status;
}

sm_status sm_importer_check_count(const sm_importer *importer, const char *what, uint64_t declared,
                                  uint64_t found, sm_error *error)
{
    if (found == declared)
        return SM_OK;
    return SM_TEXT_FAIL(&importer->text, error,
                        "the header declares %" PRIu64 " %s, but the file holds %" PRIu64 "%s",
                        declared, what, found, found < declared ? "; it may be cut off" : "");
}
