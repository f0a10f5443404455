if not is_posix
  subdir_done()
endif

datadir = get_option('datadir')
bash_dir = datadir / 'bash-completion/completions'
fish_dir = datadir / 'fish/vendor_completions.d'

install_data('libprodos.xml', install_dir: datadir / 'mime/packages')
install_data('zsh/_prodos', install_dir: datadir / get_option('zsh_completions'))
install_data('bash/prodos', install_dir: bash_dir)
install_data('fish/prodos.fish', install_dir: fish_dir)

# Bash and fish look for a file that has the command's name.
foreach name : ['prodos-run'] + system_helpers
  install_symlink(name, pointing_to: 'prodos', install_dir: bash_dir)
  install_symlink(name + '.fish', pointing_to: 'prodos.fish', install_dir: fish_dir)
endforeach
