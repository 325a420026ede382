sources += files(
  'end_finder.c',
  'local_ratio.c',
  'potentials.c',
  'shadow.c',
  'shadow_step.c',
  'shadow_unrolled.c',
  'turns.c',
  'vertex_table.c',
)
