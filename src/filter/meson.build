sources += files(
  'filter.c',
  'scout.c',
  'sieve.c',
)
