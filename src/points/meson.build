sources += files(
  'features.c',
  'groups.c',
  'metrics.c',
  'points.c',
  'whiten.c',
)
