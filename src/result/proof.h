/* What a dual proves of a matching. Weights here are values to maximise, so costs are negated. */
#ifndef SM_RESULT_PROOF_H
#define SM_RESULT_PROOF_H

#include "base/tolerance.h"
#include "result/matching.h"

/* What a dual that is tight for the gains leaves open, in the weights' own units. */
long double sm_loss_by_rounding(const sm_edge_list *matching, const sm_objective *objective,
                                long double worth);
sm_tolerance sm_tolerance_for(const sm_edge_list *matching, long double worth);

typedef struct sm_verdict {
    /* By how much another matching may be better; where pairs come first, one with as many. */
    long double loss;
    bool tight; /* nothing but rounding is left open */
    bool optimal;
} sm_verdict;

/* The dual covers every edge. */
sm_verdict sm_verdict_of(const sm_matching *matching, const sm_dual *dual);

/* Sets the figures from the matching's own proof, in the input's own sign. */
sm_verdict sm_matching_judge(sm_matching *matching);

#endif
