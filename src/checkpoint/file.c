#include "checkpoint/file.h"

#include "base/bits.h"
#include "edgefile/layout.h"
#include "io/input.h"

#include <shadowmatch/output.h>

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAGIC "\x89SMC\r\n\x1A\n"
enum { VERSION = 1 };

typedef struct header {
    char magic[SM_MAGIC_SIZE];
    uint64_t version, checksum;
} header;

static uint64_t checksum_of(const header *start)
{
    return sm_checksum(start, offsetof(header, checksum));
}

static sm_status write_bytes(void *output, const void *data, size_t size, sm_error *error)
{
    return sm_output_write(output, data, size, error);
}

static sm_status write_file(sm_output *output, const char *path, sm_contents_fn put, void *context,
                            sm_error *error)
{
    const sm_channel channel = {write_bytes, .context = output};
    header start = {.version = VERSION};
    memcpy(start.magic, MAGIC, sizeof start.magic);
    start.checksum = checksum_of(&start);
    SM_TRY(sm_output_write(output, &start, sizeof start, error));
    sm_parcel parcel;
    sm_parcel_init_stored(&parcel, &channel, path, sizeof start, start.checksum);
    SM_TRY(sm_parcel_send(&parcel, put(context, &parcel, error), error));
    return sm_output_commit(output, error);
}

sm_status sm_checkpoint_write(const char *path, sm_contents_fn put, void *context, sm_error *error)
{
    sm_output *output;
    SM_TRY(sm_output_open(&output, path, error));
    const sm_status status = write_file(output, path, put, context, error);
    sm_output_close(output);
    return status;
}

static sm_status read_bytes(void *context, void *data, size_t size, sm_error *error)
{
    const sm_input *input = context;
    sm_window *window = input->window;
    SM_TRY(sm_window_need(window, size, error));
    if (window->size < size)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: the checkpoint is damaged: it is truncated, and ends at byte %" PRIu64,
                       input->file.name, window->offset + window->size);
    memcpy(data, window->data, size);
    sm_window_skip(window, size);
    return SM_OK;
}

static sm_status read_header(sm_input *input, header *start, sm_error *error)
{
    const sm_window *window = input->window;
    if (window->size > 0 && memcmp(window->data, MAGIC, sm_min(window->size, SM_MAGIC_SIZE)) != 0)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: not a checkpoint, or a damaged one: no magic number at byte 0",
                       input->file.name);
    SM_TRY(read_bytes(input, start, sizeof *start, error));
    if (start->checksum != checksum_of(start))
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: the checkpoint is damaged: checksum mismatch in the header at byte 0",
                       input->file.name);
    if (start->version != VERSION)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: the checkpoint has version %" PRIu64
                       ", which needs a later shadowmatch than " SM_VERSION,
                       input->file.name, start->version);
    return SM_OK;
}

static sm_status read_file(sm_input *input, const char *path, sm_reading *reading,
                           sm_contents_fn get, void *context, sm_error *error)
{
    const sm_channel channel = {.receive = read_bytes, .context = input};
    header start;
    SM_TRY(sm_input_open(input, path, reading, error));
    SM_TRY(read_header(input, &start, error));
    sm_parcel parcel;
    sm_parcel_init_stored(&parcel, &channel, path, sizeof start, start.checksum);
    const sm_status status = get(context, &parcel, error);
    sm_parcel_expect(&parcel, status != SM_OK || parcel.taken == parcel.size);
    SM_TRY(sm_parcel_close(&parcel, status, error));
    SM_TRY(sm_window_need(input->window, 1, error));
    if (input->window->size > 0)
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: the checkpoint is damaged: trailing bytes at byte %" PRIu64, path,
                       input->window->offset);
    return SM_OK;
}

sm_status sm_checkpoint_read(const char *path, sm_contents_fn get, void *context, sm_error *error)
{
    struct stat file;
    const bool exists = stat(path, &file) == 0;
    if (!exists && errno != ENOENT)
        return sm_fail_system(error, errno, path, "open");
    if (exists && !S_ISREG(file.st_mode))
        return SM_FAIL(error, SM_BAD_USAGE, "%s: a checkpoint must be a regular file", path);
    sm_output *trial;
    SM_TRY(sm_output_open(&trial, path, error));
    sm_output_close(trial);
    if (!exists)
        return SM_OK;
    sm_options options = sm_options_for_a_glance(NULL);
    sm_reading reading;
    sm_input input;
    options.buffer_size = 2 * SM_MIB;
    sm_reading_init(&reading, &options, true);
    const sm_status status = read_file(&input, path, &reading, get, context, error);
    sm_input_close(&input);
    return status;
}

sm_status sm_checkpoint_remove(const char *path, sm_error *error)
{
    char magic[SM_MAGIC_SIZE], target[PATH_MAX];
    sm_file file;
    if (!realpath(path, target))
        return errno == ENOENT ? SM_OK : sm_fail_system(error, errno, path, "remove");
    SM_TRY(sm_file_open(&file, AT_FDCWD, target, error));
    const bool has_magic = file.size >= sizeof magic;
    const sm_status status =
        has_magic ? sm_file_read_at(&file, magic, sizeof magic, 0, error) : SM_OK;
    sm_file_close(&file);
    SM_TRY(status);
    return has_magic && memcmp(magic, MAGIC, sizeof magic) == 0 && unlink(target) != 0
               ? sm_fail_system(error, errno, path, "remove")
               : SM_OK;
}
