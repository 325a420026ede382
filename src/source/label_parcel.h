/* Labels in a parcel: their number, and then blocks as in an edge file. */
#ifndef SM_SOURCE_LABEL_PARCEL_H
#define SM_SOURCE_LABEL_PARCEL_H

#include "edgefile/label_block.h"
#include "io/parcel.h"

/* The first `count` of them. */
sm_status sm_put_labels(sm_parcel *parcel, const sm_labels *labels, uint64_t count,
                        sm_error *error);

sm_status sm_get_labels(sm_parcel *parcel, sm_label_fn take, void *context, sm_error *error);

/* For `take`, whose context is an sm_labels. */
sm_status sm_append_label(void *labels, sm_label label, bool right, sm_error *error);

#endif
