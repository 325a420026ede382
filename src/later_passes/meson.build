sources += files(
  'bounds.c',
  'driver.c',
  'pacing.c',
  'pricing.c',
  'shortfall.c',
  'thresholds.c',
)
