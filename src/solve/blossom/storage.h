/* A solved nest in a checkpoint: each y, the blossoms as the cycles that were shrunk, from the
 * inside out, and the mates of the outermost. Shrinking them again gives a nest that acts alike. */
#ifndef SM_SOLVE_BLOSSOM_STORAGE_H
#define SM_SOLVE_BLOSSOM_STORAGE_H

#include "io/parcel.h"
#include "solve/blossom/nest.h"

sm_status sm_nest_save(const sm_nest *nest, sm_parcel *parcel, sm_error *error);

/* Into a fresh one. What is no nest fails the parcel. */
void sm_nest_restore(sm_nest *nest, sm_parcel *parcel);

#endif
