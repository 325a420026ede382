sources += files(
  'dealing.c',
  'roster.c',
  'rulebook.c',
  'sampling.c',
  'screen.c',
  'single_pass.c',
)
