#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The counters of each LSP, and of each PHB on each device.
#
#	 h           r           h
#	eth0 ---- eth0 eth1 ---- eth1
#	eth2 ---- eth2 (edge)

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

via='via 198.18.1.2 dev eth1'

# phb_counters DEV rx|tx packets|bytes: print "PHB=N ..." for those that are not zero. DF is left
# out, as it also counts the router's own multicast.
phb_counters()
{
	local phb value found=()

	for phb in af11 af12 af13 af21 af41 cs3 cs6 ef; do
		value=$(json_get "$stats" "$2_$3" "\"dev\":\"$1\"" "\"phb\":\"$phb\"")
		((${value:-0} == 0)) || found+=("$phb=$value")
	done
	echo "${found[*]}"
}

module_load
router_setup 3
ns_mplsds r <<-EOF
	map set default $MAP
	dev set eth0 core
	dev set eth1 core
	dev set eth2 edge
	lsp add 100 nexthop $via as 200 l-lsp ef
	lsp add 101 pop
	lsp add 102 nexthop $via as 200
	lsp add 103 nexthop $via as 200
	lsp add 1000 local nexthop $via as 200 push 300
EOF
{
	print_routes_via 0 1
	print_routes 1 encap mpls 1000 dev mplsds0
} | ns_ip r
ns_ip r -M <<-EOF
	route add 110 as 200 via inet 198.18.1.2
	route add 111 dev lo
EOF

cases <<-EOF
	the traffic arrives | h/eth0 mpls=100:5 len=100 count=7 > h/eth1 mpls=200:0
	| h/eth0 mpls=100:4 len=100 count=2 > h/eth1 none
	| h/eth0 mpls=101:1,102:2 len=100 count=3 > h/eth1 mpls=200:2
	| h/eth0 mpls=110:3 len=100 count=4 > h/eth1 mpls=200:3
	| h/eth0 mpls=111:7 dscp=cs3 len=100 count=5 > h/eth1
	| h/eth2 net=1 dscp=cs6 len=100 count=6 > h/eth1 mpls=300:6,200:6
EOF

check_equal "an LSP counts packets, bytes as received, and drops" \
	"$(lsp_counters r 100)" "9 936 2"
check_equal "a popped label counts" "$(lsp_counters r 101)" "3 324 0"
check_equal "and so does the one that it exposes" "$(lsp_counters r 102)" "3 324 0"
check_equal "the head end counts" "$(lsp_counters r 1000)" "6 624 0"
check_equal "an idle LSP does not" "$(lsp_counters r 103)" "0 0 0"
check_counters "the drops have their reason" r no_class=2

stats=$(ns_mplsds r -j stats show)
check_equal "a core device counts what it receives, once, by the top label" \
	"$(phb_counters eth0 rx packets)" "af11=3 af13=4 af21=5 af41=2 ef=7"
check_equal "an edge device by the DSCP" "$(phb_counters eth2 rx packets)" "cs6=6"
check_equal "a device counts what it sends, once, by its queue" \
	"$(phb_counters eth1 tx packets)" "af12=3 af13=4 cs3=5 cs6=6 ef=7"
check_equal "the other direction stays at zero" "$(phb_counters eth1 rx packets)" ""
check_equal "received bytes" \
	"$(phb_counters eth0 rx bytes)" "af11=324 af13=416 af21=520 af41=208 ef=728"
check_equal "sent bytes" \
	"$(phb_counters eth1 tx bytes)" "af12=312 af13=416 cs3=500 cs6=648 ef=728"

ns_mplsds r <<-EOF
	lsp replace 100 nexthop $via as 201
	lsp del 102
	lsp add 102 nexthop $via as 200
EOF
cases <<<"after a replacement | h/eth0 mpls=100:4 len=100 > h/eth1 mpls=201:4"
check_equal "the counters go on" "$(lsp_counters r 100)" "10 1040 2"
check_equal "after a deletion they start again" "$(lsp_counters r 102)" "0 0 0"

finish
