sources += files(
  'buckets.c',
  'drain.c',
  'exact_sum.c',
  'fold.c',
  'sort.c',
)
