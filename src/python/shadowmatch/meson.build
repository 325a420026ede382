modules = ['__init__.py', '_arrays.py', '_assignment.py', '_capacities.py', '_columns.py',
           '_edgefile.py', '_edges.py', '_files.py', '_infeasible.py', '_keys.py', '_match.py',
           '_matrices.py', '_namesakes.py', '_native.py', '_numbering.py', '_option_files.py',
           '_pairs.py', '_point_columns.py', '_point_rules.py', '_point_source.py', '_points.py',
           '_result.py', '_rows.py', '_rules.py', '_session.py', '_tables.py', 'py.typed']

package_folder = ''
if wheel
  interpreter = import('python').find_installation(pure: false)
  interpreter.install_sources(modules, subdir: 'shadowmatch')
  package_folder = interpreter.get_install_dir() / 'shadowmatch'
endif

# With copies of the modules beside it, this folder of the build is the package that the tests import.
python_package = [
  shared_library('shadowmatch-python', 'assign.c', 'glue.c',
    build_by_default: wheel,
    dependencies: dependencies,
    include_directories: public_headers,
    install: wheel,
    install_dir: package_folder,
    link_args: '-Wl,-Bsymbolic', # whatever other version the process has loaded
    objects: core.extract_all_objects(recursive: false),
    override_options: ['b_lundef=false']), # the interpreter has the rest
]
foreach name : modules
  python_package += import('fs').copyfile(name)
endforeach
alias_target('python-package', python_package)
