#include "print/printer.h"

#include "base/bits.h"
#include "base/number.h"
#include "import/scan/tokenizer.h"

enum {
    FLUSH_AT = 1 << 18,
    LONGEST_LABEL = 8 * SM_MAX_LABEL_LENGTH + 8, /* quoted, then escaped */
    OTHER_FIELDS = 256
};

struct sm_printer {
    sm_output *output;
    const sm_source *source;
    bool terminal;
    size_t used, row; /* the second is where the current row starts */
    char quoted[2 * SM_MAX_LABEL_LENGTH + 2];
    char text[FLUSH_AT + 2 * LONGEST_LABEL + OTHER_FIELDS];
};

sm_printer *sm_printer_new(sm_output *output, const sm_source *source, sm_error *error)
{
    sm_printer *printer = sm_allocate(sizeof *printer, error);
    if (printer) {
        printer->output = output;
        printer->source = source;
        printer->terminal = sm_output_is_terminal(output);
    }
    return printer;
}

/* Bare, a label could lose its spaces, turn its line into a comment, or pass for the magic number
 * or byte-order mark of a file. */
static bool needs_quotes(sm_label label, bool starts_line)
{
    static const char *const starts[] = {"#",        "%",        SM_UTF8_BOM, "\xFF\xFE",
                                         "\xFE\xFF", "\x1F\x8B", "(\xB5/\xFD"};
    const char *text = label.text;
    if (text[strcspn(text, "\t\n\r\"")] || text[0] == ' ' || text[label.value - 1] == ' ')
        return true;
    /* The skippable frames of zstd have sixteen magic numbers. */
    if (starts_line && (text[0] & 0xF0) == 0x50 && strncmp(text + 1, "*M\x18", 3) == 0)
        return true;
    for (size_t i = 0; starts_line && i < SM_COUNT_OF(starts); i++)
        if (text[0] == starts[i][0] && strncmp(text, starts[i], strlen(starts[i])) == 0)
            return true;
    return false;
}

static sm_label quote(sm_printer *self, sm_label label)
{
    char *out = self->quoted;
    *out++ = '"';
    for (size_t i = 0; i < label.value; i++) {
        if (label.text[i] == '"')
            *out++ = '"';
        *out++ = label.text[i];
    }
    *out++ = '"';
    return (sm_label){self->quoted, (uint64_t)(out - self->quoted)};
}

static void end_field(sm_printer *printer, size_t length)
{
    printer->used += length;
    printer->text[printer->used++] = '\t';
}

void sm_print_label(sm_printer *printer, uint32_t vertex)
{
    sm_label label = sm_source_label_of(printer->source, vertex);
    char *out = printer->text + printer->used;
    if (!label.text) {
        end_field(printer, sm_format_unsigned(out, label.value));
        return;
    }
    if (needs_quotes(label, printer->used == printer->row))
        label = quote(printer, label);
    if (printer->terminal)
        label.value = sm_printable(out, LONGEST_LABEL, label.text, label.value);
    else
        memcpy(out, label.text, label.value);
    end_field(printer, label.value);
}

void sm_print_number(sm_printer *printer, double value)
{
    end_field(printer, sm_format_number(printer->text + printer->used, value));
}

void sm_print_count(sm_printer *printer, sm_uint128 count)
{
    char low_digits[24];
    size_t low = 0;
    for (; count > UINT64_MAX; count /= 10)
        low_digits[low++] = (char)('0' + count % 10);
    printer->used += sm_format_unsigned(printer->text + printer->used, (uint64_t)count);
    while (low > 0)
        printer->text[printer->used++] = low_digits[--low];
    end_field(printer, 0);
}

void sm_print_word(sm_printer *printer, const char *word)
{
    char *out = printer->text + printer->used;
    end_field(printer, (size_t)(stpcpy(out, word) - out));
}

bool sm_print_line_end(sm_printer *printer)
{
    printer->text[printer->used - 1] = '\n';
    printer->row = printer->used;
    return printer->used < FLUSH_AT;
}

sm_status sm_print_end_row(sm_printer *printer, sm_error *error)
{
    return sm_print_line_end(printer) ? SM_OK : sm_printer_flush(printer, error);
}

sm_status sm_printer_flush(sm_printer *printer, sm_error *error)
{
    const size_t size = printer->used;
    printer->used = printer->row = 0;
    return sm_output_write(printer->output, printer->text, size, error);
}

sm_status sm_require_vertex(const sm_source *source, uint64_t vertex, sm_error *error)
{
    return vertex < source->facts.vertices
               ? SM_OK
               : SM_FAIL(error, SM_BAD_USAGE, "vertex %" PRIu64 " is not one of this source's",
                         vertex);
}
