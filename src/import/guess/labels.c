#include "import/guess/labels.h"

#include "base/number.h"
#include "import/scan/cells.h"
#include "labels/label_bytes.h"
#include "labels/twins.h"

#include <stdio.h>

/* In so many words, "null" and "None" are words too. */
enum { VOCABULARY = 200, LONGEST_CODE = 3, MOST_MARKS = 6 };

#define KEEP_THEM ", or else --text-labels"

typedef enum look { OTHER_LOOK, LOWER_WORD, CAPITAL_WORD, CODE, LOOKS } look;

typedef struct finding {
    uint64_t count;
    sm_field example;
    sm_label twin;
} finding;

typedef struct findings {
    const sm_label_index *index;
    uint64_t texts, with_look[LOOKS], fractions, padded;
    finding respelled, padded_twins, lists, number_lists, punctuated, unbalanced;
    size_t list_length;
    bool list_lengths_vary;
    sm_field marks[MOST_MARKS];
    size_t mark_count;
} findings;

static void add(finding *found, sm_field example, sm_label twin)
{
    if (found->count++ == 0)
        *found = (finding){1, example, twin};
}

static look look_of(sm_field label)
{
    size_t upper = 0, lower = 0;
    for (size_t i = 0; i < label.length; i++) {
        if (!sm_is_letter(label.text[i]))
            return OTHER_LOOK;
        *(sm_lower(label.text[i]) == label.text[i] ? &lower : &upper) += 1;
    }
    if (label.length <= LONGEST_CODE && lower < label.length - (label.length == 2 && upper == 1) &&
        (upper == label.length || label.length <= 2))
        return CODE;
    return upper == 0 ? LOWER_WORD : upper == 1 ? CAPITAL_WORD : OTHER_LOOK;
}

static bool is_label(const findings *found, sm_label label, bool right)
{
    return sm_label_index_find(found->index, label, right) != SM_NO_VERTEX;
}

static void see_number(findings *found, sm_field text, bool right)
{
    char spelling[SM_SPELLING_SIZE];
    const sm_label label = {text.text, text.length}, value = sm_label_by_value(label, spelling);
    const bool padded = text.text[strspn(text.text, "0123456789")] == '\0';
    found->padded += padded && *text.text == '0';
    if (value.text && memchr(value.text, '.', value.value) && sm_is_numeric(text))
        found->fractions++;
    else if (!sm_labels_equal(label, value) && is_label(found, value, right))
        add(padded ? &found->padded_twins : &found->respelled, text,
            sm_labels_get(found->index->labels, sm_label_index_find(found->index, value, right)));
}

static sm_field without(sm_field text, const char *characters)
{
    for (; text.length > 0 && strchr(characters, *text.text); text.length--)
        text.text++;
    while (text.length > 0 && strchr(characters, text.text[text.length - 1]))
        text.length--;
    return text;
}

static void see_list(findings *found, sm_field text, bool right)
{
    size_t items = 0, known = 0, numbers = 0;
    const sm_field inside = without(text, "()[]{} ");
    const bool spaced =
        inside.text[strcspn(inside.text, ",;")] == '\0' && sm_is_digit(*inside.text);
    for (const char *at = inside.text, *end = at + inside.length; at < end; items++) {
        const size_t length = sm_min(strcspn(at, spaced ? " " : ",;"), (size_t)(end - at));
        const sm_field item = without((sm_field){.text = at, .length = length}, " '\"");
        const sm_label label =
            item.length ? sm_label_of_text(item.text, item.length) : (sm_label){text.text, 0};
        numbers += !label.text;
        known += item.length > 0 && item.length < text.length && is_label(found, label, right);
        at += length + 1;
    }
    if (items > 1 && (numbers == items ? 2 * known >= items : known == items))
        add(&found->lists, text, (sm_label){0});
    if (items > 1 && numbers == items) {
        found->list_lengths_vary |= found->number_lists.count > 0 && items != found->list_length;
        found->list_length = items;
        add(&found->number_lists, text, (sm_label){0});
    }
}

static void see_punctuation(findings *found, sm_field text, bool right)
{
    const sm_field bare = without(text, "()[]{},;:'");
    const sm_label twin =
        bare.length ? sm_label_of_text(bare.text, bare.length) : (sm_label){text.text, 0};
    if (bare.length < text.length && !twin.text && is_label(found, twin, right))
        add(&found->punctuated, text, twin);
    if (bare.length > 0 && !strpbrk(text.text, "([{") != !strpbrk(text.text, ")]}"))
        add(&found->unbalanced, text, twin);
}

/* strpbrk takes longer to set out than this does to read a usual label. */
static bool has_punctuation(sm_field text)
{
    static const bool stops[256] = {
        ['\0'] = true, ['('] = true, [')'] = true, ['['] = true, [']'] = true,  ['{'] = true,
        ['}'] = true,  [','] = true, [';'] = true, [':'] = true, ['\''] = true, [' '] = true};
    enum { LONG_LABEL = 16 };
    if (text.length > LONG_LABEL)
        return strpbrk(text.text, "()[]{},;:' ");
    const char *at = text.text;
    while (!stops[(unsigned char)*at])
        at++;
    return *at;
}

static void see_label(findings *found, sm_field text, bool right)
{
    found->texts++;
    if (sm_marks_absence(text)) {
        const bool again = right && is_label(found, (sm_label){text.text, text.length}, false);
        if (found->mark_count < MOST_MARKS && !again)
            found->marks[found->mark_count++] = text;
        return;
    }
    found->with_look[look_of(text)]++;
    if (sm_is_digit(*text.text) || *text.text == '+' || *text.text == '-' || *text.text == '.')
        see_number(found, text, right);
    if (!has_punctuation(text))
        return;
    see_list(found, text, right);
    see_punctuation(found, text, right);
}

/* False only if see_label would do no more than count the label and its look. */
static inline bool may_stand_out(void *context, sm_label label, bool right)
{
    (void)context, (void)right;
    enum { LONGEST_MARK = 6 };
    const char first = *label.text;
    sm_signs signs = {0}, words = {0};
    for (size_t at = 0; at < label.value; at += sizeof signs) {
        const sm_bytes bytes = sm_label_bytes(label, at), lower = bytes | 0x20;
        signs |= SM_BYTES_WITHIN(bytes, ' ', ',') | SM_BYTES_WITHIN(bytes, ':', ';') |
                 (lower == '{') | (lower == '}');
        words |= SM_BYTES_WITHIN(lower, 'a', 'z') & (lower != 'e');
    }
    if (sm_any_sign(signs))
        return true;
    if (sm_is_digit(first) || first == '-' || first == '.')
        return !sm_any_sign(words) || memchr(label.text, '.', label.value);
    return label.value <= LONGEST_MARK && !sm_is_digit(label.text[label.value - 1]);
}

/* Looks matter only beside a mark, and only they need `all` labels. */
static void see_labels(findings *found, bool all)
{
    const sm_labels *labels = found->index->labels;
    uint64_t others = 0;
    for (uint32_t vertex = 0; vertex < labels->count; vertex++) {
        const sm_label label = sm_labels_get(labels, vertex);
        if (!label.text)
            continue;
        if (all || may_stand_out(NULL, label, false))
            see_label(found, (sm_field){.text = label.text, .length = label.value},
                      sm_labels_on_right(labels, vertex));
        else
            others++;
    }
    found->texts += others;
}

static void doubt_marks(const findings *found, const char *name, sm_notes *notes)
{
    char options[MOST_MARKS * 32] = "";
    sm_field first = {0};
    for (size_t i = 0, used = 0; i < found->mark_count; i++) {
        /* Among two-letter codes, NA is Namibia. */
        const look own = look_of(found->marks[i]);
        const uint64_t alike = own == OTHER_LOOK ? 0 : found->with_look[own];
        if (2 * alike >= found->index->labels->count - found->mark_count &&
            alike >= (own == CODE ? 1 : VOCABULARY))
            continue;
        first = first.text ? first : found->marks[i];
        used += (size_t)snprintf(options + used, sizeof options - used, " --missing '%.*s'",
                                 SM_SHOWN(found->marks[i]));
    }
    if (first.text)
        sm_doubt(notes,
                 "%s: \"%.*s\" was read as a vertex, but may mark a missing value; to drop such "
                 "rows say%s" KEEP_THEM,
                 name, SM_SHOWN(first), options);
}

void sm_doubt_labels(const sm_label_index *index, const char *name, sm_notes *notes)
{
    const sm_labels *labels = index->labels;
    findings found = {.index = index};
    if (labels->text_end == 0 || !sm_any_text(index, may_stand_out, NULL))
        return;
    see_labels(&found, false);
    if (found.mark_count > 0) {
        found = (findings){.index = index};
        see_labels(&found, true);
    }
    doubt_marks(&found, name, notes);

    /* Beside 1.1, the labels 1 and 1.0 are versions. One 007 beside a 7 is an accident. */
    char digits[SM_LABEL_DIGITS_SIZE];
    const bool padding =
        found.padded_twins.count > 1 && 4 * found.padded_twins.count >= found.padded;
    const finding *twice = found.respelled.count > found.fractions ? &found.respelled
                           : padding                               ? &found.padded_twins
                                                                   : NULL;
    if (twice)
        sm_doubt(notes,
                 "%s: \"%.*s\" and \"%.80s\" were read as two vertices, but are one number; to "
                 "join such labels say --numeric-labels" KEEP_THEM,
                 name, SM_SHOWN(twice->example), sm_label_spelled(twice->twin, digits).text);

    const finding *list = 10 * found.lists.count >= found.texts ? &found.lists
                          : found.list_lengths_vary             ? &found.number_lists
                                                                : NULL;
    const finding *cut = 2 * found.unbalanced.count > labels->count   ? &found.unbalanced
                         : 10 * found.punctuated.count >= found.texts ? &found.punctuated
                                                                      : NULL;
    if (list && list->count)
        sm_doubt(notes,
                 "%s: \"%.*s\" was read as one vertex, but looks like a list, with commas or the "
                 "like between its items; give each edge a row of its own" KEEP_THEM,
                 name, SM_SHOWN(list->example));
    else if (cut && cut->count)
        sm_doubt(notes,
                 "%s: \"%.*s\" was read as a label, with its bracket or punctuation; if that is no "
                 "part of it, pipe the file through `tr -d '%s'`" KEEP_THEM,
                 name, SM_SHOWN(cut->example),
                 strpbrk(cut->example.text, ":")   ? ":"
                 : strpbrk(cut->example.text, ";") ? ";"
                                                   : "()[]{}");
}

sm_status sm_doubt_twins(const sm_label_index *index, const char *name, sm_notes *notes,
                         sm_error *error)
{
    uint32_t twins[2];
    char digits[SM_LABEL_DIGITS_SIZE];
    SM_TRY(sm_find_twins(index, twins, error));
    if (twins[0] != SM_NO_VERTEX)
        sm_doubt(notes,
                 "%s: \"%.80s\" and \"%.80s\" were read as two vertices, but differ only in case, "
                 "Unicode normal form or kind of space; to join such labels say --fold-labels, or "
                 "if they are different ids, as in base64, say --text-labels",
                 name, sm_label_spelled(sm_labels_get(index->labels, twins[0]), digits).text,
                 sm_labels_get(index->labels, twins[1]).text);
    return SM_OK;
}
