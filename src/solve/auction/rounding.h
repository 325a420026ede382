/* From the auction's fractional matching to a whole one. Following partners gives paths and
 * cycles, and each gets its best matching. Only an odd cycle loses weight by that. */
#ifndef SM_SOLVE_AUCTION_ROUNDING_H
#define SM_SOLVE_AUCTION_ROUNDING_H

#include "solve/auction/auction.h"

/* Sets the mate of every vertex, or SM_NOBODY. */
sm_status sm_round(const sm_auction *auction, size_t vertices, sm_arc *mates, sm_error *error);

#endif
