public_includes = include_directories('.')

install_headers(
  'prodos/api.h',
  'prodos/check.h',
  'prodos/device.h',
  'prodos/error.h',
  'prodos/host.h',
  'prodos/image.h',
  'prodos/machine.h',
  'prodos/mli.h',
  'prodos/p16.h',
  'prodos/transfer.h',
  'prodos/types.h',
  'prodos/undelete.h',
  'prodos/version.h',
  'prodos/view.h',
  'prodos/volume.h',
  subdir: 'prodos',
)
