#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# RSVP-TE sets up L-LSPs across label-controlled links, and packets take them. host/rsvp_links.sh
# reads the messages. r3 is a pure switch for what comes from r2.
#
#	h --0-- r1 --1-- r2 --2-- r3 --3-- r4 --4-- h
#	         Ethernet     ATM   Frame Relay

. "$(dirname "$0")/lib_rsvp.sh"
# shellcheck source=lib_link.sh
. "$HERE/lib_link.sh"

readonly ID6=2001:db8:ff:

network_build()
{
	local n

	router_add r1 r2 r3 r4
	ns_add h
	link_add 0 r1/eth0 h/in
	link_add 1 r1/eth1 r2/eth0
	link_join 2 r2/eth1 r3/eth0 type atm labels 100-199 switch
	link_join 3 r3/eth1 r4/eth0 type fr dlci-bits 23 labels 100-70000
	link_add 4 r4/eth1 h/out
	for n in 1 2 3 4; do
		{
			echo "link set lo up"
			echo "address add $ID.$n/32 dev lo"
			echo "address add $ID6:$n/128 dev lo"
			case $n in
			1) print_routes_via 9 0 ;;
			4) print_routes_via 0 4 && print_routes_via 1 4 ;;
			esac
			((n == 1)) || echo "route add $ID.1 via 198.18.$((n - 1)).1"
			((n == 4)) || echo "route add $ID.4 via 198.18.$n.2"
		} | ns_ip r$n
	done
	links_wait r1 r2 r3 r4 h
}

print_router()
{
	echo "router set id $ID.$1 labels ${1}000-${1}999"
	if (($1 == 1)); then
		echo "dev set eth0 edge"
	else
		printf '%s\n' "dev set eth0 core" "rsvp set dev eth0"
	fi
	if (($1 == 4)); then
		echo "dev set eth1 edge"
	else
		printf '%s\n' "dev set eth1 core" "rsvp set dev eth1"
	fi
}

# across EXP LABEL...: the WANTs from r2 on.
across()
{
	echo "r2/eth0 mpls=$2:$1 > r3/eth0 mpls=$3:$1 > r4/eth0 mpls=$4:$1 > h/out"
}

module_load
link_module_load
network_build
capture_start r2 eth1 atm
first=$CAPTURE_PID
capture_start r3 eth1 fr
for n in 1 2 3 4; do
	print_router $n >"$TMP/r$n.conf"
	daemon_spawn r$n
done
for n in 1 2 3 4; do
	daemon_wait r$n
done

ns_mplsds r1 tunnel add af1 to $ID.4 l-lsp af1 route 198.19.0.0/24 route 2001:db8:19::/64
ns_mplsds r4 tunnel add back to $ID.1 l-lsp ef route 198.19.9.0/24
eventually "each link gives a label of its own range" \
	'198.18.1.2:2000,198.18.2.2:100,198.18.3.2:100' ask r1 tunnel show af1
must poll tunnel_is r4 back up
# No router has a route to this egress.
ns_mplsds r1 tunnel add six to $ID6:4 l-lsp ef route 2001:db8:19:1::/64 \
	path 2001:db8:1::2,2001:db8:2::2,2001:db8:3::2
must poll tunnel_is r1 six up

cases <<-EOF
	an L-LSP crosses ATM and Frame Relay | h/in ip=both dscp=af11 len=1400 > $(across 1 2000 100 100)
	| h/in dscp=af13 > $(across 3 2000 100 100)
	so does one of IPv6 | h/in ip=6 net=1 dscp=ef > $(across 0 2001 101 101)
	label 100 on the other link is another LSP | h/out net=9 dscp=ef > r3/eth1 mpls=100:0 > \
		r2/eth1 mpls=100:0 > h/in
	a pure switch is no hop | r1/eth1 mpls=2000:1:9 dscp=af11 > r3/eth0 mpls=100:1:8 > \
		r4/eth0 mpls=100:1:8
EOF

ns_mplsds r1 tunnel add plain to $ID.4
check_down "an E-LSP is refused before the link" plain \
	"a label-controlled link takes only L-LSPs at $ID.2"
ns_mplsds r1 tunnel del plain
must poll captured atm '198.18.2.1 > .*Resv'
must poll captured fr '198.18.3.1 > .*Resv'
stop "$first"
stop "$CAPTURE_PID"

ns_mplsds r1 tunnel set af1 bandwidth 1mbit
eventually "a changed tunnel gets new labels" '198.18.2.2:102,198.18.3.2:102' ask r1 tunnel show af1
cases <<<"and packets take them | h/in dscp=af12 > $(across 2 2002 102 102)"

ns_mplsds r1 <<<$'tunnel del af1\ntunnel del six'
ns_mplsds r3 link del eth1
eventually "no label outlasts its tunnel or its link" '"labels_in_use":0' ask r3 -j router show
check_equal "nor does an LSP" "$(ask r3 lsp show)" ''

finish
