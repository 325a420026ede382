#include "base/delimiter.h"

#include "base/ascii.h"
#include "base/bits.h"

#include <string.h>

static int hex_digit(char c)
{
    const char *digits = "0123456789abcdef", *found = c ? strchr(digits, sm_lower(c)) : NULL;
    return found ? (int)(found - digits) : -1;
}

/* Reads \t, \x01 and \001, and \| as in a regular expression. */
static char next_character(const char **at)
{
    const char *c = (*at)++;
    if (c[0] != '\\' || !c[1])
        return c[0];
    if (c[1] == 'x' && hex_digit(c[2]) >= 0 && hex_digit(c[3]) >= 0) {
        *at += 3;
        return (char)(16 * hex_digit(c[2]) + hex_digit(c[3]));
    }
    if (strspn(c + 1, "01234567") >= 3) {
        *at += 3;
        return (char)(64 * hex_digit(c[1]) + 8 * hex_digit(c[2]) + hex_digit(c[3]));
    }
    *at += c[1] == 't' || !sm_is_letter(c[1]);
    return (char)(c[1] == 't' ? '\t' : sm_is_letter(c[1]) ? '\0' : c[1]);
}

/* Fields lose the spaces around them anyway, so a delimiter does too. */
sm_status sm_set_delimiter(char *field, const char *value, sm_error *error)
{
    static const char *const words[][2] = {{"auto", ""},   {"tab", "\t"}, {"semicolon", ";"},
                                           {"comma", ","}, {"pipe", "|"}, {"space", " "},
                                           {"\\s+", " "},  {" ", " "}};
    for (size_t i = 0; i < SM_COUNT_OF(words); i++)
        if (sm_same_letters(value, words[i][0], strlen(words[i][0]) + 1)) {
            memcpy(field, words[i][1], strlen(words[i][1]) + 1);
            return SM_OK;
        }
    char text[SM_DELIMITER_SIZE] = "";
    size_t length = 0;
    const char *at = value + strspn(value, " ");
    while (at[strspn(at, " ")] && length + 1 < sizeof text)
        text[length++] = next_character(&at);
    if (length == 0 || at[strspn(at, " ")] || strcspn(text, "\r\n\"") < length || *text == ' ')
        return SM_FAIL(error, SM_BAD_USAGE,
                       "delimiter \"%s\" is not tab, semicolon, comma, pipe or space, nor a text "
                       "of up to %d bytes without line ends and quotes",
                       value, SM_DELIMITER_SIZE - 1);
    memcpy(field, text, sizeof text);
    return SM_OK;
}
