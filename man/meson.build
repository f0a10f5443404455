manuals = files(
  'fsck.prodos.8',
  'mkfs.prodos.8',
  'prodos-images.7',
  'prodos-run.1',
  'prodos.1',
  'prodos.5',
)
if fuse_dep.found()
  manuals += files('mount.prodos.8')
endif
install_man(manuals)

api = find_program('api.py')
section_3 = get_option('mandir') / 'man3'
documented = []
foreach name : public_headers
  if name != 'api'
    documented += files('../include/prodos/@0@.h'.format(name))
    custom_target(
      input: documented[-1],
      output: name == 'prodos' ? 'libprodos.3' : 'prodos-@0@.3'.format(name),
      command: [api, 'page', '@INPUT@', '@OUTPUT@'],
      install: true,
      install_dir: section_3,
    )
  endif
endforeach
meson.add_install_script(api, 'links', section_3, documented)
