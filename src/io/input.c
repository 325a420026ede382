#include "io/input.h"

#include "base/bits.h"

#include <stdio.h>

static void push_layer(sm_input *input, sm_stream *stream)
{
    input->window = &input->layers[input->layer_count++];
    sm_window_init(input->window, stream);
}

sm_status sm_input_decode(sm_input *input, const sm_codec *codec, sm_error *error)
{
    if (input->layer_count == SM_MAX_LAYERS)
        return SM_FAIL(error, SM_BAD_DATA, "%s: compressed too many times over; unpack it first",
                       input->file.name);
    sm_stream *stream;
    bool threaded = !input->reading->on_caller_thread && codec != &sm_utf16;
    SM_TRY(sm_codec_stream_open(&stream, codec, input->window, input->file.name, input->reading,
                                threaded, error));
    push_layer(input, stream);
    input->has_tail = false;
    size_t used = strlen(input->wrapping);
    snprintf(input->wrapping + used, sizeof input->wrapping - used, ", %s", codec->name);
    return SM_OK;
}

static const sm_codec *compression_of(const sm_window *window)
{
    if (sm_window_starts_with(window, "\x1F\x8B", 2))
        return &sm_gzip;
    uint32_t magic = window->size >= 4 ? sm_load32(window->data) : 0;
    bool skippable_frame = magic >> 4 == 0x184D2A5;
    return magic == 0xFD2FB528 || skippable_frame ? &sm_zstd : NULL;
}

static sm_status open_layers(sm_input *input, sm_error *error)
{
    sm_reading *reading = input->reading;
    const sm_file *file = &input->file;
    input->has_tail = file->size >= sizeof input->tail;
    if (input->has_tail)
        SM_TRY(sm_file_read_at(file, input->tail, sizeof input->tail,
                               file->size - sizeof input->tail, error));
    sm_stream *stream;
    SM_TRY(sm_file_stream_open(&stream, file, reading, error));
    push_layer(input, stream);
    for (;;) {
        SM_TRY(sm_window_need(input->window, 8, error));
        const sm_codec *codec = compression_of(input->window);
        if (!codec || reading->options->decompress == SM_NO)
            return SM_OK;
        SM_TRY(sm_input_decode(input, codec, error));
    }
}

sm_status sm_input_open(sm_input *input, const char *path, sm_reading *reading, sm_error *error)
{
    *input = (sm_input){.reading = reading};
    SM_TRY(sm_file_open(&input->file, reading->folder, path, error));
    return open_layers(input, error);
}

sm_status sm_input_open_descriptor(sm_input *input, int fd, const char *name, sm_reading *reading,
                                   sm_error *error)
{
    *input = (sm_input){.reading = reading};
    SM_TRY(sm_file_open_descriptor(&input->file, fd, name, error));
    return open_layers(input, error);
}

static sm_status open_confined(sm_input *input, uint64_t offset, uint64_t length, sm_error *error)
{
    sm_stream *stream;
    SM_TRY(sm_file_confine(&input->file, offset, length, error));
    SM_TRY(sm_file_stream_open(&stream, &input->file, input->reading, error));
    push_layer(input, stream);
    input->window->offset = offset;
    return SM_OK;
}

sm_status sm_input_open_from(sm_input *input, const char *path, uint64_t offset,
                             sm_reading *reading, sm_error *error)
{
    *input = (sm_input){.reading = reading};
    SM_TRY(sm_file_open(&input->file, reading->folder, path, error));
    return open_confined(input, offset, UINT64_MAX, error);
}

sm_status sm_input_open_range(sm_input *input, const sm_file *file, uint64_t offset,
                              uint64_t length, sm_reading *reading, sm_error *error)
{
    *input = (sm_input){.reading = reading};
    SM_TRY(sm_file_open_descriptor(&input->file, file->fd, file->name, error));
    if (input->file.size != file->size)
        return sm_file_fail_changed(file, error);
    return open_confined(input, offset, length, error);
}

void sm_input_close(sm_input *input)
{
    while (input->layer_count > 0)
        sm_window_close(&input->layers[--input->layer_count]);
    if (input->reading)
        sm_file_close(&input->file);
    input->reading = NULL;
}
