# shellcheck shell=bash
# SPDX-License-Identifier: MIT
# Installing packages and building, for the other scripts. Source it from the
# top of the checkout.

# shellcheck disable=SC2034 # used by the scripts that source this
BUILD_PACKAGES=(gcc libc6-dev meson ninja-build pkg-config libfuse3-dev fuse3 zlib1g-dev
	libzip-dev libncurses-dev libpng-dev libedit-dev cc65)
# shellcheck disable=SC2034
TEST_PACKAGES=("${BUILD_PACKAGES[@]}" check python3 binutils rsync vim-tiny perl-base
	g++ make zsh fish shared-mime-info libglib2.0-bin)

# Installs the Debian packages that are missing. Elsewhere, names them all.
need_packages() {
	local package missing=() as_root=()

	if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
		echo "This needs your system's equivalents of these Debian packages: $*"
		return
	fi
	for package; do
		dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null |
			grep -qx installed || missing+=("$package")
	done
	[ ${#missing[@]} -gt 0 ] || return 0

	echo "Installing with apt-get: ${missing[*]}"
	if [ "$(id -u)" -ne 0 ]; then
		if ! command -v sudo >/dev/null; then
			echo "That takes root, and there is no sudo. Install them, then try again." >&2
			return 1
		fi
		as_root=(sudo)
	fi
	"${as_root[@]}" apt-get update -qq || echo "Going on with the package lists at hand."
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# Runs a command, and shows its output only if it fails.
quietly() {
	local output

	output=$("$@" 2>&1) && return
	echo "$output" >&2
	return 1
}

# [BUILD_TARGETS=...] build DIRECTORY [MESON_OPTION...]
build() {
	local directory=$1 again=()
	shift

	echo "Building in $directory/"
	# Setting up again finds any package installed since the last time.
	[ ! -f "$directory/build.ninja" ] || again=(--reconfigure)
	quietly meson setup "${again[@]}" "$@" "$directory"
	# shellcheck disable=SC2086 # a list of words
	quietly ninja -C "$directory" ${BUILD_TARGETS-}
}
