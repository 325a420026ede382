#include "base/weight_map.h"

#include "base/number.h"

#include <string.h>

const double *sm_mapped_weight(const sm_weight_map *map, const char *word, size_t length)
{
    for (size_t i = 0; i < map->count; i++)
        if (strlen(map->words[i]) == length && memcmp(map->words[i], word, length) == 0)
            return &map->weights[i];
    return NULL;
}

/* Moves up to the next `stop`, and gives what stood before it without the spaces around. */
static const char *take(const char **at, const char *stop, size_t *length)
{
    const char *start = *at + strspn(*at, " ");
    *length = strcspn(start, stop);
    *at = start + *length;
    while (*length > 0 && start[*length - 1] == ' ')
        --*length;
    return start;
}

sm_status sm_parse_weight_map(const char *text, sm_weight_map *map, sm_error *error)
{
    sm_weight_map parsed = {0};
    const char *at = text;
    do {
        size_t length, digits;
        const char *word = take(&at, "=", &length);
        at += *at == '=';
        const char *number = take(&at, ",", &digits);
        if (parsed.count == SM_MOST_WEIGHT_WORDS || length >= SM_WEIGHT_WORD_SIZE)
            return SM_FAIL(error, SM_BAD_USAGE, "weight-map takes up to %d words of up to %d bytes",
                           SM_MOST_WEIGHT_WORDS, SM_WEIGHT_WORD_SIZE - 1);
        if (sm_parse_number(number, digits, '.', &parsed.weights[parsed.count]) != SM_NUMBER_OK)
            return SM_FAIL(
                error, SM_BAD_USAGE,
                "weight-map gives \"%.*s\" no finite number; write it like yes=2,maybe=1",
                (int)length, word);
        if (sm_mapped_weight(&parsed, word, length))
            return SM_FAIL(error, SM_BAD_USAGE, "weight-map has \"%.*s\" twice", (int)length, word);
        memcpy(parsed.words[parsed.count++], word, length);
    } while (*at++ == ',');
    *map = parsed;
    return SM_OK;
}
