/* A k-d tree over each group of points. Its axes are the coordinates, and then the calipers.
 *
 * Source: J. Friedman, J. Bentley and R. Finkel, "An algorithm for finding best matches in
 * logarithmic expected time" (1977). */
#ifndef SM_SEARCH_TREE_H
#define SM_SEARCH_TREE_H

#include "points/groups.h"

enum { SM_LEAF_SIZE = 16 };

typedef struct sm_box {
    uint32_t first, end; /* the places of its points */
    uint32_t children;   /* the first of two, or 0 */
    bool is_a_point;     /* all have the same coordinates */
} sm_box;

/* All zeros may be freed. Box g is the root of group g, and children come after their parent. */
typedef struct sm_tree {
    const sm_points *points;
    sm_groups groups; /* whose order gives the vertex at each place */
    size_t axes, box_count;
    sm_box *boxes;
    double *corners; /* for each box, the low one and then the high one */
    double *rows;    /* for each place, its value on each axis */
    sm_region box_memory, corner_memory, row_memory;
} sm_tree;

sm_status sm_tree_build(sm_tree *tree, const sm_points *points, sm_team *team, sm_error *error);
void sm_tree_free(sm_tree *tree);

static inline const double *sm_low_corner(const sm_tree *tree, size_t box)
{
    return tree->corners + 2 * box * tree->axes;
}

static inline const double *sm_row_at(const sm_tree *tree, size_t place)
{
    return tree->rows + place * tree->axes;
}

#endif
