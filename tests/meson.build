cmocka = dependency('cmocka', required: get_option('tests'))
if meson.is_subproject() or not cmocka.found()
  subdir_done()
endif

fixtures = meson.project_source_root() / 'fixtures'
environment = {
  'MALLOC_MMAP_THRESHOLD_': '131072', # or calloc would clear large blocks for each tiny run
  'MALLOC_PERTURB_': '0', # it would touch memory that the library leaves untouched
  'SM_FIXTURES': fixtures,
  'SM_SLOW': get_option('b_sanitize') == 'none' and not meson.is_cross_build() ? '' : 'yes',
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
}
support = static_library('support', 'support/graphs.c', 'support/reseal.c', 'support/test.c',
  dependencies: [cmocka, internal_dep])

# The slower builds of CI leave some of these out.
suites = {
  'damage': ['unit', 'sweep'],
  'faults': ['unit', 'sweep'],
  'guarantees': ['unit', 'sweep', 'brute-force'],
  'merge_faults': ['unit', 'sweep'],
  'shadow_fast_path': ['unit', 'sweep'],
}
foreach name : ['api', 'damage', 'edge_file', 'exchange', 'flow', 'from_memory', 'guarantees',
                'gzip', 'inputs', 'labels', 'lanes', 'merge', 'numbers', 'pacing', 'passes', 'ranges',
                'rules_by_number', 'search', 'shadow_fast_path', 'shadow_packed', 'shadow_step',
                'signed_files', 'team', 'tolerance', 'verify_points', 'wide']
  test(name,
    executable(name, 'unit' / name + '.c', dependencies: [cmocka, internal_dep], link_with: support),
    env: environment, suite: suites.get(name, 'unit'), timeout: 300)
endforeach

wraps = []
foreach function : ['calloc', 'close', 'fstat64', 'fsync', 'io_uring_queue_exit',
                    'io_uring_queue_init', 'io_uring_submit', 'io_uring_submit_and_wait', 'linkat',
                    'mmap64', 'open64', 'openat64', 'posix_memalign', 'pread64', 'pthread_create',
                    'realloc', 'renameat', 'sm_engine_add', 'sm_engine_collect', 'sm_region_free',
                    'stat64', 'write']
  wraps += '-Wl,--wrap=' + function
endforeach
foreach name : ['assignment', 'faults', 'host', 'merge_faults']
  test(name,
    executable(name, 'unit' / name + '.c', 'support/injection.c', '../tools/mpi/cores.c',
      dependencies: [cmocka, internal_dep], link_args: wraps, link_with: support),
    env: environment, suite: suites.get(name, 'unit'), timeout: 300)
endforeach

test('checkpoints',
  executable('checkpoints', 'unit/checkpoints.c', dependencies: [cmocka, internal_dep],
    link_with: support),
  env: environment, suite: 'unit', timeout: 300)

# Without _GNU_SOURCE, glibc has the strerror_r of POSIX, as musl has.
test('posix_errors',
  executable('posix_errors', 'unit/posix_errors.c', '../src/base/error.c', '../src/base/printable.c',
    c_args: ['-U_GNU_SOURCE', '-D_POSIX_C_SOURCE=200809L'],
    dependencies: cmocka, include_directories: [public_headers, internal_headers]),
  suite: 'unit')

fuzz_targets = files('fuzz/certificate.c', 'fuzz/points.c', 'fuzz/target.c')
if get_option('fuzz')
  executable('fuzzer', fuzz_targets,
    dependencies: internal_dep, link_args: '-fsanitize=fuzzer', link_with: support)
endif

python = find_program('python3', required: get_option('tests'))
if meson.is_cross_build() or not python.found()
  subdir_done()
endif

replay = executable('replay', 'fuzz/replay.c', fuzz_targets,
  dependencies: internal_dep, link_with: support)
deny_syscall = executable('deny_syscall', 'support/deny_syscall.c')
hurried_clock = shared_module('hurried_clock', 'support/hurried_clock.c', name_prefix: '')
environment += {
  'PYTHONPATH': meson.current_source_dir() / 'support',
  'SM_BUILD': meson.project_build_root(),
  'SM_SANITIZED': get_option('b_sanitize') == 'none' ? '' : 'yes',
}
names = ['labels', 'vertices']
names += ['points_input']
names += ['bench', 'certificate', 'commands', 'containers', 'fuzz_findings', 'guesses', 'limits',
         'memory', 'objectives', 'passes', 'proofs', 'surroundings', 'terminal', 'threads']
names += ['checkpoints', 'merge', 'rules']
names += ['verify_points', 'rules_proofs', 'rules_optimum']
helpers = [program, replay, deny_syscall, hurried_clock]

# Compiled apart, so that the project's compiler, sanitizers and warnings do not apply to LEMON.
cxx = find_program('g++', required: false)
if cxx.found() and dependency('lemon', required: false).found()
  helpers += custom_target('lemon',
    input: 'support/lemon.cc', output: 'lemon',
    command: [cxx, '-O1', '@INPUT@', '-o', '@OUTPUT@', '-llemon'])
  names += ['lemon', 'objectives_lemon']
else
  warning('g++ or LEMON is missing, so the exact solver is not tested against it')
endif

foreach name : names
  test(name, python,
    args: ['-B', files('cli' / 'test_' + name + '.py')],
    depends: helpers,
    env: environment, suite: 'cli', timeout: 300)
endforeach

if mpi.found() and get_option('b_sanitize') == 'none'
  test('mpi', python,
    args: ['-B', files('cli/test_mpi.py')], depends: [program, mpi_program],
    env: environment, suite: 'cli', timeout: 300)
  test('mpi_points', python,
    args: ['-B', files('cli/test_mpi_points.py')], depends: [program, mpi_program],
    env: environment, suite: 'cli', timeout: 300)
endif

# The first python3 on the path may not be the one that the system's packages are for.
with_libraries = []
foreach name : ['/usr/bin/python3', 'python3']
  candidate = find_program(name, required: false)
  if candidate.found() and with_libraries.length() == 0 and run_command(candidate, '-c',
      'import importlib.util as u; assert all(map(u.find_spec, ["networkx", "pandas", "scipy"]))',
      check: false).returncode() == 0
    with_libraries += candidate
  endif
endforeach
if with_libraries.length() == 0
  warning('NetworkX, pandas or SciPy is missing, so the Python package is not tested')
elif get_option('b_sanitize') == 'none'
  foreach name : ['assignment', 'data', 'files', 'matrices', 'merge', 'namesakes', 'points',
                  'rules', 'runs', 'tables']
    test('python_' + name, with_libraries[0],
      args: ['-B', '-W', 'error::UserWarning', files('python' / 'test_' + name + '.py')],
      depends: [program, python_package],
      env: environment + {'PYTHONPATH': meson.project_build_root() / 'src/python'},
      suite: 'python', timeout: 300)
  endforeach
endif
if with_libraries.length() > 0
  test('digits', with_libraries[0],
    args: ['-B', files('cli/test_digits.py')], depends: program,
    env: environment, suite: 'cli', timeout: 300)
endif
