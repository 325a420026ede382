sources += files(
  'budget.c',
  'candidates.c',
  'compaction.c',
  'estimate.c',
  'keeper.c',
  'prune.c',
  'refine.c',
)
