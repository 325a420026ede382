sources += files(
  'buckets.c',
  'exact_sum.c',
  'fold.c',
  'sort.c',
)
