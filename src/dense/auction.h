/* Prices near the optimal ones, for a square matrix on which searches are long. */
#ifndef SM_DENSE_AUCTION_H
#define SM_DENSE_AUCTION_H

#include "dense/problem.h"

/* Leaves whole prices from -SM_DENSE_TOP to 0, and no pairs; or else changes nothing. */
sm_status sm_dense_auction(sm_dense *dense, sm_error *error);

#endif
