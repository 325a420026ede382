/* One key for the labels that differ only in case, Unicode normal form or kind of space.
 *
 * Keys are equal for a canonical caseless match (Unicode, section 3.13). Each space separator
 * counts as U+0020, and as nothing at either end, where a field loses its plain spaces too.
 * Compatibility forms stay apart, since they can differ in meaning, as a superscript does. */
#ifndef SM_LABELS_FOLD_H
#define SM_LABELS_FOLD_H

#include "labels/label_index.h"

#define SM_EACH_BYTE(value) (0x0101010101010101ULL * (value))
#define SM_BEYOND_ASCII SM_EACH_BYTE(0x80)

/* Bit 5, which tells the case, of each letter in a word of ASCII. */
static inline uint64_t sm_case_bits(uint64_t word)
{
    const uint64_t lower = word | SM_EACH_BYTE(0x20);
    return ((lower + SM_EACH_BYTE(0x80 - 'a')) & ~(lower + SM_EACH_BYTE(0x7F - 'z')) &
            SM_BEYOND_ASCII) >>
           2;
}

/* Holds the last key, and what it has learnt of characters. It is freed by free(). */
typedef struct sm_folder sm_folder;
sm_folder *sm_folder_new(sm_error *error);

/* The key lasts until the next call, and 16 bytes can be read behind it. A label is its own key if
 * it is not UTF-8, or if its key would be empty or too long for a label. */
sm_label sm_fold(sm_folder *folder, sm_label label);

/* The first spelling of each key, on each side. All zeros folds nothing. It must not move. */
typedef struct sm_spellings {
    sm_folder *folder;
    sm_labels keys, firsts;
    sm_label_index index;
} sm_spellings;

sm_status sm_spellings_start(sm_spellings *spellings, sm_error *error);
void sm_spellings_free(sm_spellings *spellings);

/* Replaces a label by its first spelling, which it may become. */
sm_status sm_respell(sm_spellings *spellings, sm_label *label, bool right, sm_error *error);

/* The first spelling, or the label itself if there is none. */
sm_label sm_first_spelling(sm_spellings *spellings, sm_label label, bool right);

#endif
