#include "import/guess/header.h"

#include "base/bits.h"
#include "base/number.h"
#include "import/guess/name_words.h"
#include "import/guess/names.h"

/* Each row near the top is searched under each delimiter, so not all the way. */
enum { MAX_TITLE_ROWS = 32, NAMES_SEARCHED = 64 };

static const sm_shape *last_row(const sm_shapes *self)
{
    return &self->rows[self->count - 1];
}

/* Judged against the last row, which is past any title and header. */
static bool looks_like_data(const sm_shapes *self, const sm_shape *row)
{
    const sm_shape *model = last_row(self);
    uint64_t telling = model->numeric & ~(uint64_t)SM_END_COLUMNS;
    telling = telling ? telling : model->numeric;
    if (row->filled < 2)
        return false;
    return row->all_numeric ||
           (row->filled == model->filled && (!telling || row->numeric & telling));
}

static bool has_quoted_row_names(const sm_shape *header, const sm_shape *data)
{
    return header->count + 1 == data->count && header->filled == header->count &&
           !header->first_empty && header->first_quoted && data->first_quoted;
}

static bool heads(const sm_shape *header, const sm_shape *data)
{
    return header->count == data->count || header->filled == data->filled ||
           has_quoted_row_names(header, data);
}

static bool has_known_names(const sm_shapes *self, size_t index)
{
    const sm_shape *candidate = &self->rows[index];
    const sm_row *row = sm_split_again(self, index);
    size_t ends[2];
    if (candidate->filled < 2 || candidate->all_numeric)
        return false;
    bool names_weight = candidate->filled > 2 &&
                        (sm_find_column(row, "weight") != SM_NO_COLUMN ||
                         sm_find_column(row, self->options->weight_column) != SM_NO_COLUMN);
    if (!candidate->numeric)
        return names_weight || sm_find_ends(row, NAMES_SEARCHED, ends) == SM_ENDS_NAMED ||
               sm_find_column(row, self->options->source_column) != SM_NO_COLUMN;
    /* Years can name columns, but "source target 5" is an edge. */
    return candidate->filled > 3 && names_weight &&
           sm_find_ends(row, NAMES_SEARCHED, ends) == SM_ENDS_NAMED;
}

/* With `by_stem`, node7 counts as a return of node1. */
static bool names_return_as_labels(const sm_shapes *self, size_t index, bool by_stem)
{
    const sm_row *row = sm_split_again(self, index);
    const sm_field names[2] = {row->fields[0], row->fields[1]};
    for (size_t i = 0; i < self->count; i++) {
        sm_split_again(self, i);
        for (size_t pair = 0; i != index && pair < 2 * sm_min(row->count, 2); pair++) {
            sm_field name = names[pair % 2], label = row->fields[pair / 2];
            if (name.length > 0 &&
                (by_stem ? label.length >= name.length : label.length == name.length) &&
                memcmp(label.text, name.text, name.length - by_stem) == 0)
                return true;
        }
    }
    return false;
}

/* student,choice1,choice2. Where the next row has such words too, they are what is chosen. */
static bool names_choices(const sm_shapes *self, size_t index)
{
    for (size_t i = 0; i < sm_min(self->count, index + 2); i++) {
        const sm_row *row = sm_split_again(self, i);
        bool named = false;
        for (size_t column = 1; column < sm_min(row->filled, NAMES_SEARCHED); column++)
            named |= sm_names_choice(row->fields[column]);
        if (named != (i == index))
            return false;
    }
    return true;
}

size_t sm_find_header_by_names(const sm_shapes *self)
{
    if (self->rows[0].filled > 2 && names_choices(self, 0) &&
        sm_names_choice(sm_split_again(self, 0)->fields[1]) &&
        sm_names_choice(self->row->fields[2]))
        return 0;
    /* Among rows of words alone, a title of two words looks like an edge. */
    const size_t benefit_of_doubt = last_row(self)->numeric ? 0 : 1;
    for (size_t i = 0, edges = 0;
         i < sm_min(self->count, MAX_TITLE_ROWS) && edges <= benefit_of_doubt; i++) {
        const sm_shape *row = &self->rows[i];
        bool fits = heads(row, last_row(self)) || (i + 1 < self->count && heads(row, row + 1));
        if (fits && has_known_names(self, i) &&
            (edges == 0 || !names_return_as_labels(self, i, false)))
            return i;
        edges += looks_like_data(self, row);
    }
    return SM_NO_HEADER;
}

/* A first row such as "ann bob n/a" or "ann bob 12kg" is bad data, not a header. */
static bool could_be_names(const sm_row *row)
{
    static const char *const missing[] = {"n/a", "na",  "null",    "none",   "nil",
                                          "?",   "\\n", "unknown", "missing"};
    for (size_t i = 0; i < row->filled; i++) {
        sm_field name = row->fields[i];
        if (name.length == 0 ? i > 0 : i >= 2 && strchr("0123456789+-.#$~<>", *name.text))
            return false;
        for (size_t word = 0; i >= 2 && word < SM_COUNT_OF(missing); word++)
            if (sm_field_is(name, missing[word]))
                return false;
    }
    return true;
}

/* Words that stand where the rows below have numbers. */
static size_t find_header_by_contrast(const sm_shapes *self)
{
    size_t data = 0;
    while (data < self->count && !looks_like_data(self, &self->rows[data]))
        data++;
    if (data == 0 || data == self->count || data > MAX_TITLE_ROWS)
        return SM_NO_HEADER;
    const sm_shape *header = &self->rows[data - 1];
    uint64_t always_numeric = UINT64_MAX;
    for (size_t i = data; i < self->count; i++)
        always_numeric &= self->rows[i].numeric;
    for (size_t i = 0; i + 1 < data; i++)
        if (self->rows[i].filled == header->filled)
            return SM_NO_HEADER; /* more likely unreadable rows than a title */
    bool contrast = header[1].filled == 2 ? always_numeric & SM_END_COLUMNS : header[1].numeric;
    return header->filled >= 2 && !header->numeric && contrast && heads(header, header + 1) &&
                   could_be_names(sm_split_again(self, data - 1)) &&
                   !names_return_as_labels(self, data - 1, false)
               ? data - 1
               : SM_NO_HEADER;
}

/* origin,destination,2031. In "source target 5", the names are labels. */
static bool names_a_column_by_number(const sm_shapes *self)
{
    const sm_shape *first = &self->rows[0];
    if (self->dump || self->count < 2 || first->filled < 3 || first->numeric & SM_END_COLUMNS ||
        names_return_as_labels(self, 0, false))
        return false;
    const sm_row *row = sm_split_again(self, 0);
    return sm_find_ends(row, 2, (size_t[2]){0}) == SM_ENDS_NAMED &&
           (sm_is_year(row->fields[2]) ||
            (last_row(self)->numeric & SM_END_COLUMNS) == SM_END_COLUMNS);
}

/* left_id,right_id, where no other row has such words. */
static bool names_identifiers(const sm_shapes *self)
{
    for (size_t i = 0; i < self->count; i++) {
        const sm_row *row = sm_split_again(self, i);
        size_t count = 0;
        for (size_t column = 0; column < sm_min(row->filled, NAMES_SEARCHED); column++)
            count += sm_names_identifier(row->fields[column]);
        if (i == 0 ? count < 2 : count > 0)
            return false;
    }
    return self->count > 1;
}

/* R's write.table without quotes. A weight without a name, or a decimal comma, also makes the rows
 * one field wider; so the first must number them, and the next must not. */
static bool has_bare_row_names(const sm_shapes *self, size_t index)
{
    const sm_shape *header = &self->rows[index];
    uint64_t last[2] = {0}, steps[2] = {0}, number;
    bool text_ends = true, whole_ends = true;
    if (header->numeric || header->first_empty || header->filled < 2 || self->count < index + 3)
        return false;
    for (size_t i = index + 1; i < self->count; i++) {
        const sm_row *row = sm_split_again(self, i);
        if (row->count != header->count + 1)
            return false;
        text_ends &= !(self->rows[i].numeric & 6);
        for (size_t column = 0; column < 3; column++) {
            const bool whole =
                sm_parse_unsigned(row->fields[column].text, row->fields[column].length, &number);
            whole_ends &= whole;
            if (column == 0 && !whole)
                return false;
            if (column < 2 && whole) {
                steps[column] += number == last[column] + 1;
                last[column] = number;
            }
        }
    }
    const size_t rows = self->count - index - 1;
    const bool named = has_known_names(self, index) ||
                       sm_find_ends(sm_split_again(self, index), NAMES_SEARCHED, (size_t[2]){0}) !=
                           SM_ENDS_UNNAMED;
    const bool numbered = steps[0] == rows;
    return text_ends ? named || numbered
                     : named && numbered && whole_ends && steps[1] + 1 < rows &&
                           (header->count > 2 || rows > 2) && self->dialect.delimiter != ',';
}

bool sm_heads_row_names(const sm_shapes *shapes, size_t header)
{
    return header + 1 < shapes->count &&
           (has_quoted_row_names(&shapes->rows[header], &shapes->rows[header + 1]) ||
            has_bare_row_names(shapes, header));
}

static bool first_row_is_header(const sm_shapes *self)
{
    const sm_shape *first = &self->rows[0];
    size_t ends[2];
    if (first->first_empty && !first->second_empty && first->filled >= 3 &&
        !last_row(self)->first_empty)
        return true; /* pandas' index, even over columns named 0, 1 and 2 */
    if (first->numeric || first->filled < 2)
        return names_a_column_by_number(self);
    return has_known_names(self, 0) || has_bare_row_names(self, 0) || names_identifiers(self) ||
           (self->count > 1 &&
            sm_find_ends(sm_split_again(self, 0), NAMES_SEARCHED, ends) == SM_ENDS_SUGGESTED &&
            !names_return_as_labels(self, 0, true));
}

/* Lists differ in length, so the widths of the rows say nothing. */
static size_t find_header_of_lists(const sm_shapes *self)
{
    for (size_t i = 0; i < sm_min(self->count, 2); i++)
        if (names_choices(self, i) && (i == 0 || self->rows[0].filled == 1))
            return i;
    bool contrast = self->count > 1 && !self->rows[0].numeric && self->rows[0].filled > 1;
    for (size_t i = 1; i < self->count; i++)
        contrast &= self->rows[i].numeric > 1 || self->rows[i].filled == 1;
    return contrast && self->rows[1].filled > 1 ? 0 : SM_NO_HEADER;
}

size_t sm_find_header(const sm_shapes *self)
{
    if (self->count == 0 || self->options->header == SM_NO)
        return SM_NO_HEADER;
    size_t header = sm_find_header_by_names(self);
    if (header == SM_NO_HEADER && self->options->format == SM_FORMAT_RANKED)
        return find_header_of_lists(self);
    if (header == SM_NO_HEADER)
        header = find_header_by_contrast(self);
    return header == SM_NO_HEADER && first_row_is_header(self) ? 0 : header;
}
