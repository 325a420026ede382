#include "search/tree.h"

#include "base/bits.h"

#include <string.h>

enum { POINTS_OF_A_TASK = 1 << 13 };

typedef struct keyed {
    double key;
    uint32_t vertex;
} keyed;

/* One level of the tree. */
typedef struct level {
    sm_tree *tree;
    keyed *keys; /* by place */
    size_t depth, first, count, each;
} level;

static double value_of(const sm_points *points, uint32_t vertex, size_t axis)
{
    return axis < points->dimensions
               ? sm_point_at(points, vertex)[axis]
               : points->calipered[vertex * points->calipers + axis - points->dimensions];
}

static void measure(sm_tree *tree, size_t index)
{
    sm_box *box = &tree->boxes[index];
    double *low = tree->corners + 2 * index * tree->axes, *high = low + tree->axes;
    for (uint32_t place = box->first; place < box->end; place++)
        for (size_t axis = 0; axis < tree->axes; axis++) {
            const double value = value_of(tree->points, tree->groups.order[place], axis);
            low[axis] = place == box->first || value < low[axis] ? value : low[axis];
            high[axis] = place == box->first || value > high[axis] ? value : high[axis];
        }
    box->is_a_point = true;
    for (size_t axis = 0; axis < tree->points->dimensions; axis++)
        box->is_a_point &= low[axis] == high[axis];
}

/* The longest. Every other level cuts a caliper instead, while the box is wider than that. */
static size_t axis_to_cut(const sm_tree *tree, size_t index, size_t depth)
{
    const sm_points *points = tree->points;
    const double *low = sm_low_corner(tree, index), *high = low + tree->axes;
    size_t chosen = 0;
    for (size_t axis = 1; axis < points->dimensions; axis++)
        chosen = high[axis] - low[axis] > high[chosen] - low[chosen] ? axis : chosen;
    const bool is_a_point = tree->boxes[index].is_a_point;
    double most = is_a_point ? 0 : 1;
    for (size_t axis = points->dimensions; (depth % 2 || is_a_point) && axis < tree->axes; axis++) {
        const double extent = high[axis] - low[axis],
                     width = points->widths[axis - points->dimensions];
        if (extent > 0 && (width == 0 || extent / width > most)) {
            most = width == 0 ? INFINITY : extent / width;
            chosen = axis;
        }
    }
    return chosen;
}

/* Hoare's selection: nothing before `middle` is greater than anything from there on. */
static void select_middle(keyed *keys, ptrdiff_t low, ptrdiff_t high, ptrdiff_t middle)
{
    for (uint64_t random = (uint64_t)middle; low < high;) {
        const double pivot =
            keys[low + (ptrdiff_t)(sm_random(&random) % (uint64_t)(high - low + 1))].key;
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (keys[i].key < pivot)
                i++;
            while (keys[j].key > pivot)
                j--;
            if (i <= j) {
                const keyed moved = keys[i];
                keys[i++] = keys[j];
                keys[j--] = moved;
            }
        }
        low = middle > j ? i : low;
        high = middle < i ? j : high;
    }
}

static void cut_boxes(void *context, size_t task)
{
    const level *self = context;
    sm_tree *tree = self->tree;
    uint32_t *order = tree->groups.order;
    const sm_span span = sm_span_of(task, self->each, self->count);
    for (size_t index = self->first + span.first; index < self->first + span.end; index++) {
        measure(tree, index);
        const sm_box box = tree->boxes[index];
        if (!box.children)
            continue;
        const size_t axis = axis_to_cut(tree, index, self->depth);
        for (uint32_t place = box.first; place < box.end; place++)
            self->keys[place] = (keyed){value_of(tree->points, order[place], axis), order[place]};
        select_middle(self->keys, box.first, box.end - 1, tree->boxes[box.children].end);
        for (uint32_t place = box.first; place < box.end; place++)
            order[place] = self->keys[place].vertex;
    }
}

/* The shape depends on the sizes of the groups alone. */
static sm_status make_boxes(sm_tree *tree, sm_error *error)
{
    const size_t most = tree->groups.count + 4 * tree->points->count / SM_LEAF_SIZE;
    SM_TRY(sm_region_grow(&tree->box_memory, most * sizeof(sm_box), "the index", error));
    sm_box *boxes = tree->boxes = tree->box_memory.data;
    for (size_t group = 0; group < tree->groups.count; group++)
        boxes[tree->box_count++] =
            (sm_box){tree->groups.groups[group].first, .end = tree->groups.groups[group].end};
    for (size_t index = 0; index < tree->box_count; index++) {
        const uint32_t first = boxes[index].first, end = boxes[index].end,
                       middle = first + (end - first) / 2;
        if (end - first <= SM_LEAF_SIZE)
            continue;
        boxes[index].children = (uint32_t)tree->box_count;
        boxes[tree->box_count++] = (sm_box){first, .end = middle};
        boxes[tree->box_count++] = (sm_box){middle, .end = end};
    }
    SM_TRY(sm_region_grow(&tree->corner_memory, 2 * tree->box_count * tree->axes * sizeof(double),
                          "the index", error));
    tree->corners = tree->corner_memory.data;
    return SM_OK;
}

sm_status sm_tree_build(sm_tree *tree, const sm_points *points, sm_team *team, sm_error *error)
{
    *tree = (sm_tree){points, .axes = points->dimensions + points->calipers};
    SM_TRY(sm_groups_init(&tree->groups, points, error));
    SM_TRY(make_boxes(tree, error));
    SM_TRY(sm_region_grow(&tree->row_memory, points->count * tree->axes * sizeof(double),
                          "the index", error));
    sm_region keys = {0};
    SM_TRY(sm_region_grow(&keys, points->count * sizeof(keyed), "the index", error));
    for (level next = {tree, keys.data, .count = tree->groups.count}; next.count > 0;
         next.depth++) {
        size_t children = 0;
        next.each = 1 + next.count * POINTS_OF_A_TASK / points->count;
        sm_team_run(team, sm_task_count(next.count, next.each), cut_boxes, &next);
        for (size_t index = next.first; index < next.first + next.count; index++)
            children += tree->boxes[index].children ? 2 : 0;
        next.first += next.count;
        next.count = children;
    }
    sm_region_free(&keys);
    tree->rows = tree->row_memory.data;
    for (size_t place = 0; place < points->count; place++)
        for (size_t axis = 0; axis < tree->axes; axis++)
            tree->rows[place * tree->axes + axis] =
                value_of(points, tree->groups.order[place], axis);
    return SM_OK;
}

void sm_tree_free(sm_tree *tree)
{
    sm_groups_free(&tree->groups);
    sm_region_free(&tree->box_memory);
    sm_region_free(&tree->corner_memory);
    sm_region_free(&tree->row_memory);
}
