/* Doubts that a graph's labels raise. They are looked at once, at the end, so that a doubt counts
 * wherever in the input it shows, and no edge pays for it. */
#ifndef SM_IMPORT_GUESS_LABELS_H
#define SM_IMPORT_GUESS_LABELS_H

#include "base/notes.h"
#include "labels/label_index.h"

/* `name` is that of the input. */
void sm_doubt_labels(const sm_label_index *index, const char *name, sm_notes *notes);

/* Of labels that differ only in case, normal form or kind of space. */
sm_status sm_doubt_twins(const sm_label_index *index, const char *name, sm_notes *notes,
                         sm_error *error);

#endif
