#include "import/points/readers.h"

#include "import/guess/format.h"
#include "import/scan/encoding.h"

#include <stdlib.h>
#include <sys/stat.h>

enum { BYTES_BETWEEN_REPORTS = 1 << 18, GLANCE = 1 << 14 };

sm_status sm_points_advance(sm_point_builder *builder, size_t bytes, sm_error *error)
{
    builder->unreported += bytes;
    if (builder->unreported < BYTES_BETWEEN_REPORTS)
        return SM_OK;
    builder->unreported = 0;
    return sm_report_progress(builder->options, SM_PHASE_READING, builder->reading->bytes,
                              builder->total_bytes, error);
}

/* The flag of an option that is set and only a table in text has a use for, or NULL. */
static const char *option_for_text(const sm_options *options)
{
    return *options->delimiter                   ? "--delimiter"
           : options->decimal != SM_DECIMAL_AUTO ? "--decimal"
           : options->header == SM_YES           ? "--header"
           : options->skip_rows > 0              ? "--skip-rows"
                                                 : NULL;
}

static sm_status read_text(sm_point_builder *builder, sm_text *text, sm_input *input,
                           sm_error *error)
{
    const sm_options *options = builder->options;
    sm_sample sample;
    SM_TRY(sm_prepare_text(text, input, error));
    SM_TRY(sm_text_skip_lines(text, options->skip_rows, error));
    SM_TRY(sm_text_sample(text, &sample, error));
    if (options->format != SM_FORMAT_AUTO)
        return sm_read_point_table(builder, text, error);
    if (sm_is_tsplib(sample, &text->row)) {
        const char *idle = options->missing_count > 0 ? "--missing" : option_for_text(options);
        return idle ? SM_FAIL(error, SM_BAD_USAGE, "%s: %s does not apply to TSPLIB", text->name,
                              idle)
                    : sm_read_tsplib(builder, text, error);
    }
    sm_format format;
    SM_TRY(sm_guess_format(sample, text->name, &text->row, &format, error));
    if (format != SM_FORMAT_AUTO)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: this is a graph, and no table of points; leave out --points, or else "
                       "say --format csv",
                       text->name);
    return sm_read_point_table(builder, text, error);
}

static sm_status read_format(sm_point_builder *builder, sm_input *input, sm_error *error)
{
    if (sm_window_starts_with(input->window, "\x93NUMPY", 6)) {
        const char *idle = builder->options->format != SM_FORMAT_AUTO
                               ? "--format"
                               : option_for_text(builder->options);
        return idle ? SM_FAIL(error, SM_BAD_USAGE, "%s: %s does not apply to a NumPy array",
                              input->file.name, idle)
                    : sm_read_npy(builder, input, error);
    }
    sm_text *text = sm_allocate(sizeof *text, error);
    const sm_status status = text ? read_text(builder, text, input, error) : SM_SYSTEM;
    free(text);
    return status;
}

sm_status sm_read_points(sm_point_builder *builder, sm_input *input, sm_error *error)
{
    const size_t before = builder->points.count;
    builder->reading = input->reading;
    SM_TRY(read_format(builder, input, error));
    SM_TRY(sm_builder_end_table(builder, error));
    const size_t id = builder->plan.id, count = builder->points.count - before;
    const bool row_names = id == 0 && builder->table.row_names,
               named = id != SM_NO_COLUMN && !row_names;
    sm_note(builder->notes, SM_NOTICE_UNDERSTOOD, "%s: %s%s, %zu point%s, labelled by %s%s%s",
            input->file.name, builder->description, input->wrapping, count, count == 1 ? "" : "s",
            named       ? "column \""
            : row_names ? "the first column"
                        : "row number",
            named ? builder->plan.names[id] : "", named ? "\"" : "");
    return SM_OK;
}

typedef struct glance {
    sm_options options;
    sm_reading reading;
    sm_input input;
    sm_row row;
} glance;

static sm_status look(glance *self, const char *path, bool *found, sm_error *error)
{
    SM_TRY(sm_input_open(&self->input, path, &self->reading, error));
    sm_window *window = self->input.window;
    SM_TRY(sm_window_need(window, GLANCE, error));
    const sm_sample start = {window->data, sm_min(window->size, GLANCE), window->size < GLANCE, 0};
    *found = !sm_sample_is_dump(start, &self->row) && sm_is_tsplib(start, &self->row);
    return SM_OK;
}

sm_status sm_is_tsplib_file(const char *path, const sm_options *options, bool *found,
                            sm_error *error)
{
    struct stat file;
    *found = false;
    if (strcmp(path, "-") == 0 || stat(path, &file) != 0 || !S_ISREG(file.st_mode))
        return SM_OK;
    glance *self = sm_allocate(sizeof *self, error);
    if (!self)
        return SM_SYSTEM;
    self->options = sm_options_for_a_glance(options);
    self->options.progress = NULL;
    sm_reading_init(&self->reading, &self->options, true);
    sm_error failure;
    const sm_status status = look(self, path, found, &failure);
    sm_input_close(&self->input);
    free(self);
    return status == SM_SYSTEM ? sm_fail_as(error, &failure) : SM_OK;
}
