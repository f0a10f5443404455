public_includes = include_directories('.')

public_headers = [
  'api',
  'check',
  'device',
  'error',
  'host',
  'image',
  'machine',
  'mli',
  'p16',
  'prodos',
  'transfer',
  'types',
  'undelete',
  'version',
  'view',
  'volume',
]
foreach name : public_headers
  install_headers('prodos/@0@.h'.format(name), subdir: 'prodos')
endforeach
