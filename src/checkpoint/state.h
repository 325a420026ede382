/* The state of each kind of pass, between two batches. A pass that is restored goes on exactly as
 * the one that was saved would have. docs/checkpoint-format.md specifies the bytes.
 *
 * Restoring may succeed on a parcel that has failed. */
#ifndef SM_CHECKPOINT_STATE_H
#define SM_CHECKPOINT_STATE_H

#include "exchange/exchange.h"

/* What is restored has met as many vertices as what was saved, and no edge. */
void sm_single_pass_save(const sm_single_pass *pass, sm_parcel *parcel);
sm_status sm_single_pass_restore(sm_single_pass *pass, sm_parcel *parcel, sm_error *error);

void sm_dealing_save(const sm_dealing *dealing, sm_parcel *parcel);
sm_status sm_dealing_restore(sm_dealing *dealing, sm_parcel *parcel, sm_error *error);

void sm_sampling_save(const sm_sampling *sampling, sm_parcel *parcel);
sm_status sm_sampling_restore(sm_sampling *sampling, sm_parcel *parcel, sm_error *error);

/* Once the first pass has ended. The caller saves and restores `passes`. */
sm_status sm_driver_save(const sm_driver *driver, sm_parcel *parcel, sm_error *error);
sm_status sm_driver_restore(sm_driver *driver, sm_parcel *parcel, uint64_t vertices,
                            sm_error *error);

#endif
