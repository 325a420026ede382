/* Text made safe for a terminal. */
#include <shadowmatch/core.h>

#include <stdio.h>
#include <string.h>

/* The length of the printable UTF-8 character at `text`, or 0 if there is none. */
static size_t printable_length(const unsigned char *text, size_t available)
{
    static const uint32_t smallest[] = {0, 0, 0xA0, 0x800, 0x10000};
    if (text[0] < 0x80)
        return text[0] >= ' ' && text[0] != 0x7F;
    size_t length = text[0] >= 0xF0 ? 4 : text[0] >= 0xE0 ? 3 : 2;
    if (text[0] < 0xC2 || text[0] > 0xF4 || length > available)
        return 0;
    uint32_t code = text[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    bool reorders_text = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return code < smallest[length] || code > 0x10FFFF || surrogate || reorders_text ? 0 : length;
}

size_t sm_printable(char *out, size_t capacity, const char *text, size_t length)
{
    const unsigned char *bytes = (const unsigned char *)text;
    size_t written = 0;
    for (size_t i = 0; i < length;) {
        size_t plain = printable_length(bytes + i, length - i);
        size_t needed = plain ? plain : 4;
        if (written + needed >= capacity)
            break;
        if (plain)
            memcpy(out + written, text + i, plain);
        else
            snprintf(out + written, 5, "\\x%02X", bytes[i]);
        written += needed;
        i += plain ? plain : 1;
    }
    out[written] = '\0';
    return written;
}
