sources += files(
  'buckets.c',
  'budget.c',
  'drain.c',
  'exact_sum.c',
  'fold.c',
  'merger.c',
  'sort.c',
)
