public_includes = include_directories('.')

install_headers(
  'prodos/api.h',
  'prodos/device.h',
  'prodos/error.h',
  'prodos/host.h',
  'prodos/image.h',
  'prodos/machine.h',
  'prodos/mli.h',
  'prodos/transfer.h',
  'prodos/types.h',
  'prodos/version.h',
  'prodos/view.h',
  'prodos/volume.h',
  subdir: 'prodos',
)
