#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# LDP beside FRR's ldpd. Each in turn is the router r1, and tools/ldp_peer.c is its neighbour r2.
# $LSPS, a million by default, is the largest number of mappings, and the other sizes follow it.
#
# guest: --icount --append transparent_hugepage=never

# shellcheck source=lib_signaling.sh
. "$(dirname "$0")/lib_signaling.sh"
# shellcheck source=../lib_ldp.sh
. "$(dirname "$0")/../lib_ldp.sh" >/dev/null

readonly MANY=${LSPS:-1000000} CHANGES=50
readonly MAPPINGS=$((MANY / 10)) FEW=$((MANY / 1000)) FECS=$((MANY / 100)) MOST=$((MANY / 20))
readonly MAPPING=0x400 WITHDRAW=0x402
declare -A took

start_mplsdsd()
{
	ldp_start r1 <<<"r1 ldp set keepalive 65535"
}

start_frr()
{
	rm -rf "$TMP/r1"
	frr_ldp r1 eth1 </dev/null
	sed -i '/address-family/a session holdtime 65535' "$TMP/r1/ldpd.conf"
	frr_start r1
}

# session_open ROUTER
session_open()
{
	"start_$1"
	must poll prints :646 ns_exec r1 ss -Hltn
	mapfile -t pids < <(ip netns pids "$NS"r1 | grep -vx "$ip_pid")
	must poll is_idle
	# With priority, so that the router gets no work done while its forwarding is checked.
	peer_start 2 chrt -f 1
	must peer hello
	must poll peer connect open
	must poll is_idle
}

session_close()
{
	local pid

	for pid in "${!lib_pids[@]}"; do
		stop "$pid"
	done
	ns_sysctl r1 net.mpls.platform_labels={0,100000}
	ns_mplsds r1 flush
}

# measure_learning ROUTER COUNT: of prefixes that have no route, and get no packet.
measure_learning()
{
	local before

	session_open "$1"
	before=$(memory)
	must peer "learn $2 10.0.0.0"
	took[learn,$1,$2]=$((REPLY * 1000000 / $2))
	must poll is_idle
	took[memory,$1,$2]=$((($(memory) - before) * 1024000 / $2))
	if [[ $1 == frr ]]; then
		must prints "^$2$" grep -c '^ipv4 10\.' \
			<(vtysh --vty_socket "$TMP/r1" -d ldpd -c 'show mpls ldp binding')
	else
		must neighbor_is r1 2 "bindings=$2"
	fi
	session_close
}

# print_hosts VERB FIRST COUNT: routes to that many of the hosts from 198.19.0.0 on.
print_hosts()
{
	local n

	for ((n = $2; n < $2 + $3; n++)); do
		echo "route $1 198.19.$((n >> 8)).$((n & 255)) via 198.18.1.2"
	done
}

# measure_changes ROUTER COUNT VERB MESSAGE: routes come or go one at a time, and r2 hears of each.
measure_changes()
{
	local before heard line

	must peer "await 0 $4"
	heard=$REPLY before=$(cpu_time)
	print_hosts "$3" "$2" $CHANGES | while read -r line; do
		echo "$line" >&"$to_ip"
		must peer "await $((++heard)) $4"
	done
	took[$3,$1,$2]=$((($(cpu_time) - before) * 1000 / CHANGES))
}

# measure_routes ROUTER COUNT: it has so many routes through r2, and has given its labels for them.
measure_routes()
{
	print_hosts add 0 "$2" | ns_ip r1
	session_open "$1"
	must peer "await $2 $MAPPING"
	must poll is_idle
	must peer "learn $CHANGES 198.19.$(($2 >> 8)).$(($2 & 255))"
	must peer "forward $2 198.19.0.0"
	took[forward,$1,$2]=$((REPLY * 1000000 / $2))
	must poll is_idle
	measure_changes "$1" "$2" add $MAPPING
	measure_changes "$1" "$2" del $WITHDRAW
	session_close
	print_hosts del 0 "$2" | ns_ip r1
}

# compare KEY COUNT [TARGET]
compare()
{
	row "$2: FRR" "${took[$1,frr,$2]}" "${took[$1,frr,$2]}"
	row "$2: mplsdsd" "${took[$1,mplsdsd,$2]}" "${took[$1,frr,$2]}" "${3-}"
}

# growth KEY SMALL LARGE [TARGET]
growth()
{
	row "$3: mplsdsd, against its own for $2" "${took[$1,mplsdsd,$3]}" \
		"${took[$1,mplsdsd,$2]}" "${4-}"
}

frr_require
require vtysh chrt ss
module_load
routers_line 2
mpls_input r1 eth1
exec {to_ip}> >(exec ip -n "$NS"r1 -batch -)
ip_pid=$!
at_exit kill "$ip_pid"
preload "$FRR"/{zebra,staticd,ldpd} mplsdsd ldp_peer

for router in mplsdsd frr; do
	measure_learning $router $MAPPINGS
done
measure_learning mplsdsd "$MANY"
heading 'learning mappings, for each' $UNIT
compare learn $MAPPINGS 0.50
growth learn $MAPPINGS "$MANY" 1.25
heading 'memory, for each mapping' bytes
compare memory $MAPPINGS 1.00
growth memory $MAPPINGS "$MANY" 1.25

for router in mplsdsd frr; do
	measure_routes $router $FEW
	measure_routes $router $FECS
done
measure_routes mplsdsd $MOST
heading 'until all FECs forward, for each' $UNIT
compare forward $FECS
growth forward $FECS $MOST
for verb in add del; do
	heading "one \"route $verb\" among so many FECs" $UNIT
	compare $verb $FEW
	compare $verb $FECS
	growth $verb $FEW $MOST 1.25
done
