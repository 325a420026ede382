#include "points/groups.h"

#include "base/bits.h"

sm_status sm_groups_init(sm_groups *self, const sm_points *points, sm_error *error)
{
    const uint32_t across = points->right != NULL;
    *self = (sm_groups){0};
    for (uint32_t vertex = 0; vertex < points->count; vertex++)
        self->count = sm_max(self->count, (sm_group_of(points, vertex) | across) + (size_t)1);
    SM_TRY(sm_region_grow(&self->order_memory, points->count * sizeof *self->order, "the points",
                          error));
    SM_TRY(
        sm_region_grow(&self->group_memory, self->count * sizeof(sm_group), "the points", error));
    self->order = self->order_memory.data;
    sm_group *groups = self->groups = self->group_memory.data;
    for (uint32_t vertex = 0; vertex < points->count; vertex++)
        groups[sm_group_of(points, vertex)].end++;
    for (uint32_t group = 0, first = 0; group < self->count; group++) {
        const uint64_t size = groups[group].end;
        self->pairs += !across     ? size * (size - 1) / 2
                       : group % 2 ? 0
                                   : size * groups[group + 1].end;
        groups[group] = (sm_group){first, first, group ^ across};
        first += (uint32_t)size;
    }
    for (uint32_t vertex = 0; vertex < points->count; vertex++)
        self->order[groups[sm_group_of(points, vertex)].end++] = vertex;
    return SM_OK;
}

void sm_groups_free(sm_groups *groups)
{
    sm_region_free(&groups->order_memory);
    sm_region_free(&groups->group_memory);
}
