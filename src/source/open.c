/* The public calls that open files as a source, of edges or of points. */
#include "base/point_options.h"
#include "source/files.h"
#include "source/points.h"

#include <errno.h>

/* Parts are opened later, on another thread, and by then the program may have moved. */
static sm_status hold_working_folder(sm_reading *reading, const char *path, sm_error *error)
{
    if (*path == '/' || strcmp(path, "-") == 0 || reading->folder != AT_FDCWD)
        return SM_OK;
    const int folder = open(".", O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return sm_fail_system(error, errno, path, "open");
    reading->folder = folder;
    return SM_OK;
}

static sm_status add_files(sm_source *source, const char *const *paths, size_t count, bool preview,
                           sm_error *error)
{
    SM_TRY(sm_options_check_edges(&source->options, error));
    SM_TRY(sm_files_add_producer(source, error));
    sm_files *self = (sm_files *)source->producer;
    self->import.preview = preview;
    SM_TRY(sm_parts_find(&self->parts, paths, count, &source->reading.notes, error));
    self->producer.total = self->parts.bytes;
    self->import.has_parts = self->parts.count > 1;
    for (size_t i = 0; i < count; i++)
        SM_TRY(hold_working_folder(&source->reading, paths[i], error));
    return SM_OK;
}

static sm_status open_files(sm_source **source, const char *const *paths, size_t count,
                            bool preview, const sm_options *options, sm_error *error)
{
    *source = NULL;
    if (count == 0)
        return SM_FAIL(error, SM_BAD_USAGE, "a source needs at least one input");
    SM_TRY(sm_source_new(source, options, error));
    bool points;
    sm_status status = sm_files_hold_points(paths, count, &(*source)->options, &points, error);
    if (status == SM_OK)
        status = points ? sm_source_read_points(*source, paths, count, error)
                        : add_files(*source, paths, count, preview, error);
    if (status != SM_OK) {
        sm_source_close(*source);
        *source = NULL;
    }
    return status;
}

sm_status sm_source_open(sm_source **source, const char *const *paths, size_t count,
                         const sm_options *options, sm_error *error)
{
    return open_files(source, paths, count, false, options, error);
}

sm_status sm_source_preview(sm_source **source, const char *path, const sm_options *options,
                            sm_error *error)
{
    sm_options brief = sm_options_for_a_glance(options);
    return open_files(source, &path, 1, true, &brief, error);
}
