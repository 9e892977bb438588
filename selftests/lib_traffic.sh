# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Traffic that goes on while a test changes things.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# traffic_start CPU SEND...: send these until stopped, or until their device goes. The pid is $!.
# They have LDP's port, which "cases" ignores. CPU is taken modulo the number of CPUs.
traffic_start()
{
	local sends

	printf -v sends '%s dport=646 count=2000000000 + ' "${@:2}"
	# shellcheck disable=SC2016
	spawn h taskset -c $(($1 % $(nproc))) bash -c 'exec pkt -p "$0" <<<"$1" &>/dev/null' \
		"$NS" "traffic | ${sends% + } > h/lo none"
}

lib_lsp_has_passed()
{
	local packets

	lsp_counters "$1" "$2" | read -r packets _
	((packets > $3))
}

# traffic_reaches NETNS LABEL: wait until that LSP gets more packets.
traffic_reaches()
{
	local packets

	lsp_counters "$1" "$2" | read -r packets _
	must poll lib_lsp_has_passed "$1" "$2" "$packets"
}

# Whether the kernel has warned, oopsed or locked up since it was booted.
kernel_complaints()
{
	echo $(($(</proc/sys/kernel/tainted) & (1 << 5 | 1 << 7 | 1 << 9 | 1 << 14)))
}
