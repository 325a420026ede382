/* Cuts a solved subgraph down to what its solution rests on, and the edges nearest to tight. */
#ifndef SM_SUBGRAPH_PRUNE_H
#define SM_SUBGRAPH_PRUNE_H

#include "solve/solver.h"

/* To `room` edges, if those that the solution rests on allow that. */
sm_status sm_prune(sm_solver *solver, size_t room, sm_error *error);

#endif
