# Always compiled, so that the linters see them. scripts/fuzz links and runs them.
fuzz_support = static_library('fuzz_support', 'fuzz.c', dependencies: internals_dep)
fuzzers = []
foreach name : ['applesingle', 'basic', 'check', 'image', 'mli', 'omf', 'text', 'volume']
  target = static_library(
    'target_' + name,
    'fuzz_@0@.c'.format(name),
    name in ['check', 'volume'] ? ['mutate_disk.c'] : [],
    dependencies: internals_dep,
  )
  if get_option('fuzzers')
    fuzzers += executable(
      'fuzz_' + name,
      link_whole: target,
      link_with: fuzz_support,
      link_args: '-fsanitize=fuzzer',
      dependencies: internals_dep,
    )
  endif
endforeach
if get_option('fuzzers')
  alias_target('fuzzers', fuzzers)
endif
