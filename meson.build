project(
  'libprodos',
  'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: [
    'c_std=c11',
    'warning_level=2',
    'buildtype=debugoptimized',
  ],
)

cc = meson.get_compiler('c')
is_posix = host_machine.system() != 'windows'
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
if meson.is_subproject()
  subdir_done()
endif

subdir('tools')
subdir('fuse')

# The programs are declared here so that they share one build directory.
programs = [
  executable('prodos', prodos_sources, dependencies: prodos_deps, install: true),
  executable('mkfs.prodos', mkfs_sources, dependencies: cli_dep, install: true),
  executable('fsck.prodos', fsck_sources, dependencies: cli_dep, install: true),
]
system_helpers = ['fsck.prodos', 'mkfs.prodos']
if is_posix
  programs += executable('prodos-run', run_sources, dependencies: run_deps, install: true)
endif
if fuse_dep.found()
  programs += executable(
    'mount.prodos',
    mount_sources,
    c_args: '-DFUSE_USE_VERSION=35',
    dependencies: [cli_dep, fuse_dep],
    install: true,
  )
  system_helpers += 'mount.prodos'
endif

# Users need these on their PATH, and mount(8), mkfs(8) and fsck(8) look in sbin.
if is_posix and get_option('sbindir') != get_option('bindir')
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

subdir('man')
subdir('share')
subdir('examples')
subdir('bench')
subdir('tests')
