/* Points from files, which are read when the source is opened. */
#include "import/points/readers.h"
#include "source/points.h"

sm_status sm_files_hold_points(const char *const *paths, size_t count, const sm_options *options,
                               bool *points, sm_error *error)
{
    *points = options->points == SM_YES;
    if (*points || count != 1 || options->format != SM_FORMAT_AUTO)
        return SM_OK;
    return sm_is_tsplib_file(*paths, options, points, error);
}

static sm_status read_file(sm_source *source, sm_point_builder *builder, const char *path,
                           sm_error *error)
{
    sm_input input;
    bool edge_file = false;
    sm_status status = sm_input_open(&input, path, &source->reading, error);
    if (status == SM_OK)
        status = sm_is_edge_file(&input, &edge_file, error);
    if (status == SM_OK)
        status = edge_file
                     ? SM_FAIL(error, SM_BAD_USAGE,
                               "%s: an edge file holds no points; say --minimize and not --points",
                               input.file.name)
                     : sm_read_points(builder, &input, error);
    sm_input_close(&input);
    sm_notes_deliver(&source->reading.notes, &source->options);
    return status;
}

static sm_status read_files(sm_source *source, sm_point_builder *builder, const char *const *paths,
                            size_t count, sm_error *error)
{
    if (count == 2 && strcmp(paths[0], "-") == 0 && strcmp(paths[1], "-") == 0)
        return SM_FAIL(error, SM_BAD_USAGE, "standard input can be read only once");
    bool sized = true;
    for (size_t i = 0; i < count; i++) {
        uint64_t bytes;
        SM_TRY(sm_file_probe(paths[i], &bytes, error));
        sized &= bytes > 0;
        builder->total_bytes = sized ? builder->total_bytes + bytes : 0;
    }
    /* So that an idle pipe can be cancelled. */
    source->reading.on_caller_thread |= !sized;
    for (size_t i = 0; i < count; i++)
        SM_TRY(read_file(source, builder, paths[i], error));
    return sm_source_take_points(source, builder, error);
}

sm_status sm_source_read_points(sm_source *source, const char *const *paths, size_t count,
                                sm_error *error)
{
    sm_point_builder *builder;
    sm_status status = sm_source_begin_points(source, count, &builder, error);
    if (status == SM_OK)
        status = read_files(source, builder, paths, count, error);
    sm_builder_free(builder);
    return status;
}
