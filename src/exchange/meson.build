sources += files(
  'first_pass.c',
  'later_passes.c',
)
