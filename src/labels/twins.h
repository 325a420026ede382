/* Finds two vertices of one side whose labels have the same key, as fold.h defines it. */
#ifndef SM_LABELS_TWINS_H
#define SM_LABELS_TWINS_H

#include "labels/label_index.h"

/* Both are SM_NO_VERTEX if there are none. Which two it finds depends only on the labels. */
sm_status sm_find_twins(const sm_label_index *index, uint32_t twins[2], sm_error *error);

#endif
