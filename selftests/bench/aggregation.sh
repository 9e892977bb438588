#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# 20,000 reservations on the Aggregator r1. tools/rsvp_hosts.c, in h, is both ends of each.
#
#	h in --0-- r1 ==1== r2 --99-- out h
#
# guest: --icount --append transparent_hugepage=never

# shellcheck source=lib_signaling.sh
. "$(dirname "$0")/lib_signaling.sh"
# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh" >/dev/null
# shellcheck source=../lib_daemon.sh
. "$HERE/lib_daemon.sh"

readonly MANY=20000 SIZES=(2000 8000 20000)
readonly SLOW='refresh 3600'
readonly LIMITS="$SLOW max-reservations $MANY max-messages 1000000"
declare -A took

# measure COUNT
measure()
{
	local before daemon_before kernel_before elapsed name

	{ print_config r2 "$SLOW"; echo "rsvp set dev out $LIMITS"; } | daemon_start r2
	daemon_start r1 <<-EOF
		$(print_config r1 "$SLOW")
		rsvp set dev in $LIMITS
		tunnel add t to $ID.2 l-lsp ef bandwidth 1gbit
		aggregate add tunnel t prefix 198.18.99.0/24
	EOF
	pids=("${DAEMON_PID[r1]}")
	must poll tunnel_is r1 t up
	must poll is_idle
	daemon_before=$(memory) kernel_before=$(kernel_memory) before=$(cpu_time)
	elapsed=$(ns_exec h timeout 600 rsvp_hosts "$1") || die "r1 logged: $(<"$TMP/r1.log")"
	took[elapsed,$1]=$((elapsed * 1000000 / $1))
	# Each Resv to a host is repeated twice, which is part of the cost. No refresh is due yet.
	sleep 10
	took[setup,$1]=$((($(cpu_time) - before) * 1000 / $1))
	took[daemon,$1]=$((($(memory) - daemon_before) * 1024000 / $1))
	took[kernel,$1]=$((($(kernel_memory) - kernel_before) * 1024000 / $1))

	must prints "\"reserved\":$(($1 * 1000))[,}]" ask r1 -j aggregate show
	must prints "^$1$" grep -c 'dport ' <(ask r1 flow show)
	for name in r1 r2; do
		daemon_stop $name KILL
		ns_mplsds $name flush
	done
}

require rsvp_hosts timeout
module_load
routers_line 2
preload mplsdsd mplsds rsvp_hosts timeout sleep

# The most first, while the kernel has no freed memory to use again.
for count in $MANY "${SIZES[@]::2}"; do
	measure "$count"
done

total=$((${took[daemon,$MANY]} + ${took[kernel,$MANY]}))
heading "memory of $MANY reservations, for each" bytes
row 'in the daemon, against both' "${took[daemon,$MANY]}" $total
row 'in the kernel, against both' "${took[kernel,$MANY]}" $total
row 'both, against 1,500 bytes' $total 1500000 1.00

heading "the Aggregator's processor time to set up, for each" $UNIT
for count in "${SIZES[@]}"; do
	row "$count: against its own for ${SIZES[0]}" "${took[setup,$count]}" \
		"${took[setup,${SIZES[0]}]}" 1.25
done

heading 'until all have their Resv, for each' nanoseconds
for count in "${SIZES[@]}"; do
	row "$count: against its own for ${SIZES[0]}" "${took[elapsed,$count]}" \
		"${took[elapsed,${SIZES[0]}]}" 1.25
done
