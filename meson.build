project('shadowmatch', 'c',
  version: '1.2.0',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=release'])

cc = meson.get_compiler('c')

# No fused multiply-add, so that every machine computes the same matching.
add_project_arguments('-D_GNU_SOURCE', '-ffp-contract=off', '-Wshadow', '-Wconversion',
  '-Wformat=2', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla', language: 'c')

if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
  add_project_link_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

libm = cc.find_library('m', required: false)
public_headers = include_directories('include')
wheel = get_option('wheel')

subdir('src')
subdir('src/python/shadowmatch')
subdir('tools')

program = executable('shadowmatch', 'tools/cli/main.c', dependencies: commands_dep, install: true)
meson.override_find_program('shadowmatch', program)

mpi = dependency('mpi', language: 'c',
  required: get_option('mpi').disable_auto_if(wheel or meson.is_cross_build() or meson.is_subproject()))
if mpi.found()
  mpi_program = executable('shadowmatch-mpi', 'tools/mpi/cores.c', 'tools/mpi/job.c', 'tools/mpi/main.c',
    dependencies: [commands_dep, mpi.as_system()], install: true)
endif

if not wheel
  subdir('include')
  subdir('docs')
  subdir('tests')
endif
