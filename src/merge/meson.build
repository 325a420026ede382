sources += files(
  'exact_sum.c',
  'sort.c',
)
