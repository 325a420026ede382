#include "source/capacity_table.h"

#include "base/number.h"
#include "import/scan/cells.h"
#include "import/scan/encoding.h"

#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

typedef struct row {
    uint64_t line;
    uint32_t count;
    bool used;
} row;

typedef struct numbered {
    uint32_t count;
    bool is_set, used;
} numbered;

enum { ABSENT_NAMED = 3 };

static const char *const kinds[] = {"source", "target", "vertex"};

static const char *noun_of(const sm_capacity_table *table)
{
    return table->of_minimums ? "minimum" : "capacity";
}

typedef struct loading {
    sm_capacity_table *table;
    sm_capacity_list *list;
    const sm_options *options;
    sm_reading reading;
    sm_input input;
    sm_text text;
} loading;

/* Any other word in the place of a count is more likely a mistake. */
static bool names_the_count(sm_field field)
{
    static const char *const starts[] = {"cap",   "count",  "quota", "limit",  "max",   "slots",
                                         "seats", "places", "load",  "budget", "size",  "num",
                                         "min",   "least",  "need",  "requir", "demand"};
    for (size_t i = 0; i < SM_COUNT_OF(starts); i++)
        if (sm_field_starts_with(field, starts[i]))
            return true;
    return sm_field_is(field, "n") || sm_field_is(field, "b");
}

static sm_status choose_delimiter(sm_text *text, sm_error *error)
{
    static const char delimiters[] = {'\t', ';', ',', '|', SM_WHITESPACE};
    sm_sample sample;
    SM_TRY(sm_text_sample(text, &sample, error));
    for (size_t i = 0; i < SM_COUNT_OF(delimiters); i++) {
        sm_sample rest = sample;
        text->dialect.delimiter = delimiters[i];
        if (sm_sample_next(&rest, text->dialect, &text->row) && text->row.filled == 2 &&
            (sm_is_numeric(text->row.fields[1]) ||
             !memchr(text->row.fields[1].text, ' ', text->row.fields[1].length) ||
             names_the_count(text->row.fields[1])))
            break;
    }
    return SM_OK;
}

static sm_status add_row(loading *self, sm_error *error)
{
    sm_capacity_list *list = self->list;
    sm_text *text = &self->text;
    const sm_field *fields = text->row.fields;
    const uint64_t listed = list->labels.count;
    char spelling[SM_SPELLING_SIZE];
    sm_label label;
    uint32_t place;
    double count;
    if (sm_parse_number(fields[1].text, fields[1].length, '.', &count) != SM_NUMBER_OK ||
        count < 0 || count > UINT32_MAX || count != floor(count))
        return SM_TEXT_FAIL(text, error, "%s \"%.*s\" is not a whole number from 0 to %" PRIu32,
                            noun_of(self->table), SM_SHOWN(fields[1]), UINT32_MAX);
    SM_TRY(sm_text_label(text, fields[0], 0, &label, error));
    if (self->options->numeric_labels == SM_YES)
        label = sm_label_by_value(label, spelling);
    SM_TRY(sm_respell(&list->spellings, &label, false, error));
    SM_TRY(sm_region_grow(&list->rows, (listed + 1) * sizeof(row), "the capacities", error));
    SM_TRY(sm_label_index_intern(&list->index, label, false, &place, error));
    row *rows = list->rows.data;
    if (place < listed)
        return SM_TEXT_FAIL(text, error, "\"%.*s\" is listed twice: also on line %" PRIu64,
                            SM_SHOWN(fields[0]), rows[place].line);
    rows[place] = (row){text->line, (uint32_t)count, false};
    self->table->largest = (uint32_t)sm_max(self->table->largest, rows[place].count);
    return SM_OK;
}

static sm_status read_rows(loading *self, const char *path, sm_error *error)
{
    sm_text *text = &self->text;
    SM_TRY(sm_input_open(&self->input, path, &self->reading, error));
    SM_TRY(sm_prepare_text(text, &self->input, error));
    text->dialect.comments = self->options->comments != SM_NO;
    SM_TRY(choose_delimiter(text, error));
    for (bool first = true;; first = false) {
        SM_TRY(sm_text_next(text, error));
        if (text->ended)
            return SM_OK;
        if (text->row.filled != 2)
            return SM_TEXT_FAIL(text, error, "expected a label and its %s", noun_of(self->table));
        if (!first || !names_the_count(text->row.fields[1]))
            SM_TRY(add_row(self, error));
    }
}

static sm_status read_file(sm_capacity_table *table, sm_capacity_list *list, const char *path,
                           sm_error *error)
{
    const sm_options *options = table->options;
    if (strcmp(path, "-") == 0)
        return SM_FAIL(error, SM_BAD_USAGE, "%s cannot come from standard input",
                       table->of_minimums ? "minimums" : "capacities");
    if (options->fold_labels == SM_YES)
        SM_TRY(sm_spellings_start(&list->spellings, error));
    loading *self = sm_allocate(sizeof *self, error);
    if (!self)
        return SM_SYSTEM;
    sm_options brief = sm_options_for_a_glance(options);
    list->name = path;
    self->table = table;
    self->list = list;
    self->options = options;
    sm_label_index_init(&list->index, &list->labels, false);
    sm_reading_init(&self->reading, &brief, true);
    const sm_status status = read_rows(self, path, error);
    sm_input_close(&self->input);
    free(self);
    return status;
}

static sm_status load(sm_capacity_table *table, const sm_options *options, sm_error *error)
{
    const uint32_t unstated = table->of_minimums ? 0 : 1;
    table->options = options;
    for (size_t i = 0; i < SM_CAPACITY_OPTIONS; i++) {
        sm_capacity_list *list = &table->lists[i];
        const char *value = table->of_minimums ? options->minimum[i] : options->capacity[i];
        uint64_t count;
        list->given = *value;
        const bool uniform = sm_parse_count(value, &count);
        list->usual = uniform ? (uint32_t)count : unstated;
        table->largest = (uint32_t)sm_max(table->largest, list->usual);
        if (list->given && !uniform)
            SM_TRY(read_file(table, list, value, error));
        table->in_effect |= list->name || list->usual != unstated;
    }
    return SM_OK;
}

sm_status sm_capacity_table_load(sm_capacity_table *table, const sm_options *options,
                                 sm_error *error)
{
    return load(table, options, error);
}

sm_status sm_minimum_table_load(sm_capacity_table *table, const sm_options *options,
                                sm_error *error)
{
    table->of_minimums = true;
    return load(table, options, error);
}

void sm_capacity_table_free(sm_capacity_table *table)
{
    for (sm_capacity_list *list = table->lists; list < table->lists + SM_CAPACITY_OPTIONS; list++) {
        sm_label_index_free(&list->index);
        sm_labels_free(&list->labels);
        sm_spellings_free(&list->spellings);
        sm_region_free(&list->rows);
    }
    sm_region_free(&table->by_number);
}

sm_status sm_capacity_table_set(sm_capacity_table *table, uint32_t first, size_t count,
                                const uint32_t *capacities, sm_error *error)
{
    SM_TRY(sm_region_grow(&table->by_number, (first + count) * sizeof(numbered), "the capacities",
                          error));
    for (size_t i = 0; i < count; i++) {
        ((numbered *)table->by_number.data)[first + i] = (numbered){capacities[i], true, false};
        table->largest = (uint32_t)sm_max(table->largest, capacities[i]);
    }
    table->numbers = sm_max(table->numbers, first + count);
    table->in_effect = true;
    return SM_OK;
}

sm_status sm_capacity_table_fit(const sm_capacity_table *table, bool bipartite, sm_error *error)
{
    if (bipartite || (!table->lists[SM_SOURCE_SIDE].given && !table->lists[SM_TARGET_SIDE].given))
        return SM_OK;
    return SM_FAIL(
        error, SM_BAD_USAGE,
        "--source-%s and --target-%s need a bipartite graph; say --bipartite, or use --%s",
        noun_of(table), noun_of(table), noun_of(table));
}

static row *row_of(sm_capacity_list *list, sm_label label)
{
    label = sm_first_spelling(&list->spellings, label, false);
    const uint32_t place =
        list->name ? sm_label_index_find(&list->index, label, false) : SM_NO_VERTEX;
    return place == SM_NO_VERTEX ? NULL : (row *)list->rows.data + place;
}

static numbered *numbered_of(const sm_capacity_table *table, sm_label label)
{
    numbered *set = table->by_number.data;
    return !label.text && label.value < table->numbers && set[label.value].is_set
               ? &set[label.value]
               : NULL;
}

static uint32_t look_up(sm_capacity_list *list, sm_label label)
{
    row *found = row_of(list, label);
    if (!found)
        return list->usual;
    found->used = true;
    return found->count;
}

uint32_t sm_capacity_of(sm_capacity_table *table, sm_label label, bool right)
{
    sm_capacity_list *own = &table->lists[right ? SM_TARGET_SIDE : SM_SOURCE_SIDE];
    const uint32_t common = look_up(&table->lists[SM_BOTH_SIDES], label);
    const uint32_t listed = own->given ? look_up(own, label) : common;
    numbered *set = numbered_of(table, label);
    if (!set)
        return listed;
    set->used = true;
    return set->count;
}

uint64_t sm_capacity_line(sm_capacity_table *table, sm_label label, bool right, const char **path)
{
    sm_capacity_list *list = &table->lists[right ? SM_TARGET_SIDE : SM_SOURCE_SIDE];
    if (!list->given)
        list = &table->lists[SM_BOTH_SIDES];
    const row *found = numbered_of(table, label) ? NULL : row_of(list, label);
    *path = list->name;
    return found ? found->line : 0;
}

uint32_t sm_set_by_number(const sm_capacity_table *table, uint64_t number)
{
    return ((const numbered *)table->by_number.data)[number].count;
}

uint64_t sm_label_checksum(sm_label label, uint64_t seed)
{
    char digits[SM_LABEL_DIGITS_SIZE];
    label = sm_label_spelled(label, digits);
    return XXH3_64bits_withSeed(label.text, label.value, seed);
}

uint64_t sm_capacity_list_hash(const sm_capacity_list *list)
{
    uint64_t sum = 0;
    for (uint32_t place = 0; place < list->labels.count; place++)
        sum += sm_label_checksum(sm_labels_get(&list->labels, place),
                                 ((const row *)list->rows.data)[place].count);
    return sum;
}

uint64_t sm_hash_by_number(const sm_capacity_table *table)
{
    const numbered *set = table->by_number.data;
    uint64_t sum = 0;
    for (uint64_t number = 0; number < table->numbers; number++)
        if (set[number].is_set)
            sum += sm_label_checksum((sm_label){NULL, number}, set[number].count);
    return sum;
}

typedef struct absence {
    uint64_t labels, need;
    char *text;
} absence;

static void note_absent(absence *self, const char *kind, sm_label label, const char *path,
                        row entry)
{
    char digits[SM_LABEL_DIGITS_SIZE], place[256] = "";
    if (entry.used || entry.count == 0)
        return;
    self->need += entry.count;
    if (self->labels++ >= ABSENT_NAMED)
        return;
    if (path)
        snprintf(place, sizeof place, " (%.200s:%" PRIu64 ")", path, entry.line);
    const size_t used = strlen(self->text);
    snprintf(self->text + used, SM_ABSENCE_SIZE - used,
             "%s%s \"%.80s\" needs %" PRIu32 " %s%s and has no usable edge", used ? "; " : "", kind,
             sm_label_spelled(label, digits).text, entry.count, entry.count == 1 ? "pair" : "pairs",
             place);
}

uint64_t sm_absent_minimums(const sm_capacity_table *table, char text[SM_ABSENCE_SIZE])
{
    const numbered *set = table->by_number.data;
    absence absent = {.text = text};
    *text = '\0';
    for (size_t i = 0; i < SM_CAPACITY_OPTIONS; i++) {
        const sm_capacity_list *list = &table->lists[i];
        for (uint32_t place = 0; place < list->labels.count; place++)
            note_absent(&absent, kinds[i], sm_labels_get(&list->labels, place), list->name,
                        ((const row *)list->rows.data)[place]);
    }
    for (uint64_t number = 0; number < table->numbers; number++)
        note_absent(&absent, kinds[SM_BOTH_SIDES], (sm_label){NULL, number}, NULL,
                    (row){0, set[number].count, set[number].used});
    if (absent.labels > ABSENT_NAMED)
        snprintf(text + strlen(text), SM_ABSENCE_SIZE - strlen(text),
                 "; that goes for %" PRIu64 " labels in all", absent.labels);
    return absent.need;
}

uint32_t sm_usual_capacity(const sm_capacity_table *table, bool right)
{
    const sm_capacity_list *own = &table->lists[right ? SM_TARGET_SIDE : SM_SOURCE_SIDE];
    return own->given ? own->usual : table->lists[SM_BOTH_SIDES].usual;
}

static void doubt_unused(const sm_capacity_list *list, const char *kind, sm_notes *notes)
{
    const row *rows = list->rows.data;
    uint32_t first = 0, unused = 0;
    for (uint32_t place = 0; place < list->labels.count; place++)
        if (!rows[place].used && unused++ == 0)
            first = place;
    if (unused == 0)
        return;
    char digits[SM_LABEL_DIGITS_SIZE], others[64] = "";
    if (unused > 1)
        snprintf(others, sizeof others, "; that goes for %" PRIu32 " labels in all", unused);
    sm_doubt(notes,
             "%s:%" PRIu64
             ": the graph has no %s \"%.80s\" with a usable edge, so its capacity is not counted%s",
             list->name, rows[first].line, kind,
             sm_label_spelled(sm_labels_get(&list->labels, first), digits).text, others);
}

sm_status sm_capacity_table_judge(sm_capacity_table *table, sm_notes *notes, sm_error *error)
{
    if (table->judged)
        return SM_OK;
    sm_notes own;
    if (!notes)
        sm_notes_init(notes = &own, table->options->strict == SM_YES);
    for (size_t i = 0; i < SM_CAPACITY_OPTIONS; i++)
        doubt_unused(&table->lists[i], kinds[i], notes);
    sm_notes_deliver(notes, table->options);
    SM_TRY(sm_notes_enforce(notes, error));
    table->judged = true;
    return SM_OK;
}
