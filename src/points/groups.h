/* The points in order of stratum and side, so that each has its possible partners in one run. */
#ifndef SM_POINTS_GROUPS_H
#define SM_POINTS_GROUPS_H

#include "points/points.h"

typedef struct sm_group {
    uint32_t first, end; /* in `order` */
    uint32_t partners;   /* a group, which without sides is this one */
} sm_group;

/* All zeros may be freed. */
typedef struct sm_groups {
    uint32_t *order;
    sm_group *groups; /* with sides, each stratum has its left one and then its right one */
    size_t count;
    uint64_t pairs; /* before calipers and the greatest distance */
    sm_region order_memory, group_memory;
} sm_groups;

sm_status sm_groups_init(sm_groups *self, const sm_points *points, sm_error *error);
void sm_groups_free(sm_groups *groups);

static inline uint32_t sm_group_of(const sm_points *points, uint32_t vertex)
{
    const uint32_t stratum = points->stratum ? points->stratum[vertex] : 0;
    return points->right ? 2 * stratum + points->right[vertex] : stratum;
}

static inline sm_group sm_partners_of(const sm_groups *groups, const sm_points *points,
                                      uint32_t vertex)
{
    return groups->groups[groups->groups[sm_group_of(points, vertex)].partners];
}

#endif
