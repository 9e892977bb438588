#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# RSVP-TE on the transit router r, with $LSPS LSPs, 50,000 by default and 100,000 at most.
# tools/rsvp_peer.c, in h, is both its neighbours.
#
#	h eth0 --0-- eth0 r eth1 --1-- eth1 h
#
# guest: --icount --append transparent_hugepage=never

# shellcheck source=lib_signaling.sh
. "$(dirname "$0")/lib_signaling.sh"
# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh" >/dev/null
# shellcheck source=../lib_daemon.sh
. "$HERE/lib_daemon.sh"

readonly MANY=$((${LSPS:-50000} < 100000 ? ${LSPS:-50000} : 100000))
readonly SIZES=($((MANY / 10)) $((MANY * 2 / 5)) "$MANY") HELLO_MS=3000
declare -A took

# Wait for the peer's next line.
peer_report()
{
	read -r -t 600 -u "$from_peer" elapsed refreshes hello_wait hello_gap ||
		die "rsvp_peer has ended or is stuck; the router logged: $(<"$TMP/r.log")"
}

# lsps_open MODE COUNT
lsps_open()
{
	local before

	daemon_start r <<-EOF
		router set id $ID.1
		dev set eth0 core
		dev set eth1 core
		rsvp set dev eth0 $1
		rsvp set dev eth1 $1
	EOF
	pids=("${DAEMON_PID[r]}")
	must poll is_idle
	daemon_before=$(memory) kernel_before=$(kernel_memory) before=$(cpu_time)
	# With priority, so that all the Paths are there before the router reads one.
	spawn h chrt -f 1 rsvp_peer "$2" "$1" >"$TMP/from_peer"
	peer_pid=$!
	peer_report
	took[setup,$1,$2]=$((($(cpu_time) - before) * 1000 / $2))
	took[elapsed,$1,$2]=$((elapsed * 1000000 / $2))
}

# lsps_close COUNT: they must all be there, and nothing have gone wrong.
lsps_close()
{
	local counters

	must prints "^$1$" grep -c 'l-lsp ef.* via 198\.18\.1\.2 ' <(ask r lsp show)
	counters=$(ask r -s rsvp show)
	[[ ! $counters =~ timed_out|nacked|refused|malformed ]] || die "the router counts: $counters"
	! logged r 'lost|restarted' || die "the router logged: $(<"$TMP/r.log")"
	stop "$peer_pid"
	daemon_stop r KILL
	ns_mplsds r flush
}

# hold MODE PERIODS: measure so many refresh periods, after one in which the jitter spreads out.
hold()
{
	local before start sent n

	peer_report
	before=$(cpu_time) start=$elapsed sent=$refreshes
	for ((n = 0; n < $2; n++)); do
		peer_report
	done
	took[steady,$1]=$((($(cpu_time) - before) * 1000000 / (elapsed - start)))
	took[daemon,$1]=$((($(memory) - daemon_before) * 1024000 / MANY))
	took[kernel,$1]=$((($(kernel_memory) - kernel_before) * 1024000 / MANY))
	took[wait,$1]=$hello_wait took[gap,$1]=$hello_gap
	sent=$(((refreshes - sent) * 100 / (2 * MANY * $2)))
	((sent >= 90 && sent <= 110)) || die "the router sent $sent% of the refreshes that were due"
}

# measure_routes COUNT: swaps in the kernel's table, with no signaling.
measure_routes()
{
	local TIMEFORMAT='%3U %3S' user system

	seq 16 $((15 + $1)) | sed 's/.*/route add & as 200 via inet 198.18.1.2/' >"$TMP/batch"
	ns_sysctl r net.mpls.platform_labels={0,$(($1 + 16))}
	{ time ns_ip r -M <"$TMP/batch" 2>&3; } 3>&2 2>"$TMP/time"
	read -r user system <"$TMP/time"
	took[routes,$1]=$(((10#${user/./} + 10#${system/./}) * 1000000000 / $1))
}

require rsvp_peer chrt
module_load
router_setup 2
ns_ip r <<-EOF
	address add $ID.1/32 dev lo
	route add 198.19.0.0/24 via 198.18.0.2
	route add 198.19.1.0/24 via 198.18.1.2
EOF
must mkfifo "$TMP/from_peer"
exec {from_peer}<>"$TMP/from_peer"
preload mplsdsd rsvp_peer chrt

# First, while the kernel has no freed memory to use again. Unrefreshed state would last 5.25 periods.
lsps_open reduction "$MANY"
hold reduction 5
lsps_close "$MANY"
lsps_open no-reduction "$MANY"
hold no-reduction 2
lsps_close "$MANY"
for count in "${SIZES[@]::2}"; do
	lsps_open reduction "$count"
	lsps_close "$count"
done
measure_routes "$MANY"

total=$((${took[daemon,reduction]} + ${took[kernel,reduction]}))
heading "memory of $MANY LSPs, for each" bytes
row 'in the daemon, against both' "${took[daemon,reduction]}" $total
row 'in the kernel, against both' "${took[kernel,reduction]}" $total
row 'both, against 1,500 bytes' $total 1500000 1.00

heading 'processor time in a steady second' microseconds
row 'without reduction' "${took[steady,no-reduction]}" "${took[steady,no-reduction]}"
row 'with reduction' "${took[steady,reduction]}" "${took[steady,no-reduction]}"
row 'with reduction, against 2% of the processor' "${took[steady,reduction]}" 20000000 1.00

heading 'processor time to set up, for each' $UNIT
row "$MANY: ip -M -batch, with no signaling" "${took[routes,$MANY]}" "${took[routes,$MANY]}"
for mode in reduction no-reduction; do
	row "$MANY: $mode" "${took[setup,$mode,$MANY]}" "${took[routes,$MANY]}"
done
for count in "${SIZES[@]}"; do
	row "$count: against its own for ${SIZES[0]}" "${took[setup,reduction,$count]}" \
		"${took[setup,reduction,${SIZES[0]}]}" 1.25
done

heading 'until all have their Resv, for each' nanoseconds
for count in "${SIZES[@]}"; do
	row "$count: against its own for ${SIZES[0]}" "${took[elapsed,reduction,$count]}" \
		"${took[elapsed,reduction,${SIZES[0]}]}" 1.25
done

# A new neighbour's first interval can be 1 s longer. A Hello left out would make a gap of two.
heading 'Hellos, against their interval' milliseconds
for mode in reduction no-reduction; do
	row "$mode: the longest wait for an answer" "${took[wait,$mode]}" ${HELLO_MS}000 1.00
	row "$mode: the longest gap in the router's" "${took[gap,$mode]}" ${HELLO_MS}000 1.50
done
