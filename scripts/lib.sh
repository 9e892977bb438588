# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# Shared by the scripts that run on the host: paths, messages, apt and the cache.

set -euo pipefail
shopt -s inherit_errexit nullglob

top=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
cache=$(realpath -m "${MPLSDS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/mplsds}")

kernel_names='^(6\.1|6\.12|debug)$'

# Debian keeps depmod and modprobe off an ordinary user's path.
PATH=$PATH:/usr/sbin:/sbin

# What was given to an outer make is not meant for the builds that a script starts.
unset MAKEFLAGS MFLAGS MAKELEVEL MAKEOVERRIDES

say()
{
	echo "${0##*/}: $*" >&2
}

die()
{
	say "$@"
	exit 1
}

# Print the comment that opens the script, and exit with status $1.
usage()
{
	sed -n '4,/^$/s/^# \?//p' "$0" >&$(($1 ? 2 : 1))
	exit "$1"
}

as_root()
{
	if ((EUID == 0)); then
		"$@"
	elif command -v sudo >/dev/null; then
		sudo "$@"
	else
		die "there is no sudo; run as root: $*"
	fi
}

# Run a command that needs apt's package lists. They are absent on a new system and name withdrawn
# files on an old one, so a failure earns one more try with fresh lists.
with_apt_lists()
{
	"$@" 2>/dev/null && return
	say "updating the package lists"
	as_root apt-get -qq update >&2 || say "some package lists could not be updated"
	"$@"
}

# package_field PACKAGE FIELD: a control field of the version that apt would install.
package_field()
{
	apt-cache show --no-all-versions "$1" | sed -n "s/^$2: //p" | grep .
}

# unpack PACKAGE...: download packages and unpack them in the current directory.
unpack()
{
	local deb

	say "downloading $*"
	with_apt_lists apt-get -qq -o APT::Sandbox::User=root download "$@"
	for deb in *.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
}

# cached NAME COMMAND...: print the path of a cache entry. If there is none, COMMAND fills an empty
# directory, which gets its name only once it is complete.
cached()
(
	entry=$cache/$1
	shift

	if [[ ! -d $entry ]]; then
		mkdir -p "$cache"
		exec 9>"$entry.lock"
		flock -n 9 || { say "waiting for another process to make $entry"; flock 9; }
	fi
	if [[ ! -d $entry ]]; then
		rm -rf "$entry.part"
		mkdir "$entry.part"
		(cd "$entry.part"; "$@" >&2)
		mv "$entry.part" "$entry"
	fi
	echo "$entry"
)

# version_of PACKAGE: its current version. Asking apt takes about a second, so the answer is kept
# until the package lists change.
version_of()
{
	local memo=$cache/$1.version
	local version

	if [[ ! -s $memo || /var/lib/apt/lists -nt $memo ]]; then
		command -v apt-cache >/dev/null || die "apt is needed to fetch Debian 12's $1"
		version=$(with_apt_lists package_field "$1" Version) ||
			die "apt does not know $1, which is in Debian 12's security suite"
		mkdir -p "$cache"
		echo "$version" >"$memo.$BASHPID"
		mv "$memo.$BASHPID" "$memo"
	fi
	cat "$memo"
}
