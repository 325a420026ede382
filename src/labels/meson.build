sources += files(
  'array_entries.c',
  'array_entries_avx2.c',
  'early_faults.c',
  'fold.c',
  'label_index.c',
  'labels.c',
  'prefix_arrays.c',
  'text_table.c',
  'twins.c',
)
