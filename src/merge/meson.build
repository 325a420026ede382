sources += files(
  'exact_sum.c',
  'fold.c',
  'sort.c',
)
