#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The preconfigured mapping (RFC 3270 section 3.2.1): of a namespace, of a device, and before it is
# set.
#
#	 h           r           h            s           h
#	eth0 ---- eth0 eth1 ---- eth1   in ---- eth0 eth1 ---- out
#	eth2 ---- eth2 eth3 ---- eth3

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

module_load
router_setup 4
router_add s
link_add 0 s/eth0 h/in
link_add 1 s/eth1 h/out
links_wait s h

for router in r s; do
	print_routes_via 1 1 encap mpls 200 | ns_ip $router
	ns_ip $router -M route add 100 as 200 via inet 198.18.1.2
	ns_mplsds $router <<-EOF
		dev set eth0 core
		dev set eth1 core
		lsp add 500 nexthop via 198.18.1.2 dev eth1 as 200
	EOF
done
print_routes_via 3 3 encap mpls 200 | ns_ip r
ns_ip r -M <<-EOF
	route add 103 as 200 via inet 198.18.3.2
	route add 104 dev lo
	route add 105 via inet 198.18.3.2
EOF

# print_all_df NAME
print_all_df()
{
	each_class "$1" "h/eth0 mpls=100:@E > h/eth1 mpls=200:0"
	each_class "" "h/eth0 mpls=500:@E > h/eth1 mpls=200:0"
	each_class "" "h/eth0 net=1 dscp=@P > h/eth1 mpls=200:0"
}

print_all_df "every EXP is DF until the map is set" | cases
check_counters "and none is unmapped" r

ns_mplsds s map set default 0:df 3:ef
ns_mplsds r <<-EOF
	map set default $MAP
	map set reversed $REVERSED
	dev set eth2 core map reversed model uniform
	dev set eth3 core map reversed
	lsp add 503 nexthop via 198.18.3.2 dev eth3 as 200
EOF
{
	each_class "a device's map encodes a push" "h/eth0 net=3 dscp=@P > h/eth3 mpls=200:@R"
	each_class "and a swap" "h/eth0 mpls=103:@E,50:1 > h/eth3 mpls=200:@R,50:1"
	each_class "a device's map decodes" "h/eth2 mpls=100:@R > h/eth1 mpls=200:@E"
	each_class "also after a pop through lo" "h/eth2 mpls=104:@R,100:0 > h/eth1 mpls=200:@E"
	each_class "and after two" "h/eth0 mpls=104:0,104:0,100:@E > h/eth1 mpls=200:@E"
	each_class "the same map on both sides" "h/eth2 mpls=103:@R > h/eth3 mpls=200:@R"
	each_class "a device's map is the preconfigured one for the module's LSPs" \
		"h/eth2 mpls=500:@R > h/eth1 mpls=200:@E"
	each_class "" "h/eth0 mpls=503:@E > h/eth3 mpls=200:@R"
	each_class "and for explicit null" "h/eth2 mpls=0:@R net=1 > h/eth1 mpls=200:@E dscp=@P"
	each_class "Uniform encodes an exposed label by the outgoing device's map" \
		"h/eth2 mpls=105:@R,50:1 > h/eth3 mpls=50:@R"
	cat <<-EOF
		each namespace has its own map | h/eth0 net=1 dscp=ef > h/eth1 mpls=200:5
		| h/in net=1 dscp=ef > h/out mpls=200:3
		| h/eth0 mpls=500:5 > h/eth1 mpls=200:5
		| h/in mpls=500:5 > h/out mpls=200:0
		| h/in mpls=100:5 > h/out mpls=200:0
		and its own LSPs | h/in mpls=503:0 > h none
	EOF
} | cases
check_counters "and its own counters" s unmapped_exp=2
check_counters "which the other does not share" r

ns_mplsds r <<-EOF
	map set reversed 0:ef 1:af11 4:af12
	dev set eth2 map default
EOF
cases <<-EOF
	a changed map applies at once | h/eth0 mpls=103:5 > h/eth3 mpls=200:0
	| h/eth0 mpls=503:2 > h/eth3 mpls=200:4
	a kernel LSP falls back within the PSC | h/eth0 mpls=103:3 > h/eth3 mpls=200:4
	and without DF to the lowest EXP that is left out | h/eth0 mpls=103:6 > h/eth3 mpls=200:2
	| h/eth0 ip=both net=3 > h/eth3 mpls=200:2
	a device can return to the default map | h/eth2 mpls=100:5 > h/eth1 mpls=200:5
EOF

ns_mplsds r map del default
print_all_df "deleting the default map makes every EXP DF again" | cases

finish
