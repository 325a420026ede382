#include "edgefile/label_block.h"

#include "edgefile/column.h"

/* Leaves room in the payload for the two columns. */
enum { MAX_TEXT_BYTES = SM_MAX_PAYLOAD / 2 };

static bool has_text(const sm_labels *labels, uint32_t first, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (*sm_labels_entry(labels, first + (uint32_t)i) & SM_LABEL_IS_TEXT)
            return true;
    return false;
}

/* Counts the texts that fit, and writes them one after another. */
static size_t spell(const sm_labels *labels, uint32_t first, size_t most, uint64_t *lengths,
                    char *out, size_t *bytes)
{
    const sm_labels own = {labels->entries, .texts = labels->texts}; /* which `out` cannot alias */
    size_t count = 0, used = 0;
    for (; count < most; count++) {
        char digits[SM_LABEL_DIGITS_SIZE];
        sm_label label = sm_labels_get(&own, first + (uint32_t)count);
        if (!label.text)
            label = sm_label_spelled(label, digits);
        if (used + label.value > MAX_TEXT_BYTES)
            break;
        sm_copy_text(out + used, label.text, label.value);
        used += lengths[count] = label.value;
    }
    *bytes = used;
    return count;
}

/* A column of one bit each, or of none if all are on one side. */
static char *write_sides(char *out, const sm_labels *labels, uint32_t first, size_t count)
{
    char *bits = out + SM_COLUMN_HEADER_SIZE;
    size_t on_right = 0;
    for (size_t start = 0; start < count; start += 64) {
        uint64_t word = 0;
        for (size_t i = sm_min(start + 64, count); i > start; i--)
            word = word << 1 | sm_labels_on_right(labels, first + (uint32_t)i - 1);
        sm_store64(bits + start / 8, word);
        on_right += sm_bit_count(word);
    }
    const sm_column column = {on_right == count, on_right > 0 && on_right < count, .count = count};
    return sm_column_write_header(out, &column) + sm_column_bytes(count, column.width);
}

static char *write_fitted(char *out, const uint64_t *values, size_t count)
{
    sm_column column = sm_column_fit(values, count);
    return sm_column_write(out, &column, values);
}

void sm_label_block_encode(const sm_labels *labels, uint64_t first, uint64_t end, uint64_t *scratch,
                           char *payload, sm_block *block)
{
    char *const texts = payload + SM_MAX_PAYLOAD - MAX_TEXT_BYTES; /* until the columns are known */
    size_t count = sm_min(end - first, SM_MAX_BLOCK_COUNT), bytes = 0;
    const bool text = has_text(labels, (uint32_t)first, count);
    if (text)
        count = spell(labels, (uint32_t)first, count, scratch, texts, &bytes);
    for (size_t i = 0; !text && i < count; i++)
        scratch[i] = *sm_labels_entry(labels, (uint32_t)(first + i)) % SM_LABEL_NUMBER_LIMIT;
    char *out = write_fitted(write_sides(payload, labels, (uint32_t)first, count), scratch, count);
    out = (char *)memmove(out, texts, bytes) + bytes;
    block->kind = SM_BLOCK_LABELS;
    block->encoding = text ? SM_LABELS_TEXT : SM_LABELS_NUMBERS;
    block->count = (uint32_t)count;
    block->size = (uint32_t)(out - payload);
}

static sm_status fail_impossible(sm_error *error)
{
    return SM_FAIL(error, SM_BAD_DATA, "a label or its side is impossible");
}

sm_status sm_label_block_decode(const sm_block *block, const char *payload, sm_label_fn take,
                                void *context, sm_error *error)
{
    const char *end = payload + block->size;
    const bool text = block->encoding == SM_LABELS_TEXT;
    sm_column sides, values;
    SM_TRY(sm_column_read(&sides, &payload, end, block->count, error));
    SM_TRY(sm_column_read(&values, &payload, end, block->count, error));
    if (sides.base > 1 || sides.width + sides.base > 1 || sides.scale || values.scale ||
        values.base >= SM_LABEL_NUMBER_LIMIT || values.width > 62)
        return fail_impossible(error);
    /* Distinct numbers need bits. Without this, a tiny file could claim any amount of memory. */
    if (!text && block->count > (uint64_t)1 << (values.width + sides.width))
        return SM_FAIL(error, SM_BAD_DATA, "two vertices have the same label");
    for (size_t i = 0; i < block->count; i++) {
        sm_label label = {NULL, values.base + sm_column_offset(&values, i)};
        if (text) {
            if (label.value == 0 ||
                label.value > sm_min(SM_MAX_LABEL_LENGTH, (size_t)(end - payload)) ||
                memchr(payload, '\0', label.value))
                return fail_impossible(error);
            payload += label.value;
            label = sm_label_of_text(payload - label.value, label.value);
        }
        if (label.value >= SM_LABEL_NUMBER_LIMIT)
            return fail_impossible(error);
        SM_TRY(take(context, label, sides.base + sm_column_offset(&sides, i), error));
    }
    return payload == end ? SM_OK : fail_impossible(error);
}
