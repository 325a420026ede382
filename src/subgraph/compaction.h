/* Cuts a keeper's edges down to half of its cap: each vertex's best few by an estimate of the dual,
 * and then the heaviest. */
#ifndef SM_SUBGRAPH_COMPACTION_H
#define SM_SUBGRAPH_COMPACTION_H

#include "subgraph/keeper.h"

/* Leaves the keeper selective, with floors that cover what was dropped. */
sm_status sm_compact(sm_keeper *keeper, sm_error *error);

#endif
