# Never run on the host. This only lets the compiler and clang-tidy check the
# C that is written for cc65.
static_library(
  'for_cc65',
  'hello.c',
  'workload.c',
  '../examples/6502/count.c',
)
