/* The vertices that inputs declare. Those that no usable edge has brought into the graph join it at
 * the end, so that the others keep their numbers. */
#ifndef SM_IMPORT_FORMATS_DECLARED_H
#define SM_IMPORT_FORMATS_DECLARED_H

#include "labels/fold.h"

/* All zeros is none. In a graph without sides, all are on the left. */
typedef struct sm_declared {
    sm_labels names;
    sm_labels idle; /* the ends of dropped edges, each once */
    sm_label_index idle_index;
    uint64_t numbers[2]; /* on each side, those from 1 to this */
    uint64_t sideless;   /* the numbers from 1 to this, each on some side: by default the right */
} sm_declared;

static inline void sm_declare_shape(sm_declared *declared, uint64_t rows, uint64_t columns)
{
    declared->numbers[0] = sm_max(declared->numbers[0], rows);
    declared->numbers[1] = sm_max(declared->numbers[1], columns);
}

static inline void sm_declare_count(sm_declared *declared, uint64_t vertices)
{
    declared->sideless = sm_max(declared->sideless, vertices);
}

void sm_declared_free(sm_declared *declared);

/* The end of a dropped edge. Both pass over a label that the graph's index has. */
bool sm_is_new_idle_end(const sm_declared *declared, const sm_label_index *index, sm_label label,
                        bool right);
sm_status sm_declare_idle_end(sm_declared *declared, const sm_label_index *index, sm_label label,
                              bool right, sm_error *error);

/* Adds what the index lacks. A header can declare any count, so if over `most` numbers are lacking,
 * they are only counted, for each side, in `unlisted`. */
sm_status sm_declared_join(const sm_declared *declared, sm_label_index *index,
                           sm_spellings *spellings, uint64_t most, uint64_t unlisted[2],
                           sm_error *error);

#endif
