#include "json.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

PRINTF_LIKE(2) static void put(json *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(out->text + out->used, sizeof out->text - out->used, format, arguments);
    va_end(arguments);
    out->used += strlen(out->text + out->used);
}

static void put_quoted(json *out, const char *value);

static void begin_value(json *out, const char *key)
{
    if (out->depth > 0)
        put(out, "%s\n%*s", out->needs_comma ? "," : "", (int)(2 * out->depth), "");
    if (key) {
        put_quoted(out, key);
        put(out, ": ");
    }
    out->needs_comma = true;
}

void json_open(json *out, const char *key, char bracket)
{
    begin_value(out, key);
    put(out, "%c", bracket);
    out->depth++;
    out->needs_comma = false;
}

void json_close(json *out, char bracket)
{
    out->depth--;
    if (out->needs_comma)
        put(out, "\n%*s", (int)(2 * out->depth), "");
    put(out, "%c%s", bracket, out->depth == 0 ? "\n" : "");
    out->needs_comma = true;
}

/* The code point at `text` and its length in bytes, or U+FFFD and 1. */
static size_t decode(const unsigned char *text, unsigned *code)
{
    static const unsigned smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    size_t length = *text < 0x80 ? 1 : *text < 0xE0 ? 2 : *text < 0xF0 ? 3 : 4;
    bool valid = *text < 0x80 || (*text >= 0xC2 && *text <= 0xF4);
    *code = length == 1 ? *text : *text & (0x7FU >> length);
    for (size_t i = 1; valid && i < length; i++) {
        valid = (text[i] & 0xC0) == 0x80;
        *code = *code << 6 | (text[i] & 0x3FU);
    }
    if (valid && *code >= smallest[length] && *code <= 0x10FFFF && *code >> 11 != 0xD800 >> 11)
        return length;
    *code = 0xFFFD;
    return 1;
}

/* All but plain ASCII is escaped, so the output is safe on a terminal too. */
static void put_quoted(json *out, const char *value)
{
    put(out, "\"");
    for (const unsigned char *at = (const unsigned char *)value; *at;) {
        unsigned code;
        at += decode(at, &code);
        if (code > 0xFFFF)
            put(out, "\\u%04x\\u%04x", 0xD7C0 + (code >> 10), 0xDC00 + (code & 0x3FF));
        else if (code < ' ' || code > '~')
            put(out, "\\u%04x", code);
        else
            put(out, "%s%c", code == '"' || code == '\\' ? "\\" : "", (char)code);
    }
    put(out, "\"");
}

void json_string(json *out, const char *key, const char *value)
{
    begin_value(out, key);
    put_quoted(out, value);
}

void json_count(json *out, const char *key, uint64_t value)
{
    begin_value(out, key);
    put(out, "%" PRIu64, value);
}

void json_boolean(json *out, const char *key, bool value)
{
    begin_value(out, key);
    put(out, "%s", value ? "true" : "false");
}

void json_null(json *out, const char *key)
{
    json_number(out, key, NAN);
}

void json_number(json *out, const char *key, double value)
{
    char text[SM_NUMBER_SIZE] = "null";
    if (isfinite(value))
        sm_format_number(text, value);
    begin_value(out, key);
    put(out, "%s", text);
}

void json_warnings(json *out, sm_source *source)
{
    json_open(out, "warnings", '[');
    for (size_t i = 0; sm_source_warning(source, i); i++)
        json_string(out, NULL, sm_source_warning(source, i));
    json_close(out, ']');
}
