sources += files(
  'file.c',
  'first_pass.c',
  'identity.c',
  'later_passes.c',
)
