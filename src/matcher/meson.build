sources += files(
  'admission.c',
  'checkpoints.c',
  'divided.c',
  'drain.c',
  'ending.c',
  'head_start.c',
  'infeasible.c',
  'matcher.c',
  'memory.c',
  'points.c',
  'renumbering.c',
  'rules.c',
)
