/* The read stage of a benchmark: the file stream with nothing behind it. */
#include <shadowmatch/device.h>

#include "base/bits.h"
#include "io/file_stream.h"

static sm_status drain(const sm_file *file, sm_reading *reading, sm_error *error)
{
    sm_stream *stream;
    SM_TRY(sm_file_stream_open(&stream, file, reading, error));
    sm_notes_deliver(&reading->notes, reading->options);
    sm_chunk chunk;
    sm_status status;
    do {
        status = stream->next(stream, &chunk, error);
        if (status == SM_OK)
            status = sm_report_progress(reading->options, SM_PHASE_READING, reading->bytes,
                                        file->end - file->start, error);
    } while (status == SM_OK && chunk.size > 0);
    stream->close(stream);
    return status;
}

sm_status sm_read_range(const char *path, uint64_t offset, uint64_t length,
                        const sm_options *options, sm_read_totals *totals, size_t totals_size,
                        sm_error *error)
{
    sm_file file;
    sm_reading reading;
    sm_reading_init(&reading, sm_options_or_defaults(options), true);
    SM_TRY(sm_file_open(&file, AT_FDCWD, path, error));
    sm_status status = SM_OK;
    if (offset > 0 || length < UINT64_MAX)
        status = sm_file_confine(&file, offset, length, error);
    if (status == SM_OK)
        status = drain(&file, &reading, error);
    sm_file_close(&file);
    sm_read_totals found = {reading.bytes, reading.wait_nanoseconds, !reading.used_pread,
                            !reading.used_cache};
    memcpy(totals, &found, sm_min(totals_size, sizeof found));
    return status;
}

sm_status sm_read_through(const char *path, const sm_options *options, sm_read_totals *totals,
                          size_t totals_size, sm_error *error)
{
    return sm_read_range(path, 0, UINT64_MAX, options, totals, totals_size, error);
}
