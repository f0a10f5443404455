project(
  'libprodos',
  'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: [
    'c_std=c11',
    'warning_level=2',
    'buildtype=debugoptimized',
  ],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-D_DARWIN_C_SOURCE',
  cc.get_supported_arguments(
    '-Wconversion',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wvla',
  ),
  language: 'c',
)

subdir('include')
subdir('lib')
subdir('tools')
subdir('fuse')

# The programs are declared here so that they share one build directory.
programs = [
  executable('prodos', prodos_sources, dependencies: prodos_deps, install: true),
  executable('prodos-run', run_sources, dependencies: run_deps, install: true),
  executable('mkfs.prodos', mkfs_sources, dependencies: cli_dep, install: true),
  executable('fsck.prodos', fsck_sources, dependencies: cli_dep, install: true),
]
system_helpers = ['fsck.prodos', 'mkfs.prodos']
manuals = [
  'man/fsck.prodos.8',
  'man/mkfs.prodos.8',
  'man/prodos-images.7',
  'man/prodos-run.1',
  'man/prodos.1',
]
if fuse_dep.found()
  programs += executable(
    'mount.prodos',
    mount_sources,
    c_args: '-DFUSE_USE_VERSION=35',
    dependencies: [cli_dep, fuse_dep],
    install: true,
  )
  system_helpers += 'mount.prodos'
  manuals += 'man/mount.prodos.8'
endif
install_man(manuals)

# Users need these on their PATH, and mount(8), mkfs(8) and fsck(8) look in sbin.
if get_option('sbindir') != get_option('bindir')
  is_usual_layout = [get_option('bindir'), get_option('sbindir')] == ['bin', 'sbin']
  bindir = is_usual_layout ? '../bin' : get_option('prefix') / get_option('bindir')
  foreach name : system_helpers
    install_symlink(
      name,
      pointing_to: bindir / name,
      install_dir: get_option('sbindir'),
    )
  endforeach
endif

subdir('examples')
subdir('bench')
subdir('tests')
