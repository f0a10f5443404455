check_dep = dependency(
  'check',
  include_type: 'system',
  required: get_option('tests').enabled() and not meson.is_cross_build(),
)
python = find_program('python3', required: get_option('tests'))
plain_check = static_library('plain_check', 'unit/plain/check.c', build_by_default: false)
if get_option('tests').enabled() and not check_dep.found()
  check_dep = declare_dependency(link_with: plain_check, include_directories: 'unit/plain')
endif
if get_option('tests').disabled() or not check_dep.found() or not python.found()
  subdir_done()
endif

# Unlike the programs, tests may use the library's own headers.
internals_dep = declare_dependency(
  include_directories: private_includes,
  dependencies: prodos_static_dep,
)

unit_support = static_library(
  'unit_support',
  'unit/main.c',
  'unit/disk.c',
  'unit/model.c',
  dependencies: [check_dep, internals_dep],
)
foreach name : [
  'banking',
  'base',
  'commit',
  'cpu',
  'cpu65816',
  'crash',
  'damage',
  'device',
  'directory',
  'file',
  'firmware',
  'heap',
  'host_mli',
  'mli',
  'model',
  'traces',
  'traces65816',
  'p16',
]
  test(
    name,
    executable(
      'test_' + name,
      'unit/test_@0@.c'.format(name),
      link_with: unit_support,
      dependencies: [check_dep, internals_dep],
    ),
    suite: 'unit',
    timeout: 300,
  )
endforeach

wrapping = []
foreach name : [
  'calloc',
  'free',
  'fsync',
  'ftruncate64',
  'malloc',
  'pread64',
  'pwrite64',
  'realloc',
  'rename',
  'strdup',
  'strndup',
]
  wrapping += '-Wl,--wrap=' + name
endforeach
if cc.has_function('pread64') and cc.has_multi_link_arguments(wrapping[0])
  test(
    'faults',
    executable(
      'test_faults',
      'unit/test_faults.c',
      'unit/faults.c',
      'unit/jobs.c',
      link_with: unit_support,
      link_args: wrapping,
      dependencies: [check_dep, internals_dep],
    ),
    suite: 'unit',
    timeout: 600,
  )
else
  warning('Skipping the faults suite, which needs glibc and a linker with --wrap')
endif

# The processors as they are for a compiler with no computed goto.
plain_switch = static_library(
  'plain_switch',
  '../lib/cpu/interpret.c',
  '../lib/cpu/interpret65816.c',
  '../lib/cpu/replay.c',
  '../lib/cpu/replay65816.c',
  c_args: '-DCPU_PLAIN_SWITCH',
  include_directories: private_includes,
  override_options: ['optimization=0'],
)
foreach name : ['traces', 'traces65816']
  test(
    name + '_plain_switch',
    executable(
      'test_@0@_plain_switch'.format(name),
      'unit/test_@0@.c'.format(name),
      link_whole: plain_switch,
      link_with: unit_support,
      dependencies: [check_dep, internals_dep],
    ),
    suite: 'unit',
    timeout: 300,
  )
endforeach

# The vectors run against both forms of the dispatch loop.
vector_runners = [
  executable('cpu65816_vectors', 'cpu65816_vectors.c', dependencies: internals_dep),
  executable(
    'cpu65816_vectors_plain_switch',
    'cpu65816_vectors.c',
    link_whole: plain_switch,
    dependencies: internals_dep,
  ),
  executable('cpu_vectors', 'cpu_vectors.c', dependencies: internals_dep),
  executable(
    'cpu_vectors_plain_switch',
    'cpu_vectors.c',
    link_whole: plain_switch,
    dependencies: internals_dep,
  ),
]

foreach name : [
  'basic',
  'cc65',
  'conformance',
  'containers',
  'devices',
  'display',
  'docs',
  'exercise',
  'floppies',
  'fsck',
  'install',
  'limits',
  'mkfs',
  'mount',
  'mount_forks',
  'mount_kill',
  'mount_options',
  'mount_random',
  'mount_tools',
  'p16_calls',
  'p16_launch',
  'p16_loader',
  'p16_reference',
  'p16_tools',
  'partitions',
  'put',
  'reference',
  'run',
  'run_keys',
  'structure',
  'text',
  'transfer',
  'undelete',
  'verbs',
  'wrappers',
]
  test(
    name,
    python,
    args: ['-B', files('programs/support.py'), 'test_' + name],
    env: {
      'PRODOS_BUILD': meson.project_build_root(),
      'PRODOS_SANITIZE': get_option('b_sanitize'),
    },
    depends: [programs, examples, vector_runners],
    suite: name in ['docs', 'limits'] ? name : 'programs',
    timeout: 600,
  )
endforeach

subdir('fuzz')
