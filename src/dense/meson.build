sources += files(
  'assignment.c',
  'auction.c',
  'general.c',
  'grid.c',
  'kernels_avx2.c',
  'kernels_plain.c',
  'paths.c',
  'rounds.c',
)
