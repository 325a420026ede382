sources += files(
  'fields.c',
  'first_pass.c',
  'later_passes.c',
)
