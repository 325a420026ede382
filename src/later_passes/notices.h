/* What a run with a goal tells its user after each pass. */
#ifndef SM_LATER_PASSES_NOTICES_H
#define SM_LATER_PASSES_NOTICES_H

#include "result/matching.h"

/* Why there is no further pass. */
typedef enum sm_ending {
    SM_GOES_ON,
    SM_GOAL_MET,
    SM_SOLVED, /* no edge violates the dual */
    SM_STUCK,  /* for want of memory */
    SM_OUT_OF_PASSES,
    SM_OUT_OF_TIME
} sm_ending;

void sm_tell_of_pass(const sm_options *options, const sm_matching *best, double seconds);

/* Says why the goal is not met, if it is not. Fails if the best matching breaks the rules. */
sm_status sm_tell_of_ending(const sm_options *options, const sm_problem *problem,
                            const sm_matching *best, sm_ending ending, sm_error *error);

#endif
