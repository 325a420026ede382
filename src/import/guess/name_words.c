#include "import/guess/name_words.h"

#include "base/bits.h"
#include "base/number.h"

enum { MOST_WORDS = 8, SIBLINGS_SEARCHED = 64, STEM = 3 };

typedef struct words {
    size_t count;
    sm_field at[MOST_WORDS];
} words;

static bool in_word(char c)
{
    return sm_is_letter(c) || sm_is_digit(c) || (unsigned char)c >= 0x80;
}

static words words_of(sm_field name)
{
    words result = {0};
    for (size_t i = 0; i < name.length; i++) {
        const char c = name.text[i], before = (char)(i > 0 ? name.text[i - 1] : ' ');
        if (!in_word(c))
            continue;
        const bool hump = sm_lower(c) != c && sm_lower(before) == before;
        if (!in_word(before) || hump || sm_is_digit(c) != sm_is_digit(before)) {
            if (result.count == MOST_WORDS)
                return (words){0};
            result.at[result.count++].text = name.text + i;
        }
        result.at[result.count - 1].length++;
    }
    return result;
}

static bool same_word(sm_field a, sm_field b)
{
    return a.length == b.length && sm_same_letters(a.text, b.text, a.length);
}

/* `list` has a space after each word. A plural counts. */
static bool is_listed(sm_field word, const char *list)
{
    sm_field singular = word;
    singular.length -= word.length > STEM && sm_lower(word.text[word.length - 1]) == 's';
    for (const char *at = list; *at; at += strcspn(at, " ") + 1) {
        const sm_field listed = {.text = at, .length = strcspn(at, " ")};
        if (same_word(word, listed) || same_word(singular, listed))
            return true;
    }
    return false;
}

static bool has_listed(sm_field name, const char *list)
{
    const words all = words_of(name);
    for (size_t i = 0; i < all.count; i++)
        if (is_listed(all.at[i], list))
            return true;
    return false;
}

static bool tell_sides_apart(sm_field a, sm_field b)
{
    static const char *const sides[][2] = {
        {"1", "2"},           {"0", "1"},           {"a", "b"},          {"x", "y"},
        {"i", "j"},           {"u", "v"},           {"l", "r"},          {"left", "right"},
        {"lhs", "rhs"},       {"first", "second"},  {"from", "to"},      {"src", "dst"},
        {"source", "target"}, {"start", "end"},     {"head", "tail"},    {"parent", "child"},
        {"home", "away"},     {"query", "subject"}, {"ltable", "rtable"}};
    for (size_t i = 0; i < SM_COUNT_OF(sides); i++)
        if ((sm_field_is(a, sides[i][0]) && sm_field_is(b, sides[i][1])) ||
            (sm_field_is(b, sides[i][0]) && sm_field_is(a, sides[i][1])))
            return true;
    return false;
}

bool sm_are_siblings(sm_field a, sm_field b)
{
    const words of_a = words_of(a), of_b = words_of(b);
    size_t different = 0, sides = 0;
    for (size_t i = 0; i < of_a.count && of_a.count == of_b.count; i++) {
        different += !same_word(of_a.at[i], of_b.at[i]);
        sides += tell_sides_apart(of_a.at[i], of_b.at[i]);
    }
    return different == 1 && sides == 1 && !(of_a.count == 1 && sm_is_digit(*of_a.at[0].text));
}

bool sm_has_siblings(const sm_row *names)
{
    for (size_t a = 0; a < sm_min(names->filled, SIBLINGS_SEARCHED); a++)
        for (size_t b = 0; b < a; b++)
            if (sm_are_siblings(names->fields[a], names->fields[b]))
                return true;
    return false;
}

#define IDENTIFIERS "id idx key uid uuid name "

bool sm_are_related(sm_field a, sm_field b)
{
    const words of_a = words_of(a), of_b = words_of(b);
    for (size_t i = 0; i < of_a.count * of_b.count; i++) {
        const sm_field one = of_a.at[i / of_b.count], other = of_b.at[i % of_b.count];
        if (sm_min(one.length, other.length) >= STEM &&
            sm_same_letters(one.text, other.text, STEM) &&
            !is_listed(one, IDENTIFIERS "index number "))
            return true;
    }
    return (a.length <= 2 && b.length <= 2) || sm_are_siblings(a, b) ||
           has_listed(b, "friend neighbor neighbour other partner peer contact manager parent ");
}

bool sm_names_identifier(sm_field name)
{
    const words all = words_of(name);
    return all.count > 0 && is_listed(all.at[all.count - 1], IDENTIFIERS);
}

bool sm_names_cost(sm_field name)
{
    return has_listed(
        name,
        "cost dist distance km mile length price loss penalty error duration delay dissimilarity ");
}

bool sm_names_quantity(sm_field name)
{
    return !sm_names_identifier(name) &&
           (sm_field_is(name, "w") ||
            has_listed(name, "weight wt score value cost count dist distance length rating amount "
                             "sim similarity prob probability freq frequency price total "));
}

bool sm_names_time(sm_field name)
{
    return has_listed(
        name, "time timestamp ts date datetime year yr season epoch created updated at when ");
}

bool sm_names_row_number(sm_field name)
{
    const words all = words_of(name);
    for (size_t i = 0; i < all.count; i++)
        if (!is_listed(all.at[i],
                       "id idx index row rowid edge pair link record no nr num number n "))
            return false;
    return all.count > 0;
}

bool sm_names_thing(sm_field name)
{
    return has_listed(name, "item itemid movie movieid film book product productid song track "
                            "album game video article ad ");
}

bool sm_names_vertex(sm_field name)
{
    return has_listed(name, IDENTIFIERS "node vertex protein gene user person author item actor "
                                        "character player team city word from to ");
}

bool sm_names_choice(sm_field name)
{
    const words all = words_of(name);
    return has_listed(name, "choice pref preference wish pick option priority rank ") ||
           (all.count == 1 && is_listed(name, "first second third fourth fifth ")) ||
           (all.count == 2 && sm_is_digit(*name.text) && is_listed(all.at[1], "st nd rd th "));
}

bool sm_names_axis(sm_field name)
{
    const words all = words_of(name);
    return has_listed(name, "x y z ") &&
           (all.count == 1 || has_listed(name, "coord coordinate pos position centroid "));
}

bool sm_names_degrees(sm_field name)
{
    return has_listed(name, "lat latitude lon lng long longitude easting northing ");
}

bool sm_is_year(sm_field name)
{
    uint64_t year;
    return name.length == 4 && sm_parse_unsigned(name.text, name.length, &year) && year >= 1800 &&
           year <= 2200;
}
