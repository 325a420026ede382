sources += files(
  'bounds.c',
  'driver.c',
  'notices.c',
  'pacing.c',
  'pricing.c',
  'shortfall.c',
  'thresholds.c',
)
