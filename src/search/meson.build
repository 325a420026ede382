sources += files(
  'descent.c',
  'line.c',
  'prices.c',
  'query.c',
  'scan.c',
  'tiles.c',
  'tree.c',
)
