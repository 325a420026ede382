sources += files(
  'edge_writer.c',
  'printer.c',
  'write_certificate.c',
  'write_edge_file.c',
  'write_text.c',
  'write_unmatched.c',
)
