/* Keeps a small subgraph that holds a nearly optimal matching, and what is needed to bound the
 * rest.
 *
 * Every edge is kept until the cap is first reached. From then on an edge must be admitted by
 * slowly rising potentials. Each time the cap is reached, every vertex keeps only its best few by
 * an estimate of the dual, and the potentials start again from that estimate if it can be trusted.
 * Throughout, floor(u) + floor(v) >= w for each edge that is not kept. */
#ifndef SM_SUBGRAPH_KEEPER_H
#define SM_SUBGRAPH_KEEPER_H

#include "base/team.h"
#include "onepass/potentials.h"
#include "subgraph/cap.h"

typedef struct sm_keeper {
    sm_cap cap;
    uint64_t vertices_kept; /* above every vertex of an edge ever kept */
    bool selective;         /* the cap has been reached */
    sm_team *team;          /* or NULL */
    sm_edge_list kept;
    sm_potentials potentials;
    sm_region raised; /* floors that were raised to cover the edges dropped by compaction */
} sm_keeper;

void sm_keeper_init(sm_keeper *keeper, uint64_t keep, sm_simd simd, sm_team *team);
void sm_keeper_free(sm_keeper *keeper);
sm_status sm_keeper_grow(sm_keeper *keeper, uint64_t vertices, sm_error *error);
sm_status sm_keeper_feed(sm_keeper *keeper, const sm_batch *edges, sm_error *error);

/* Takes edges that another keeper has chosen, whatever its own potentials say. */
sm_status sm_keeper_adopt(sm_keeper *keeper, const sm_batch *edges, sm_error *error);

/* Until it is selective, the potentials are left at 0. This offers them the kept edges. */
void sm_keeper_replay(sm_keeper *keeper);

/* For when edges have been dropped elsewhere. */
static inline void sm_keeper_turn_selective(sm_keeper *keeper)
{
    if (!keeper->selective)
        sm_keeper_replay(keeper);
    keeper->selective = true;
}

uint64_t sm_keeper_cap(const sm_keeper *keeper);
double sm_keeper_floor(const sm_keeper *keeper, uint32_t vertex);

#endif
