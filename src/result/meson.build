sources += files(
  'dual.c',
  'edge_list.c',
  'matching.c',
  'problem.c',
  'proof.c',
  'renumber.c',
  'rules.c',
  'tally.c',
  'union.c',
)
