#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The daemon and the kernel: routes that it follows, what others do to its state, and its own death.
#
#	 h         r1              r2              r3          h
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- eth0  out --99-- out
#	           side --7-- h/side
#	          other --8-- h/other
#
# The tunnel carries EF alone, so other classes show which route the daemon takes the kernel to use.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=lib_daemon.sh
. "$HERE/lib_daemon.sh"

require tcpdump unshare
require_module_unloaded

readonly ROUTES='route 198.19.0.0/20 route 2001:db8:19::/60'

# Sets "head" to the label from r1, and "transit" to the label from r2.
lsp_is_up()
{
	head=$(tunnel_get r1 t out_label) &&
		[[ $(ask r2 lsp show "$head" 2>&1) =~ owner\ mplsdsd ]] &&
		[[ $(ask r2 lsp show "$head") =~ \ as\ ([0-9]+) ]] && transit=${BASH_REMATCH[1]} &&
		prints 'encap mpls.*encap mpls' ip -n "$NS"r1 route show table all proto 70
}

# carries NAME
carries()
{
	cases <<<"$1 | h/in ip=both dscp=ef > r2/eth0 mpls=$head:0 > r3/eth0 mpls=$transit:0 > h/out"
}

# backups_are FAMILY TEXT: the backup next hops of that family's head end.
backups_are()
{
	local label

	[[ $(ip -n "$NS"r1 "-$1" route show table 3270 dev mplsds0) =~ mpls\ +([0-9]+) ]] || return 1
	label=${BASH_REMATCH[1]}
	got=$(ask r1 lsp show "$label" | sed -n 's/.*via \([^ ]*\) .* backup.*/\1/p' | sort)
	[[ ${got//$'\n'/ } == "$2" ]]
}

# follows NAME FAMILY BACKUPS WANT... <BATCH: after these changes DF goes as the WANTs say.
follows()
{
	ns_ip r1
	if poll backups_are "$2" "$3"; then
		cases <<<"$1 | h/in ip=$2 flows=64 total=64 > ${*:4}"
	else
		fail "$1" " got: $got" "want: $3"
	fi
}

test_routes()
{
	local both='h/side count=1- > h/other count=1-' net=198.19.0.0/20 net6=2001:db8:19::/60

	cases <<<"other classes go as routed | h/in ip=both > r2/eth0 > h/out"
	follows "a new route" 4 198.18.7.2 h/side <<<"route add $net via 198.18.7.2 metric 5"
	follows "a better metric, with labels" 4 198.18.8.2 h/other mpls=77,88 <<-EOF
		route add $net encap mpls 77/88 via 198.18.8.2 metric 4
		route add $net via 198.18.1.2 metric 6
	EOF
	follows "the next best" 4 198.18.7.2 h/side <<<"route del $net metric 4"
	follows "multipath" 4 "198.18.7.2 198.18.8.2" "$both" \
		<<<"route replace $net metric 5 nexthop via 198.18.7.2 nexthop via 198.18.8.2"
	follows "an IPv6 route that gains a next hop" 6 "2001:db8:7::2 2001:db8:8::2" "$both" <<-EOF
		route add $net6 via 2001:db8:7::2
		route append $net6 via 2001:db8:8::2
	EOF
	follows "and loses one" 6 2001:db8:8::2 h/other <<<"route del $net6 via 2001:db8:7::2"

	ns_sysctl r1 net.ipv4.nexthop_compat_mode=0
	follows "a nexthop object" 4 198.18.7.2 h/side <<-EOF
		nexthop add id 1 via 198.18.7.2 dev side
		nexthop add id 2 group 1
		route replace $net metric 5 nhid 2
	EOF
	follows "that changes" 4 198.18.8.2 h/other <<<"nexthop replace id 1 via 198.18.8.2 dev other"
	follows "and takes its route with it" 4 198.18.1.2 h/out <<<"nexthop del id 2"

	follows "two routes" 4 198.18.7.2 h/side <<-EOF
		route add $net via 198.18.7.2 metric 1
		route add $net via 198.18.8.2 metric 2
	EOF
	follows "one goes with its address" 4 198.18.8.2 h/other <<<"address del 198.18.7.1/24 dev side"
	follows "and one with its link" 4 198.18.1.2 h/out <<<"link set other down"

	print_link_end side 7 | ns_ip r1
	ns_ip r1 route add 198.19.5.0/24 via 198.18.7.2
	poll prints 'throw 198.19.5.0/24' ip -n "$NS"r1 route show table 3270
	cases <<<"a longer prefix of the main table still wins | h/in net=5 dscp=ef > h/side"
}

test_overrun()
{
	local i

	kill -STOP "${DAEMON_PID[r1]}"
	for ((i = 0; i < 12000; i++)); do
		echo "route add blackhole 198.18.200.0/24"
		echo "route del 198.18.200.0/24"
	done | ns_ip r1
	ns_ip r1 <<<$'route del 198.19.5.0/24\nroute add 198.19.0.0/20 via 198.18.7.2 metric 1'
	kill -CONT "${DAEMON_PID[r1]}"
	check "an overrun is noticed" poll logged r1 'missed some'
	follows "and the routes are read again" 4 198.18.7.2 h/side </dev/null
	check "deleted ones too" poll prints '^$' ip -n "$NS"r1 route show table 3270 type throw
	follows "and followed as before" 4 198.18.1.2 h/out <<<"route del 198.19.0.0/20 metric 1"
}

label_has_changed()
{
	lsp_is_up && [[ $head != "$1" ]]
}

test_meddling()
{
	local taken

	ns_ip r1 <<-EOF
		route flush table 3270
		rule del priority 32765
		link set mplsds0 down
		link set mplsds0 up
	EOF
	poll prints 3270 ip -n "$NS"r1 rule show
	poll lsp_is_up
	carries "deleted routes and rules are put back"

	taken="lsp add $head * pop?lsp add $((head + 1)) * pop"
	ns_mplsds r2 <<<"lsp add $((head + 1)) pop"$'\n'"lsp replace $head pop"
	must poll label_has_changed "$head"
	carries "a label that the user takes is signaled anew"
	outcome "and the user's LSPs stay" 0 "*$taken?router*" '' ask r2 save

	ns_mplsds r1 tunnel add e to $ID.3 map gold route 198.19.32.0/24
	must poll tunnel_is r1 e up
	ns_mplsds r1 map set gold 0:df 3:ef
	check "a tunnel follows its map" poll prints 'context "e-lsp 0:df 3:ef"' ask r1 tunnel show e
	cases <<<"on the wire | h/in net=32 dscp=ef > r3/eth0 mpls=$(
		ask r2 lsp show "$(tunnel_get r1 e out_label)" | sed 's/.* as \([0-9]*\).*/\1/'):3 > h/out"
	check_equal "save leaves signaled maps out" "$(ask r2 save | grep -c mplsdsd)" 0

	# The command does not find the daemon, so this goes behind its back.
	must ns_exec r2 unshare --mount sh -c 'mount -t tmpfs -o mode=755 none /run/mplsds &&
					       mplsds flush'
	must poll logged r2 'was flushed'
	must poll label_has_changed "$head"
	carries "a flushed module is filled again"
}

test_no_route()
{
	ns_ip r2 route del $ID.3/32
	ns_mplsds r1 tunnel add x to $ID.3 path 198.18.1.2,198.18.2.2
	check "an explicit route needs no IP route" poll tunnel_is r1 x up
	ns_ip r2 route add blackhole $ID.3/32
	ns_mplsds r1 tunnel add z to $ID.3 path 198.18.1.2,198.18.2.2
	check "and is not stopped by a blackhole" poll tunnel_is r1 z up
	ns_ip r2 route replace $ID.3/32 via 198.18.2.2

	# Were the address r2's own, it would take the Path for a loop.
	ns_ip r2 <<-EOF
		link add red up type vrf table 10
		address add $ID.1/32 dev red
	EOF
	ns_mplsds r1 <<<"tunnel del z"$'\n'"tunnel add z to $ID.3"
	check "an address in a VRF is not the router's own" poll tunnel_is r1 z up
	ns_ip r2 link del red
	ns_mplsds r1 tunnel del z

	ns_sysctl r2 net.ipv4.conf.eth0.forwarding=0
	ns_mplsds r1 tunnel add y to $ID.3
	check "nor forwarding" poll tunnel_is r1 y up
	ns_sysctl r2 net.ipv4.conf.eth0.forwarding=1
	ns_mplsds r1 <<<$'tunnel del x\ntunnel del y'

	# r2 is now a plain IP router between two that speak RSVP.
	ns_mplsds r2 rsvp del dev eth0
	spawn r3 tcpdump -lqn -Q in -i eth0 "proto 46 and dst 198.18.99.1 and ip[1] = 0xc0" \
		>"$TMP/seen" 2>&1
	must poll prints listening cat "$TMP/seen"
	ns_mplsds r1 tunnel add z to 198.18.99.1
	check "RSVP, sent as CS6, is forwarded where it is off" \
		poll prints 198.18.99.1 cat "$TMP/seen"
	stop $!
	ns_mplsds r1 tunnel del z
	ns_mplsds r2 rsvp set dev eth0
}

is_clean()
{
	[[ -z $(ask "$1" lsp show; ask "$1" map show | grep mplsdsd
		ip -n "$NS$1" route show table all proto 70) ]]
}

tears_heard()
{
	json_get "$(ask r2 -j -s rsvp show dev eth0)" PathTear
}

has_heard_a_tear()
{
	(($(tears_heard) > $1)) && prints 'no LSP' ask r2 lsp show "$head"
}

test_restart()
{
	local old labels tears

	must poll lsp_is_up
	ns_mplsds r1 reload
	check_equal "a reload leaves a tunnel on its LSP" "$(tunnel_get r1 t out_label)" "$head"
	ns_mplsds r1 tunnel add e to $ID.3 map gold route 198.19.32.0/24
	must poll tunnel_is r1 e up

	daemon_stop r1 KILL
	carries "traffic goes on after kill -9"
	labels=$(ask r1 lsp show | grep -o '^[0-9]*') old=$head
	ns_ip r1 route add 198.19.48.0/24 via 198.18.7.2 table 3270
	daemon_spawn r1
	daemon_wait r1
	must poll label_has_changed "$old"
	carries "and after the next start"
	check_equal "which keeps the old LSPs, and gives out other labels" \
		"$(ask r1 lsp show | grep -o '^[0-9]*')" \
		"$(ip -n "$NS"r1 route show table all proto 70 |
			sed -n '/19.32/d; s/.*encap mpls *\([0-9]*\).*/\1/p' | sort - <(echo "$labels"))"
	check "and the routes that are not signaled again" \
		prints '198.19.32.0/24 +encap' ip -n "$NS"r1 route show table 3270

	ns_mplsds r1 router set hold 1
	poll logged r1 retired
	check_equal "until the hold time ends" "$(ask r1 lsp show | grep -c '^[0-9]'
		ask r1 map show | grep -c mplsdsd
		ip -n "$NS"r1 route show table 3270 198.19.32.0/24)" $'2\n0'
	carries "what was signaled again stays"

	tears=$(tears_heard)
	daemon_stop r1
	check "a clean stop leaves no signaled state" is_clean r1
	check_equal "no rule, and another program's route" \
		"$(ip -n "$NS"r1 rule show table 3270; ip -n "$NS"r1 route show table 3270)" \
		"198.19.48.0/24 via 198.18.7.2 dev side "
	check "and tears its LSPs down" poll has_heard_a_tear "$tears"
	cases <<<"so traffic goes as routed | h/in dscp=ef > r2/eth0 > h/out"

	module_unload
	reap "${DAEMON_PID[r2]}"
	check_equal "the daemon stops when the module goes" "$?: $(tail -n 1 "$TMP/r2.log")" \
		"2: mplsdsd: stopping: the mplsds module was unloaded"
}

module_load
routers_line 3
link_add 7 r1/side h/side
link_add 8 r1/other h/other
links_wait r1 h
daemons_start r2 r3
ns_mplsds r3 router set null none
daemon_start r1 <<-EOF
	$(print_config r1)
	map set gold 0:df 1:ef
	tunnel add t to $ID.3 l-lsp ef $ROUTES
EOF
must poll lsp_is_up
carries "a tunnel takes its class"

test_routes
test_overrun
test_meddling
test_no_route
test_restart
finish
