fuse_dep = dependency(
  'fuse3',
  version: '>= 3.12',
  include_type: 'system',
  required: get_option('fuse').require(host_machine.system() == 'linux'),
)

mount_sources = files('files.c', 'loop.c', 'main.c', 'metadata.c', 'names.c', 'options.c')
