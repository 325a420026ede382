sources += files(
  'block_index.c',
  'chain.c',
  'column.c',
  'edge_block_check.c',
  'edge_block_decode.c',
  'edge_block_encode.c',
  'label_block.c',
  'layout.c',
  'reader.c',
  'writer.c',
)
