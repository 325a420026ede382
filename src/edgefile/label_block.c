#include "edgefile/label_block.h"

#include "edgefile/column.h"

/* Leaves room in the payload for the two columns. */
enum { MAX_TEXT_BYTES = SM_MAX_PAYLOAD / 2 };

static size_t count_that_fits(const sm_labels *labels, uint32_t first, size_t most, bool *text)
{
    *text = false;
    for (size_t i = 0; i < most && !*text; i++)
        *text = sm_labels_get(labels, first + (uint32_t)i).text != NULL;
    for (size_t i = 0, bytes = 0; *text && i < most; i++) {
        char digits[SM_LABEL_DIGITS_SIZE];
        bytes += sm_label_spelled(sm_labels_get(labels, first + (uint32_t)i), digits).value;
        if (bytes > MAX_TEXT_BYTES)
            return i;
    }
    return most;
}

static char *write_fitted(char *out, const uint64_t *values, size_t count)
{
    sm_column column = sm_column_fit(values, count);
    return sm_column_write(out, &column, values);
}

void sm_label_block_encode(const sm_labels *labels, uint64_t first, uint64_t end, uint64_t *scratch,
                           char *payload, sm_block *block)
{
    bool text;
    char digits[SM_LABEL_DIGITS_SIZE];
    size_t count =
        count_that_fits(labels, (uint32_t)first, sm_min(end - first, SM_MAX_BLOCK_COUNT), &text);
    for (size_t i = 0; i < count; i++)
        scratch[i] = sm_labels_on_right(labels, (uint32_t)(first + i));
    char *out = write_fitted(payload, scratch, count);
    for (size_t i = 0; i < count; i++) {
        sm_label label = sm_labels_get(labels, (uint32_t)(first + i));
        scratch[i] = (text ? sm_label_spelled(label, digits) : label).value;
    }
    out = write_fitted(out, scratch, count);
    for (size_t i = 0; text && i < count; i++) {
        sm_label label = sm_label_spelled(sm_labels_get(labels, (uint32_t)(first + i)), digits);
        out = mempcpy(out, label.text, label.value);
    }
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
