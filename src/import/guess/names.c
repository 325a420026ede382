#include "import/guess/names.h"

#include "base/bits.h"
#include "base/number.h"

enum { NAME_SIZE = 48, MOST_STEMS = 64 /* each costs a search of all names */ };

typedef struct names {
    const sm_field *fields;
    size_t count;
} names;

/* Earlier pairs win: Gephi has Start and End, for times, beside Source and Target. */
static const char *const named_pairs[][2] = {
    {"source", "target"},
    {"src", "dst"},
    {"src", "dest"},
    {"src", "tgt"},
    {"src", "trg"},
    {"src", "target"},
    {"source", "destination"},
    {"source", "dest"},
    {"from", "to"},
    {"origin", "dest"},
    {"origin", "destination"},
    {"sender", "receiver"},
    {"startid", "endid"},
    {"startnode", "endnode"},
    {"sender", "recipient"},
};
static const char *const affixes[] = {"",      "id",     "node",     "nodeid",  "name",
                                      "label", "vertex", "vertexid", "nodename"};

static const char *const suggested_pairs[][2] = {
    {"u", "v"}, {"i", "j"}, {"row", "col"}, {"row", "column"}, {"head", "tail"}, {"start", "end"},
};
static const char *const stems[] = {"node", "nodeid", "vertex", "id",     "v",    "protein", "gene",
                                    "user", "person", "name",   "author", "item", "actor"};

static const char *const counters[][2] = {{"1", "2"}, {"a", "b"}};

/* In lower case, without spaces and punctuation. Empty if too long to be a known name. */
static void simplify(sm_field field, char name[NAME_SIZE])
{
    size_t length = 0;
    for (size_t i = 0; i < field.length && field.length < NAME_SIZE; i++) {
        char c = sm_lower(field.text[i]);
        if ((c >= 'a' && c <= 'z') || sm_is_digit(c) || (unsigned char)c >= 0x80)
            name[length++] = c;
    }
    name[length] = '\0';
}

static size_t find_joined(const names *header, const char *first, const char *second)
{
    size_t length = strlen(first);
    for (size_t i = 0; i < header->count; i++) {
        char name[NAME_SIZE];
        simplify(header->fields[i], name);
        if (strncmp(name, first, length) == 0 && strcmp(name + length, second) == 0)
            return i;
    }
    return SM_NO_COLUMN;
}

static bool find_pair(const names *header, const char *before, const char *const pair[2],
                      const char *after, size_t ends[2])
{
    for (int end = 0; end < 2; end++) {
        ends[end] = *before ? find_joined(header, before, pair[end])
                            : find_joined(header, pair[end], after);
        if (ends[end] == SM_NO_COLUMN)
            return false;
    }
    return true;
}

/* from_address and to_address, or account_from and account_to. */
static bool find_pair_around(const names *header, const char *const pair[2], size_t ends[2])
{
    const size_t length = strlen(pair[0]);
    for (size_t i = 0; i < sm_min(header->count, MOST_STEMS); i++) {
        char name[NAME_SIZE];
        simplify(header->fields[i], name);
        size_t rest = strlen(name) - length;
        if (strlen(name) <= length)
            continue;
        if (strncmp(name, pair[0], length) == 0 && find_pair(header, "", pair, name + length, ends))
            return true;
        if (strcmp(name + rest, pair[0]) != 0)
            continue;
        name[rest] = '\0';
        if (find_pair(header, name, pair, "", ends))
            return true;
    }
    return false;
}

/* character1 and character2, in front. */
static bool starts_with_numbered_pair(const names *header, size_t ends[2])
{
    char stem[NAME_SIZE] = "";
    if (header->count >= 2)
        simplify(header->fields[0], stem);
    size_t length = strlen(stem);
    if (length < 5 || stem[length - 1] != '1' || strcspn(stem, "0123456789") != length - 1)
        return false;
    stem[length - 1] = '\0';
    return find_pair(header, stem, counters[0], "", ends) && ends[1] == 1;
}

bool sm_declares_end(sm_field name, int end)
{
    const char *colon = memchr(name.text, ':', name.length);
    if (!colon)
        return false;
    sm_field type = {.text = colon, .length = name.length - (size_t)(colon - name.text)};
    return sm_field_skip(&type, end ? ":end_id" : ":start_id") &&
           (type.length == 0 || *type.text == '(');
}

sm_naming sm_find_ends(const sm_row *row, size_t width, size_t ends[2])
{
    const names *header = &(names){row->fields, sm_min(row->filled, width)};
    ends[0] = ends[1] = SM_NO_COLUMN;
    for (size_t i = 0; i < 2 * header->count; i++)
        if (sm_declares_end(header->fields[i / 2], (int)(i % 2)))
            ends[i % 2] = i / 2;
    if (ends[0] != SM_NO_COLUMN && ends[1] != SM_NO_COLUMN)
        return SM_ENDS_NAMED;
    for (size_t pair = 0; pair < SM_COUNT_OF(named_pairs); pair++)
        for (size_t i = 0; i < SM_COUNT_OF(affixes); i++)
            if (find_pair(header, "", named_pairs[pair], affixes[i], ends) ||
                find_pair(header, affixes[i], named_pairs[pair], "", ends))
                return SM_ENDS_NAMED;
    if (starts_with_numbered_pair(header, ends))
        return SM_ENDS_SUGGESTED;
    for (size_t pair = 0; pair < SM_COUNT_OF(named_pairs); pair++)
        if (find_pair_around(header, named_pairs[pair], ends))
            return SM_ENDS_SUGGESTED;
    for (size_t stem = 0; stem < SM_COUNT_OF(stems); stem++)
        for (size_t i = 0; i < SM_COUNT_OF(counters); i++)
            if (find_pair(header, stems[stem], counters[i], "", ends))
                return SM_ENDS_SUGGESTED;
    for (size_t pair = 0; pair < SM_COUNT_OF(suggested_pairs); pair++)
        if (find_pair(header, "", suggested_pairs[pair], "", ends))
            return SM_ENDS_SUGGESTED;
    return SM_ENDS_UNNAMED;
}

size_t sm_find_column(const sm_row *header, const char *name)
{
    for (size_t i = 0; *name && i < header->filled; i++)
        if (sm_field_is(header->fields[i], name))
            return i;
    return SM_NO_COLUMN;
}

bool sm_hints_at_quantity(sm_field name)
{
    static const char *const words[] = {"weight", "score",  "value",  "cost",  "count",
                                        "dist",   "length", "rating", "amount"};
    char simple[NAME_SIZE];
    simplify(name, simple);
    for (size_t i = 0; i < SM_COUNT_OF(words); i++)
        if (strstr(simple, words[i]))
            return true;
    return strcmp(simple, "w") == 0;
}

bool sm_names_index(sm_field name)
{
    return name.length == 0 || sm_field_starts_with(name, "unnamed: 0");
}
