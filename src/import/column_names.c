#include "import/column_names.h"

#include "base/bits.h"
#include "base/number.h"

enum { NAME_SIZE = 48 };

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

static size_t find_joined(const sm_row *header, const char *first, const char *second)
{
    size_t length = strlen(first);
    for (size_t i = 0; i < sm_min(header->filled, 256); i++) {
        char name[NAME_SIZE];
        simplify(header->fields[i], name);
        if (strncmp(name, first, length) == 0 && strcmp(name + length, second) == 0)
            return i;
    }
    return SM_NO_COLUMN;
}

static bool find_pair(const sm_row *header, const char *before, const char *const pair[2],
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

sm_naming sm_find_ends(const sm_row *header, size_t ends[2])
{
    static const char *const counters[][2] = {{"1", "2"}, {"a", "b"}};
    for (size_t pair = 0; pair < SM_COUNT_OF(named_pairs); pair++)
        for (size_t i = 0; i < SM_COUNT_OF(affixes); i++)
            if (find_pair(header, "", named_pairs[pair], affixes[i], ends) ||
                find_pair(header, affixes[i], named_pairs[pair], "", ends))
                return SM_ENDS_NAMED;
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

bool sm_names_index(sm_field name)
{
    return name.length == 0 || sm_field_starts_with(name, "unnamed: 0");
}
