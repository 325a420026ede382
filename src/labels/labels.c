#include "labels/labels.h"

#include "base/bits.h"
#include "base/memory.h"
#include "base/number.h"

#include <stdlib.h>

enum {
    ENTRY_CHUNKS = SM_MAX_VERTICES / SM_LABEL_CHUNK + 1,
    MAX_CHUNKS = 65536,
    SMALL_PAGE_BYTES = 32 * SM_MIB,
    TEXT_CHUNK = SM_LABEL_TEXT_CHUNK
};

/* Huge pages halve the cost of a look-up, but would be wasted on a small graph. One of middling
 * size is read sooner than a virtual machine can find fresh ones. */
static void *new_chunk(size_t number, size_t size, sm_error *error)
{
    sm_region region = {0};
    if (number == 0)
        return sm_allocate(size, error);
    if (sm_region_grow(&region, size, "labels", error) != SM_OK)
        return NULL;
    if (number * size < SMALL_PAGE_BYTES)
        sm_region_use_small_pages(&region);
    return region.data;
}

static void free_chunk(size_t number, void *chunk, size_t size)
{
    if (number == 0)
        free(chunk);
    else
        sm_region_free(&(sm_region){chunk, size});
}

sm_label sm_label_of_text(const char *text, size_t length)
{
    uint64_t number;
    if (sm_parse_unsigned(text, length, &number) && number < SM_LABEL_NUMBER_LIMIT &&
        (text[0] != '0' || length == 1))
        return (sm_label){NULL, number};
    return (sm_label){text, length};
}

sm_label sm_label_spelled(sm_label label, char digits[SM_LABEL_DIGITS_SIZE])
{
    if (label.text)
        return label;
    size_t length = sm_format_unsigned(digits, label.value);
    digits[length] = '\0';
    return (sm_label){digits, length};
}

static sm_status make_room_for_text(sm_labels *labels, sm_label text, sm_error *error)
{
    uint64_t offset = labels->text_end;
    if (offset % TEXT_CHUNK + sm_stored_size(text) + SM_LABEL_TEXT_SLACK > TEXT_CHUNK)
        offset = sm_round_up(offset, TEXT_CHUNK);
    if (offset / TEXT_CHUNK >= MAX_CHUNKS)
        return SM_FAIL(error, SM_BAD_DATA, "the labels pass the limit of 256 GiB in all");
    if (!labels->texts && !(labels->texts = sm_allocate(MAX_CHUNKS * sizeof(char *), error)))
        return SM_SYSTEM;
    char **chunk = &labels->texts[offset / TEXT_CHUNK];
    if (!*chunk && !(*chunk = new_chunk(offset / TEXT_CHUNK, TEXT_CHUNK, error)))
        return SM_SYSTEM;
    labels->text_end = offset;
    return SM_OK;
}

static sm_status make_room(sm_labels *labels, sm_label label, sm_error *error)
{
    if (labels->count == SM_MAX_VERTICES)
        return SM_FAIL(error, SM_BAD_DATA, "the graph passes the limit of %" PRIu32 " vertices",
                       SM_MAX_VERTICES);
    if (!labels->entries &&
        !(labels->entries = sm_allocate(ENTRY_CHUNKS * sizeof(uint64_t *), error)))
        return SM_SYSTEM;
    uint64_t **chunk = &labels->entries[labels->count / SM_LABEL_CHUNK];
    if (!*chunk && !(*chunk = new_chunk(labels->count / SM_LABEL_CHUNK,
                                        SM_LABEL_CHUNK * sizeof **chunk, error)))
        return SM_SYSTEM;
    return label.text ? make_room_for_text(labels, label, error) : SM_OK;
}

sm_status sm_labels_make_room(sm_labels *labels, sm_label label, sm_error *error)
{
    sm_status status = make_room(labels, label, error);
    if (status == SM_SYSTEM)
        sm_error_append(error, ", on top of %" PRIu64 " MiB for the labels of %" PRIu64 " vertices",
                        (labels->count * sizeof(uint64_t) + labels->text_end) / SM_MIB,
                        labels->count);
    return status;
}

/* Most labels move down, into places that have been read. Only the others have to wait. */
sm_status sm_labels_shift(sm_labels *labels, const uint32_t *shifts, sm_error *error)
{
    const uint32_t count = (uint32_t)labels->count;
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory, count * sizeof(uint64_t), "the labels", error));
    uint64_t *waiting = memory.data;
    for (uint32_t vertex = 0; vertex < count; vertex++) {
        const uint32_t to = vertex + shifts[vertex];
        *(to > vertex ? waiting++ : sm_labels_entry(labels, to)) = *sm_labels_entry(labels, vertex);
    }
    waiting = memory.data;
    for (uint32_t vertex = 0; vertex < count; vertex++)
        if (vertex + shifts[vertex] > vertex)
            *sm_labels_entry(labels, vertex + shifts[vertex]) = *waiting++;
    sm_region_free(&memory);
    return SM_OK;
}

void sm_labels_free(sm_labels *labels)
{
    for (size_t i = 0; labels->entries && i < ENTRY_CHUNKS && labels->entries[i]; i++)
        free_chunk(i, labels->entries[i], SM_LABEL_CHUNK * sizeof(uint64_t));
    for (size_t i = 0; labels->texts && i < MAX_CHUNKS && labels->texts[i]; i++)
        free_chunk(i, labels->texts[i], TEXT_CHUNK);
    free(labels->entries);
    free(labels->texts);
    *labels = (sm_labels){0};
}
