/* Weights for words, as in yes=2,maybe=1. */
#ifndef SM_BASE_WEIGHT_MAP_H
#define SM_BASE_WEIGHT_MAP_H

#include "base/error.h"

enum { SM_MOST_WEIGHT_WORDS = 32, SM_WEIGHT_WORD_SIZE = 64 };

typedef struct sm_weight_map {
    size_t count;
    char words[SM_MOST_WEIGHT_WORDS][SM_WEIGHT_WORD_SIZE];
    double weights[SM_MOST_WEIGHT_WORDS];
} sm_weight_map;

/* Replaces the map, or fails and leaves it alone. */
sm_status sm_parse_weight_map(const char *text, sm_weight_map *map, sm_error *error);

/* NULL for a word that has none. */
const double *sm_mapped_weight(const sm_weight_map *map, const char *word, size_t length);

#endif
