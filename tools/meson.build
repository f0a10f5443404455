# Linked statically, so the programs start sooner and run from any prefix.
cli_dep = declare_dependency(
  link_with: static_library('cli', 'cli.c', dependencies: prodos_static_dep),
  include_directories: include_directories('.'),
  dependencies: prodos_static_dep,
)

fsck_sources = files('fsck.c')
mkfs_sources = files('mkfs.c')
run_sources = files('run/console.c', 'run/keys.c', 'run/main.c', 'run/options.c')
prodos_sources = files(
  'verbs/attr.c',
  'verbs/copy.c',
  'verbs/image.c',
  'verbs/ls.c',
  'verbs/main.c',
  'verbs/options.c',
  'verbs/report.c',
  'verbs/tree.c',
  'verbs/undelete.c',
)
