#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# LSPs in the kernel's own table keep their class.
#
#	 h           r           h
#	eth0 ---- eth0 eth1 ---- eth1	core
#	eth2 ---- eth2 eth3 ---- eth3	edge

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

module_load
router_setup 4
{
	print_routes_via 0 1
	print_routes_via 1 1 encap mpls 200
	print_routes_via 2 1 encap mpls 200/201/202
	print_routes_via 3 3 encap mpls 200
} | ns_ip r
ns_ip r -M <<-EOF
	route add 100 as 200 via inet 198.18.1.2
	route add 101 as 200 via inet6 2001:db8:1::2
	route add 102 as 300/200 via inet 198.18.1.2
	route add 103 via inet 198.18.1.2
	route add 104 dev lo
	route add 105 as 100 dev lo
	route add 106 as 106 via inet 198.18.1.2
	route add 107 as 200 via inet 198.18.3.2
	route add 108 nexthop as 200 via inet 198.18.1.2 nexthop as 201 via inet 198.18.1.2
EOF
ns_mplsds r <<-EOF
	map set default $MAP
	dev set eth0 core
	dev set eth1 core
	dev set eth2 edge
	dev set eth3 edge
EOF

# The payload of a labelled packet is CS3, which the map lacks.
in='h/eth0 ip=both dscp=cs3'
{
	each_class "push" "h/eth0 ip=both net=1 dscp=@P > h/eth1 mpls=200:@E"
	each_class "push of three labels" \
		"h/eth0 ip=both net=2 dscp=@P > h/eth1 mpls=200:@E,201:@E,202:@E"
	each_class "push on local traffic" "r/socket ip=both net=1 dscp=@P > h/eth1 mpls=200:@E"
	each_class "push leaves ECN alone" "h/eth0 ip=both net=1 dscp=@P ecn=3 > h/eth1 mpls=200:@E"
	each_class "swap" "$in mpls=100:@E > h/eth1 mpls=200:@E"
	each_class "swap to an IPv6 next hop" "$in mpls=101:@E > h/eth1 mpls=200:@E"
	each_class "swap to the same label" "$in mpls=106:@E,7:2 > h/eth1 mpls=106:@E,7:2"
	each_class "swap and push" "$in mpls=102:@E > h/eth1 mpls=300:@E,200:@E"
	each_class "swap over several next hops" "$in mpls=108:@E > h/eth1 mpls=*:@E"
	each_class "swap leaves deeper entries alone" \
		"$in mpls=100:@E,50:3:9,51:0:8 > h/eth1 mpls=200:@E,50:3:9,51:0:8"
	each_class "swap and push leaves deeper entries alone" \
		"$in mpls=102:@E,50:0:9,51:6:8 > h/eth1 mpls=300:@E,200:@E,50:0:9,51:6:8"
	each_class "penultimate hop popping" "$in mpls=103:@E > h/eth1"
	each_class "penultimate hop popping leaves the exposed label alone" \
		"$in mpls=103:5,50:@E:9,51:1:8 > h/eth1 mpls=50:@E,51:1:8"
	each_class "pop" "$in mpls=104:@E > h/eth1"
	each_class "pop, then swap" "$in mpls=104:5,100:@E,50:2 > h/eth1 mpls=200:@E,50:2"
	each_class "pop, then swap and push" \
		"$in mpls=104:5,102:@E,50:2 > h/eth1 mpls=300:@E,200:@E,50:2"
	each_class "pop, then push" "h/eth0 ip=both mpls=104:5 net=1 dscp=@P > h/eth1 mpls=200:@E"
	each_class "pop twice, then swap" "$in mpls=104:5,104:1,100:@E > h/eth1 mpls=200:@E"
	each_class "swap into lo, then swap" "$in mpls=105:@E,50:2 > h/eth1 mpls=200:@E,50:2"
	each_class "swap from an edge device" "h/eth2 mpls=100:@E > h/eth1 mpls=200:@E"
	each_class "swap to an edge device" "$in mpls=107:@E > h/eth3 mpls=200:@E"
	each_class "push between edge devices" "h/eth2 ip=both net=3 dscp=@P > h/eth3 mpls=200:@E"
	each_class "IP passes as it is" "h/eth0 ip=both dscp=@P ecn=1 > h/eth1 ttl=63"
	each_class "a packet socket's frame keeps its EXP" \
		"r/eth1 dscp=ef mpls=200:@E,50:1 > h/eth1 mpls=200:@E,50:1"
	echo "a PHB that the map lacks is pushed as DF | $in net=1 > h/eth1 mpls=200:0"
	echo "pop to a local socket | h/eth0 mpls=104:5 dst=198.18.1.1 dscp=af11 > r/socket"
} | cases
check_counters "nothing was dropped" r

finish
