sources += files(
  'buckets.c',
  'budget.c',
  'drain.c',
  'exact_sum.c',
  'fold.c',
  'merge_source.c',
  'merger.c',
  'sort.c',
)
