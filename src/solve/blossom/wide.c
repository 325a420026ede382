/* The blossom solver again, in wide numbers and under other names. */
#define SM_WIDE_AMOUNTS

#define sm_blossom_admit sm_wide_blossom_admit
#define sm_blossom_lift sm_wide_blossom_lift
#define sm_blossom_method sm_wide_blossom_method
#define sm_blossom_solve sm_wide_blossom_solve
#define sm_blossom_start_from sm_wide_blossom_start_from
#define sm_gain_graph_build sm_wide_gain_graph_build
#define sm_gain_graph_free sm_wide_gain_graph_free
#define sm_nest_dual sm_wide_nest_dual
#define sm_nest_expand sm_wide_nest_expand
#define sm_nest_free sm_wide_nest_free
#define sm_nest_init sm_wide_nest_init
#define sm_nest_mates sm_wide_nest_mates
#define sm_nest_restore sm_wide_nest_restore
#define sm_nest_save sm_wide_nest_save
#define sm_nest_shrink sm_wide_nest_shrink
#define sm_support_free sm_wide_support_free
#define sm_support_init sm_wide_support_init
#define sm_support_take sm_wide_support_take
#define sm_trees_free sm_wide_trees_free
#define sm_trees_init sm_wide_trees_init
#define sm_trees_plant sm_wide_trees_plant
#define sm_trees_run sm_wide_trees_run
#define sm_trees_try_alone sm_wide_trees_try_alone

/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "solve/blossom/graph.c"
#include "solve/blossom/method.c"
#include "solve/blossom/nest.c"
#include "solve/blossom/solution.c"
#include "solve/blossom/solver.c"
#include "solve/blossom/storage.c"
#include "solve/blossom/trees.c"
/* NOLINTEND(bugprone-suspicious-include) */
