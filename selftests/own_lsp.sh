#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The module's own LSPs, and its head end mplsds0.
#
#	 h              r               h
#	eth0 ---- eth0 (core)  eth1 (core) ---- eth1
#	eth2 ---- eth2 (edge)  eth3 (off)  ---- eth3
#	                mplsds0
#
# On link 1, the neighbours .3 and ::3 have link-layer addresses of their own.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

via='via 198.18.1.2 dev eth1'
mac4=02:00:00:00:00:43 mac6=02:00:00:00:00:63

module_load
router_setup 4
ns_mplsds r <<-EOF
	map set default $MAP
	map set reversed $REVERSED
	dev set eth0 core
	dev set eth1 core
	dev set eth2 edge
	lsp add 100 nexthop $via as 200
	lsp add 101 nexthop via 198.18.1.3 dev eth1 as 200
	lsp add 102 nexthop via 2001:db8:1::3 dev eth1 as 200
	lsp add 103 nexthop via 2001:db8:1::3 dev eth1
	lsp add 104 nexthop via 198.18.3.2 dev eth3 as 200
	lsp add 105 pop
	lsp add 106 nexthop via 198.18.0.2 dev eth0 as 200
	lsp add 107 nexthop $via as 207
	lsp add 16 nexthop $via as 1048575
	lsp add 1048575 nexthop $via as 16
	lsp add 110 e-lsp map reversed nexthop $via as 200 e-lsp
	lsp add 111 l-lsp ef nexthop $via as 200 e-lsp
	lsp add 1000 local nexthop $via as 200
	lsp add 1001 local nexthop via 2001:db8:1::3 dev eth1 as 200
	lsp add 1002 local nexthop $via as 200 e-lsp map reversed
	lsp add 1003 local nexthop $via
	lsp add 1004 local nexthop via 198.18.3.2 dev eth3 as 200
	lsp add 1005 local nexthop $via as 200 push 300 e-lsp map reversed
EOF
{
	echo "neighbour add 198.18.1.3 lladdr $mac4 dev eth1"
	echo "neighbour add 2001:db8:1::3 lladdr $mac6 dev eth1"
	print_routes 0 encap mpls 1000 dev mplsds0
	print_routes 1 encap mpls 1001 dev mplsds0
	print_routes 2 encap mpls 1002/24001/24002 dev mplsds0
	print_routes 3 encap mpls 1003 dev mplsds0
	print_routes 4 encap mpls 1004/24001 dev mplsds0
	print_routes 5 encap mpls 1005 dev mplsds0
	print_routes 6 encap mpls 1003/24001 dev mplsds0
	print_routes 7 encap mpls 100 dev mplsds0
} | ns_ip r
ns_ip r -M <<-EOF
	route add 107 as 907 via inet 198.18.1.2
	route add 108 as 908 via inet 198.18.1.2
	route add 109 as 1000 dev mplsds0
	route add 112 as 1002/24001 dev mplsds0
EOF

in='h/eth0 ip=both dscp=cs3'
{
	each_class "swap" "$in mpls=100:@E > h/eth1 mpls=200:@E dmac=$MAC2"
	each_class "an IPv4 next hop" "$in mpls=101:@E > h/eth1 mpls=200:@E dmac=$mac4"
	each_class "an IPv6 next hop" "$in mpls=102:@E > h/eth1 mpls=200:@E dmac=$mac6"
	each_class "penultimate hop to an IPv6 next hop" "$in mpls=103:@E > h/eth1 dmac=$mac6"
	each_class "swap leaves deeper entries alone" \
		"$in mpls=100:@E,50:3:9,51:0:8 > h/eth1 mpls=200:@E,50:3:9,51:0:8"
	each_class "out of a device that is not enabled" "$in mpls=104:@E > h/eth3 mpls=200:@E"
	each_class "back out of the incoming device" "$in mpls=106:@E > h/eth0 mpls=200:@E"
	each_class "the lowest and the highest label" "$in mpls=16:@E > h/eth1 mpls=1048575:@E"
	each_class "" "$in mpls=1048575:@E > h/eth1 mpls=16:@E"

	each_class "head end" "h/eth2 ip=both dscp=@P ecn=1 > h/eth1 mpls=200:@E"
	each_class "head end, local traffic" "r/socket ip=both dscp=@P > h/eth1 mpls=200:@E"
	each_class "head end, IPv6 next hop" \
		"h/eth2 ip=both net=1 dscp=@P > h/eth1 mpls=200:@E dmac=$mac6"
	each_class "head end, no label to send" "h/eth2 ip=both net=3 dscp=@P > h/eth1"
	each_class "head end, only a VPN label to send" \
		"h/eth2 ip=both net=6 dscp=@P > h/eth1 mpls=24001:@E"
	each_class "head end, between devices that are not enabled" \
		"h/eth3 ip=both net=4 dscp=@P > h/eth3 mpls=200:@E,24001:@E"
	each_class "head end, a label that is not local" \
		"h/eth2 ip=both net=7 dscp=@P > h/eth1 mpls=200:@E"
	each_class "pop, then the head end" \
		"h/eth0 ip=both mpls=105:5 dscp=@P > h/eth1 mpls=200:@E"
	each_class "a kernel route into the head end" \
		"$in mpls=109:@E,50:2:9 > h/eth1 mpls=200:@E,50:2:9"
	each_class "VPN labels take the preconfigured mapping" \
		"h/eth2 ip=both net=2 dscp=@P > h/eth1 mpls=200:@R,24001:@E,24002:@E"
	each_class "" "r/socket ip=both net=2 dscp=@P > h/eth1 mpls=200:@R,24001:@E,24002:@E"
	each_class "" "$in mpls=112:@E,50:2 > h/eth1 mpls=200:@R,24001:@E,50:2"
	each_class "head end with a tunnel" \
		"h/eth2 ip=both net=5 dscp=@P > h/eth1 mpls=300:@R,200:@E"

	cat <<-EOF
		three kinds of LSP merge \
			| h/eth0 mpls=100:5 + h/eth0 mpls=110:2 + h/eth0 mpls=111:0 \
			> h/eth1 mpls=200:5 count=3
		pop to a local socket | h/eth0 mpls=105:5 dst=198.18.1.1 dscp=af11 > r/socket
		| h/eth0 mpls=105:5 dst=2001:db8:1::1 dscp=af11 > r/socket
		the module's table goes before the kernel's | $in mpls=107:5 > h/eth1 mpls=207:5
		any other label goes on to the kernel | $in mpls=108:5 > h/eth1 mpls=908:5
		a label in neither table goes nowhere | $in mpls=999:5 > h none
		an edge device uses the kernel's table alone | h/eth2 mpls=100:5 > h none
		| h/eth2 mpls=105:5 > h none
		| h/eth2 mpls=107:5 > h/eth1 mpls=907:5
		a device that is not enabled does too | h/eth3 mpls=100:5 > h none
	EOF
} | cases
check_counters "the module dropped nothing" r

cases <<-EOF
	a local label is not taken from a wire | h/eth0 mpls=1000:5 > h none
	| h/eth0 mpls=105:5,1000:5 > h none
EOF
check_counters "and is counted" r local_label=2

ns_sysctl r net.mpls.conf.eth{0,2}.input=0
ns_mplsds r <<-EOF
	lsp replace 100 nexthop $via as 201 e-lsp map reversed
	lsp del 101
	dev set eth1 map reversed
EOF
cases <<-EOF
	a core device needs no MPLS input from the kernel | $in mpls=102:5 > h/eth1 mpls=200
	the kernel's table does | $in mpls=108:5 > h none
	| h/eth2 mpls=107:5 > h none
	a replaced LSP forwards the new way | $in mpls=100:5 > h/eth1 mpls=201:2
	a deleted one no longer does | $in mpls=101:5 > h none
	a VPN label takes the outgoing device's map | h/eth2 net=6 dscp=ef > h/eth1 mpls=24001:2
EOF

finish
