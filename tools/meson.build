commands = static_library('commands',
  'cli/arguments.c',
  'cli/bench.c',
  'cli/bench_print.c',
  'cli/bench_trial.c',
  'cli/bench_verdict.c',
  'cli/convert.c',
  'cli/dump.c',
  'cli/flags.c',
  'cli/generate.c',
  'cli/info.c',
  'cli/json.c',
  'cli/match.c',
  'cli/match_summary.c',
  'cli/outputs.c',
  'cli/points.c',
  'cli/program.c',
  'cli/signals.c',
  'cli/terminal.c',
  'cli/verify.c',
  include_directories: public_headers)
commands_dep = declare_dependency(
  dependencies: libm, include_directories: public_headers, link_with: [commands, core])

if wheel
  subdir_done()
endif

# The helpers of tools/measure/figures.py.
foreach name : ['families', 'floor', 'literal']
  executable(name, 'measure' / name + '.c',
    build_by_default: false,
    dependencies: internal_dep)
endforeach

install_data('cli/completion/shadowmatch.bash',
  install_dir: get_option('datadir') / 'bash-completion/completions', rename: 'shadowmatch')
install_data('cli/completion/_shadowmatch', install_dir: get_option('datadir') / 'zsh/site-functions')
