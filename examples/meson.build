examples = []
foreach name : ['catalog', 'own_device', 'store', 'test_program', 'type']
  examples += executable(name, name + '.c', dependencies: prodos_dep)
endforeach

# cl65 alone would leave its object files in the source tree.
cl65 = find_program('cl65', required: false)
if cl65.found()
  foreach program : [
    ['START.SYS', '6502/start.s', ['-t', 'none', '--start-addr', '0x2000']],
    ['COUNT', '6502/count.c', ['-t', 'apple2enh']],
    ['GREET#b50000', '65816/greet.s', ['-t', 'none', '--start-addr', '0']],
    ['WORDS#b40000', '65816/words.s', ['-t', 'none', '--start-addr', '0']],
  ]
    assembly = program[1]
    if assembly.endswith('.c')
      assembly = custom_target(
        input: assembly,
        output: '@BASENAME@.s',
        command: [cl65, program[2], '-O', '-S', '-o', '@OUTPUT@', '@INPUT@'],
      )
    endif
    object = custom_target(
      input: assembly,
      output: '@BASENAME@.o',
      depend_files: '65816/omf.inc',
      command: [cl65, program[2], '-c', '-o', '@OUTPUT@', '@INPUT@'],
    )
    examples += custom_target(
      input: object,
      output: program[0],
      command: [cl65, program[2], '-o', '@OUTPUT@', '@INPUT@'],
      build_by_default: true,
    )
  endforeach
endif
