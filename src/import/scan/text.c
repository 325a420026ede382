#include "import/scan/text.h"

#include "base/bits.h"
#include "base/number.h"
#include "import/scan/cells.h"

enum { FIRST_TRY = 512, MAX_WORD_LENGTH = 1024 };

sm_status sm_text_locate(const sm_text *text, sm_status status, sm_error *error)
{
    if (status == SM_BAD_DATA)
        sm_error_prefix(error, "%s:%" PRIu64 ": ", text->name, text->line);
    return status;
}

sm_status sm_text_sample(sm_text *text, sm_sample *sample, sm_error *error)
{
    size_t size = sm_max(SM_SAMPLE_SIZE, text->row.bytes + 1);
    SM_TRY(sm_window_need(text->window, size + 1, error));
    *sample = (sm_sample){text->window->data, sm_min(text->window->size, size),
                          text->window->size <= size, text->lines_read};
    return SM_OK;
}

void sm_text_skip_to(sm_text *text, sm_sample rest)
{
    sm_window_skip(text->window, (size_t)(rest.data - text->window->data));
    text->lines_read = rest.lines_read;
}

static sm_status explain(const sm_text *text, sm_split result, sm_error *error)
{
    switch (result) {
    case SM_SPLIT_OK:
        return SM_OK;
    case SM_SPLIT_OPEN_QUOTE:
        return SM_TEXT_FAIL(text, error,
                            "a double quote opens here and is never closed; " SM_QUOTE_ADVICE);
    case SM_SPLIT_TEXT_AFTER_QUOTE:
        return SM_TEXT_FAIL(text, error,
                            "text follows the closing double quote of field %zu; write a quote "
                            "inside a quoted field as \"\", or " SM_QUOTE_ADVICE,
                            text->row.count);
    case SM_SPLIT_TOO_MANY_COLUMNS:
        return SM_TEXT_FAIL(text, error, "the row passes the limit of %d columns", SM_MAX_COLUMNS);
    case SM_SPLIT_NUL:
        return SM_TEXT_FAIL(text, error, "a NUL byte: the file is damaged here, or is not text");
    default:
        return SM_TEXT_FAIL(
            text, error, "the line passes the limit of %d MiB%s", SM_MAX_LINE_LENGTH >> 20,
            text->row.lines > 1 ? "; a double quote may be left open: " SM_QUOTE_ADVICE : "");
    }
}

sm_status sm_text_peek(sm_text *text, sm_error *error)
{
    sm_window *window = text->window;
    for (size_t wanted = 1;;) {
        SM_TRY(sm_window_need(window, wanted, error));
        text->ended = window->size == 0;
        if (text->ended) {
            text->row.bytes = text->row.lines = text->row.count = text->row.filled = 0;
            text->row.comment = false;
            return SM_OK;
        }
        size_t size = sm_min(window->size, SM_MAX_LINE_LENGTH);
        text->line = text->lines_read + 1;
        sm_split result = sm_split_row(window->data, size, window->ended && size == window->size,
                                       text->dialect, &text->row);
        if (result != SM_SPLIT_NEEDS_MORE || size == SM_MAX_LINE_LENGTH)
            return explain(text, result, error);
        wanted = sm_min(2 * size + FIRST_TRY, SM_MAX_LINE_LENGTH);
    }
}

sm_status sm_text_peek_loosely(sm_text *text, sm_error *error)
{
    SM_TRY(sm_text_peek(text, error));
    if (text->row.count != 1 || text->dialect.delimiter != '\t')
        return SM_OK;
    text->dialect.delimiter = SM_WHITESPACE;
    sm_status status = sm_text_peek(text, error);
    text->dialect.delimiter = '\t';
    return status;
}

void sm_text_accept(sm_text *text)
{
    sm_window_skip(text->window, text->row.bytes);
    text->lines_read += text->row.lines;
}

sm_status sm_text_next(sm_text *text, sm_error *error)
{
    do {
        SM_TRY(sm_text_peek(text, error));
        sm_text_accept(text);
    } while (!text->ended && text->row.filled == 0);
    return SM_OK;
}

sm_status sm_text_skip_lines(sm_text *text, uint64_t count, sm_error *error)
{
    const sm_dialect dialect = text->dialect;
    text->dialect = (sm_dialect){SM_WHOLE_LINE, .comments = false};
    for (; count > 0 && !text->ended; count--) {
        SM_TRY(sm_text_peek(text, error));
        sm_text_accept(text);
    }
    text->dialect = dialect;
    return text->ended ? SM_TEXT_FAIL(text, error, "the file ends within the rows to skip") : SM_OK;
}

sm_status sm_text_word(sm_text *text, sm_field *word, sm_error *error)
{
    sm_window *window = text->window;
    for (;; sm_window_skip(window, 1)) {
        SM_TRY(sm_window_need(window, MAX_WORD_LENGTH + 1, error));
        if (window->size == 0 || !sm_is_blank(*window->data))
            break;
    }
    *word = (sm_field){.text = window->data};
    text->ended = window->size == 0;
    if (text->ended)
        return SM_OK;
    text->line = text->lines_read + 1;
    for (const char *c = word->text;
         word->length < window->size && !sm_is_blank(*c) && !sm_is_line_end(*c); c++)
        if (++word->length > MAX_WORD_LENGTH)
            return SM_TEXT_FAIL(text, error, "\"%.*s...\" is not a number", SM_SHOWN(*word));
    text->lines_read += word->length == 0;
    sm_window_skip(window, word->length > 0                           ? word->length
                           : sm_window_starts_with(window, "\r\n", 2) ? 2
                                                                      : 1);
    return SM_OK;
}

sm_status sm_text_label(sm_text *text, sm_field field, int end, sm_label *label, sm_error *error)
{
    size_t length = field.length;
    for (size_t i = 0; field.doubled_quotes && i < field.length; i++)
        if (field.text[i] == '"') {
            length--;
            i++;
        }
    if (length == 0)
        return SM_TEXT_FAIL(text, error, "the %s label is empty", end ? "target" : "source");
    if (length > SM_MAX_LABEL_LENGTH)
        return SM_TEXT_FAIL(text, error, "a label of %zu bytes passes the limit of %d", length,
                            SM_MAX_LABEL_LENGTH);
    for (size_t from = 0, to = 0; field.doubled_quotes && to < length; to++) {
        text->unquoted[end][to] = field.text[from];
        from += field.text[from] == '"' ? 2 : 1;
    }
    *label = sm_label_of_text(field.doubled_quotes ? text->unquoted[end] : field.text, length);
    return SM_OK;
}

static void doubt_rounding(const sm_text *text, sm_field field, double weight)
{
    sm_weight_rules *rules = text->weights;
    if (!rules || rules->may_round || !sm_is_rounded_whole(field.text, field.length, weight))
        return;
    rules->may_round = true;
    sm_doubt(
        rules->notes,
        "%s:%" PRIu64 ": weight %.*s was rounded to %.0f, and later ones may be too, since a "
        "double holds every whole number only up to 2^53; the result is for the rounded weights",
        text->name, text->line, SM_SHOWN(field), weight);
}

sm_status sm_text_weight(const sm_text *text, sm_field field, char point, double *weight,
                         sm_error *error)
{
    switch (sm_parse_number(field.text, field.length, point, weight)) {
    case SM_NUMBER_OK:
        doubt_rounding(text, field, *weight);
        return SM_OK;
    case SM_NUMBER_NOT_FINITE:
        *weight = *field.text == '-' ? -INFINITY : INFINITY;
        if (text->weights && text->weights->barred[*weight < 0] && sm_is_infinity(field))
            return SM_OK;
        return SM_TEXT_FAIL(text, error, "weight \"%.*s\" is not a finite number", SM_SHOWN(field));
    case SM_NUMBER_OUT_OF_RANGE:
        return SM_TEXT_FAIL(text, error, "weight \"%.*s\" is beyond the range of a double",
                            SM_SHOWN(field));
    default:
        if (field.length == 0)
            return SM_TEXT_FAIL(text, error, "the weight is empty");
        return SM_TEXT_FAIL(text, error, "weight \"%.*s\" is not a number", SM_SHOWN(field));
    }
}

sm_status sm_text_count(const sm_text *text, sm_field field, const char *what, uint64_t *count,
                        sm_error *error)
{
    if (sm_parse_unsigned(field.text, field.length, count) && *count < SM_LABEL_NUMBER_LIMIT)
        return SM_OK;
    return SM_TEXT_FAIL(text, error, "%s \"%.*s\" is not a whole number below 2^62", what,
                        SM_SHOWN(field));
}

sm_status sm_text_vertex(const sm_text *text, sm_field field, uint64_t last, sm_label *label,
                         sm_error *error)
{
    *label = (sm_label){0};
    SM_TRY(sm_text_count(text, field, "vertex", &label->value, error));
    if (label->value >= 1 && label->value <= last)
        return SM_OK;
    return SM_TEXT_FAIL(text, error,
                        "vertex %" PRIu64 " is outside the declared range 1 to %" PRIu64,
                        label->value, last);
}
