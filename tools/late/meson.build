# A library is loaded late only if a test shows that it can be. That leaves out
# static links, cross builds and libraries that are off the loader's path.
print_file = '''
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
void @0@(void);
int main(void)
{
	Dl_info found;
	return !dladdr((void *)@0@, &found) || puts(strrchr(found.dli_fname, '/') + 1) < 0;
}
'''
load_file = '''
#include <dlfcn.h>
int main(void)
{
	void *library = dlopen("@1@", RTLD_LAZY);
	return !library || !dlsym(library, "@0@");
}
'''

late_sources = []
late_args = []
late_deps = []
dl_dep = dependency('dl', required: false)
if get_option('late_loading') and dl_dep.found() and meson.can_run_host_binaries()
  foreach name, function : {
    'libedit': 'readline',
    'libpng': 'png_image_write_to_file',
    'libzip': 'zip_libzip_version',
    'ncurses': 'newterm',
    'zlib': 'zlibVersion',
  }
    if not optional_deps[name].found()
      continue
    endif
    probe = cc.run(print_file.format(function), dependencies: [dl_dep, optional_deps[name]])
    if not probe.compiled() or probe.returncode() != 0
      continue
    endif
    file = probe.stdout().strip()
    probe = cc.run(load_file.format(function, file), dependencies: dl_dep, name: 'load ' + file)
    if probe.compiled() and probe.returncode() == 0
      late_sources += files(name + '.c')
      late_args += '-D@0@_FILE="@1@"'.format(name.to_upper(), file)
      late_deps += optional_deps[name].partial_dependency(compile_args: true, includes: true)
    endif
  endforeach
endif

late_dep = declare_dependency()
if late_sources.length() > 0
  late_dep = declare_dependency(
    link_whole: static_library(
      'late',
      'late.c',
      late_sources,
      c_args: late_args,
      dependencies: late_deps,
      include_directories: '..',
    ),
    dependencies: dl_dep,
  )
endif
