#include "labels/labels.h"

#include "base/bits.h"
#include "base/memory.h"
#include "base/number.h"

#include <stdlib.h>

enum {
    ENTRY_CHUNKS = SM_MAX_VERTICES / SM_LABEL_CHUNK + 1,
    MAX_CHUNKS = 65536,
    TEXT_SLACK = 16,
    TEXT_CHUNK = SM_LABEL_TEXT_CHUNK
};

/* Huge pages halve the cost of a look-up, but would be wasted on a small graph. */
static void *new_chunk(size_t number, size_t size, sm_error *error)
{
    sm_region region = {0};
    if (number == 0)
        return sm_allocate(size, error);
    return sm_region_grow(&region, size, "labels", error) == SM_OK ? region.data : NULL;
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

static sm_status store_text(sm_labels *labels, sm_label label, uint64_t *offset, sm_error *error)
{
    uint16_t length = (uint16_t)label.value;
    size_t size = sizeof length + length + 1;
    *offset = labels->text_end;
    if (*offset % TEXT_CHUNK + size + TEXT_SLACK > TEXT_CHUNK)
        *offset = sm_round_up(*offset, TEXT_CHUNK);
    if (*offset / TEXT_CHUNK >= MAX_CHUNKS)
        return SM_FAIL(error, SM_BAD_DATA, "the labels pass the limit of 256 GiB in all");
    if (!labels->texts && !(labels->texts = sm_allocate(MAX_CHUNKS * sizeof(char *), error)))
        return SM_SYSTEM;
    char **chunk = &labels->texts[*offset / TEXT_CHUNK];
    if (!*chunk && !(*chunk = new_chunk(*offset / TEXT_CHUNK, TEXT_CHUNK, error)))
        return SM_SYSTEM;
    char *place = *chunk + *offset % TEXT_CHUNK;
    memcpy(place, &length, sizeof length);
    memcpy(place + sizeof length, label.text, length);
    labels->text_end = *offset + size;
    return SM_OK;
}

static sm_status append(sm_labels *labels, sm_label label, bool right, sm_error *error)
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
    uint64_t entry = label.value;
    if (label.text) {
        SM_TRY(store_text(labels, label, &entry, error));
        entry |= SM_LABEL_IS_TEXT;
    }
    (*chunk)[labels->count++ % SM_LABEL_CHUNK] = entry | (right ? SM_LABEL_IS_RIGHT : 0);
    return SM_OK;
}

sm_status sm_labels_append(sm_labels *labels, sm_label label, bool right, sm_error *error)
{
    sm_status status = append(labels, label, right, error);
    if (status == SM_SYSTEM)
        sm_error_append(error, ", on top of %" PRIu64 " MiB for the labels of %" PRIu64 " vertices",
                        (labels->count * sizeof(uint64_t) + labels->text_end) / SM_MIB,
                        labels->count);
    return status;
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
