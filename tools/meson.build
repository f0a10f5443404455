optional_deps = {}
foreach name, package : {
  'libedit': 'libedit',
  'libpng': 'libpng',
  'libzip': 'libzip',
  'ncurses': 'ncursesw',
  'zlib': 'zlib',
}
  optional = dependency(package, include_type: 'system', required: get_option(name))
  if optional.found()
    optional = declare_dependency(
      compile_args: '-DHAVE_' + name.to_upper(),
      dependencies: optional,
    )
  endif
  optional_deps += {name: optional}
endforeach
subdir('late')

library_dep = get_option('static_programs') ? prodos_static_dep : prodos_dep
cli_dep = declare_dependency(
  link_with: static_library('cli', 'cli.c', dependencies: library_dep),
  include_directories: include_directories('.'),
  dependencies: [library_dep, late_dep],
)

fsck_sources = files('fsck.c')
mkfs_sources = files('mkfs.c')
run_sources = files(
  'run/console.c',
  'run/keys.c',
  'run/labels.c',
  'run/main.c',
  'run/options.c',
  'run/screenshot.c',
  'run/terminal.c',
)
prodos_sources = files(
  'exercise/calls.c',
  'exercise/directives.c',
  'exercise/prodos16.c',
  'exercise/session.c',
  'exercise/statement.c',
  'exercise/tables.c',
  'verbs/attr.c',
  'verbs/copy.c',
  'verbs/image.c',
  'verbs/ls.c',
  'verbs/main.c',
  'verbs/options.c',
  'verbs/report.c',
  'verbs/segments.c',
  'verbs/tree.c',
  'verbs/undelete.c',
)

prodos_deps = [cli_dep, optional_deps['libedit']]
run_deps = [cli_dep, optional_deps['libpng'], optional_deps['ncurses']]
