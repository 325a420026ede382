#include "source/pair_file.h"

#include "base/number.h"
#include "import/guess/name_words.h"
#include "import/guess/names.h"
#include "import/scan/cells.h"
#include "import/scan/encoding.h"

#include <stdlib.h>

enum { ROWS_SAMPLED = 64, ROWS_BETWEEN_REPORTS = 1 << 16, MOST_PAIRS = (1 << 30) - 1 };

sm_status sm_names_start(sm_names *names, const sm_options *options, sm_error *error)
{
    sm_label_index_init(&names->index, &names->labels, false);
    return options->fold_labels == SM_YES ? sm_spellings_start(&names->spellings, error) : SM_OK;
}

void sm_names_free(sm_names *names)
{
    sm_label_index_free(&names->index);
    sm_labels_free(&names->labels);
    sm_spellings_free(&names->spellings);
}

uint32_t sm_name_of(sm_names *names, sm_label label)
{
    return sm_label_index_find(&names->index, sm_first_spelling(&names->spellings, label, false),
                               false);
}

sm_status sm_pair_list_add(sm_pair_list *list, sm_names *names, const sm_label labels[2],
                           uint32_t line, sm_error *error)
{
    sm_named_pair pair = {.line = line};
    if (list->count == MOST_PAIRS)
        return SM_FAIL(error, SM_BAD_DATA, "a rule passes the limit of %d pairs", MOST_PAIRS);
    for (int end = 0; end < 2; end++) {
        sm_label label = labels[end];
        SM_TRY(sm_respell(&names->spellings, &label, false, error));
        SM_TRY(sm_label_index_intern(&names->index, label, false, &pair.names[end], error));
    }
    SM_TRY(sm_region_grow(&list->memory, (list->count + 1) * sizeof pair, "the rules", error));
    list->pairs = list->memory.data;
    list->pairs[list->count++] = pair;
    return SM_OK;
}

typedef struct loading {
    sm_pair_list *list;
    sm_names *names;
    sm_options options;
    sm_reading reading;
    sm_input input;
    sm_text text;
} loading;

/* The first that splits the most rows, so that one bad row is blamed and not the others. */
static sm_status choose_delimiter(sm_text *text, sm_error *error)
{
    static const char delimiters[] = {'\t', ';', ',', '|', SM_WHITESPACE};
    sm_sample sample;
    sm_dialect dialect = text->dialect;
    size_t most = 0;
    SM_TRY(sm_text_sample(text, &sample, error));
    text->dialect.delimiter = SM_WHITESPACE;
    for (size_t i = 0; i < SM_COUNT_OF(delimiters); i++) {
        sm_sample rest = sample;
        size_t rows = 0, split = 0;
        dialect.delimiter = delimiters[i];
        for (; rows < ROWS_SAMPLED && sm_sample_next(&rest, dialect, &text->row); rows++)
            split += text->row.filled >= 2;
        /* Labels with spaces would let white space win over a delimiter that most rows have. */
        if (split > most && (delimiters[i] != SM_WHITESPACE || 2 * most <= rows)) {
            most = split;
            text->dialect = dialect;
        }
    }
    return SM_OK;
}

static bool has_digit(sm_field field)
{
    for (size_t i = 0; i < field.length; i++)
        if (sm_is_digit(field.text[i]))
            return true;
    return false;
}

static bool names_ends(const sm_row *row)
{
    const sm_field *fields = row->fields;
    return sm_find_ends(row, 2, (size_t[2]){0}) != SM_ENDS_UNNAMED ||
           (sm_names_identifier(fields[0]) && sm_names_identifier(fields[1])) ||
           (sm_are_siblings(fields[0], fields[1]) && !sm_is_numeric(fields[0]) &&
            fields[0].length > 2);
}

static sm_status add_row(loading *self, sm_error *error)
{
    sm_text *text = &self->text;
    char spellings[2][SM_SPELLING_SIZE];
    sm_label labels[2];
    if (text->row.filled < 2)
        return SM_TEXT_FAIL(text, error, "expected the two labels of a pair");
    if (text->line > UINT32_MAX)
        return SM_TEXT_FAIL(text, error, "a file of pairs must have fewer than 2^32 lines");
    for (int end = 0; end < 2; end++) {
        SM_TRY(sm_text_label(text, text->row.fields[end], end, &labels[end], error));
        if (self->options.numeric_labels == SM_YES)
            labels[end] = sm_label_by_value(labels[end], spellings[end]);
    }
    return sm_pair_list_add(self->list, self->names, labels, (uint32_t)text->line, error);
}

static sm_status read_rows(loading *self, sm_error *error)
{
    sm_pair_list *list = self->list;
    sm_text *text = &self->text;
    bool is_wordy = false;
    SM_TRY(sm_input_open(&self->input, list->path, &self->reading, error));
    /* To have no conflicts is ordinary. */
    SM_TRY(sm_window_need(self->input.window, 1, error));
    if (self->input.window->size == 0)
        return SM_OK;
    SM_TRY(sm_prepare_text(text, &self->input, error));
    text->dialect.comments = self->options.comments != SM_NO;
    text->dialect.literal_quotes = self->options.quotes == SM_NO;
    SM_TRY(choose_delimiter(text, error));
    for (;;) {
        SM_TRY(sm_text_next(text, error));
        if (text->ended)
            break;
        SM_TRY(add_row(self, error));
        if (list->count == 1) {
            list->may_have_header = names_ends(&text->row);
            is_wordy = !has_digit(text->row.fields[0]) && !has_digit(text->row.fields[1]);
        }
        if (list->count % ROWS_BETWEEN_REPORTS == 0)
            SM_TRY(sm_report_progress(&self->options, SM_PHASE_READING, 0, 0, error));
    }
    list->may_have_header |= is_wordy && list->count > 1;
    return SM_OK;
}

sm_status sm_pair_list_read(sm_pair_list *list, sm_names *names, const char *path,
                            const sm_options *options, sm_error *error)
{
    if (strcmp(path, "-") == 0)
        return SM_FAIL(error, SM_BAD_USAGE, "a rule's pairs cannot come from standard input");
    loading *self = sm_allocate(sizeof *self, error);
    if (!self)
        return SM_SYSTEM;
    list->path = path;
    self->list = list;
    self->names = names;
    self->options = sm_options_for_a_glance(options);
    self->options.buffer_size = SM_MIB;
    sm_reading_init(&self->reading, &self->options, true);
    const sm_status status = read_rows(self, error);
    sm_input_close(&self->input);
    free(self);
    return status;
}
