# Each may use only those before it, which tools/scripts/lint checks.
layers = [
  'base',
  'points',
  'labels',
  'io',
  'edgefile',
  'import',
  'source',
  'merge',
  'check',
  'result',
  'search',
  'filter',
  'onepass',
  'solve',
  'subgraph',
  'first_pass',
  'later_passes',
  'exchange',
  'checkpoint',
  'matcher',
  'dense',
  'print',
]
sources = []
foreach layer : layers
  subdir(layer)
endforeach

xxhash = dependency('libxxhash', version: '>= 0.8.0')
# Before 2.32, its inflate for aarch64 can end a valid stream early (intel/isa-l#316).
isal_version = host_machine.cpu_family() == 'aarch64' ? '>= 2.32' : '>= 2.30'
isal = dependency('libisal', version: isal_version, required: get_option('isal'))
dependencies = [
  dependency('liburing'),
  dependency('libutf8proc'),
  dependency('libzstd'),
  dependency('threads'),
  dependency('zlib'),
  isal,
  libm,
  xxhash,
]

library_args = ['-DSM_VERSION="@0@"'.format(meson.project_version())]
if isal.found()
  library_args += '-DSM_HAVE_ISAL'
endif
if cc.has_function('XXH3_64bits_dispatch', prefix: '#include <xxh_x86dispatch.h>',
                   dependencies: xxhash)
  library_args += '-DSM_HAVE_XXH_DISPATCH'
endif

# The program and the tests link this, so they need no library path and can reach inside.
internal_headers = include_directories('.')
core = static_library('shadowmatch-core', sources,
  c_args: library_args,
  dependencies: dependencies,
  gnu_symbol_visibility: 'hidden',
  include_directories: [public_headers, internal_headers],
  pic: true)
internal_dep = declare_dependency(
  dependencies: dependencies,
  include_directories: [public_headers, internal_headers],
  link_with: core)

if wheel
  subdir_done()
endif

libshadowmatch = library('shadowmatch',
  dependencies: dependencies,
  install: true,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'shadowmatch.map',
  link_depends: 'shadowmatch.map',
  objects: core.extract_all_objects(recursive: false),
  version: meson.project_version())

shadowmatch_dep = declare_dependency(include_directories: public_headers, link_with: libshadowmatch)
meson.override_dependency('shadowmatch', shadowmatch_dep)
import('pkgconfig').generate(libshadowmatch,
  description: 'Heavy matchings of graphs larger than memory')
