if get_option('fuzz')
  executable('fuzzer', 'fuzz/target.c', 'support/reseal.c',
    dependencies: internal_dep,
    link_args: '-fsanitize=fuzzer')
endif
