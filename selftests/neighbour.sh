#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Packets that wait for ARP or neighbour discovery keep their classes, and a neighbour's new address
# is followed.
#
#	 h           r           n
#	eth0 ---- eth0 eth1 ---- eth1	hosts 11 to 16, which answer late

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

require_modules sch_netem
module_load
router_setup 1
ns_add n
ns_sysctl n net.ipv4.ip_forward=0 net.ipv6.conf.all.forwarding=0
link_add 1 r/eth1 n/eth1
{
	for host in {11..16}; do
		echo "address add 198.18.1.$host/24 dev eth1"
		echo "address add 2001:db8:1::$host/64 dev eth1 nodad"
	done
} | ns_ip n
ns_tc n qdisc add dev eth1 root netem delay 200ms
links_wait r n

ns_mplsds r <<-EOF
	map set default $MAP
	dev set eth0 core model uniform
	dev set eth1 core
	lsp add 101 nexthop via 198.18.1.13 dev eth1 as 200
	lsp add 102 nexthop via 2001:db8:1::13 dev eth1 as 200
	lsp add 1000 local nexthop via 198.18.1.14 dev eth1 as 200
EOF
{
	print_routes_via 1 1.11 encap mpls 200
	print_routes 2 encap mpls 1000/24001 dev mplsds0
} | ns_ip r
ns_ip r -M <<-EOF
	route add 100 as 300/200 via inet 198.18.1.12
	route add 103 via inet 198.18.1.15
	route add 104 via inet6 2001:db8:1::16
EOF

# together NAME SEND WANT: one case that sends every class at once. @E and @P are as in each_class.
together()
{
	local line sends='' wants=''

	each_class "" "$2 > $3" | while read -r line; do
		line=${line#|}
		sends+=" + ${line%>*}"
		wants+=" > ${line#*>}"
	done
	echo "$1 | ${sends# +} $wants"
}

# The port tells which packet is which.
in='h/eth0 dport=2000@E'
out='n/eth1 dport=2000@E'
{
	together "a kernel push waits for ARP" "$in net=1 dscp=@P" "$out mpls=200:@E"
	together "and for neighbour discovery" "$in net=1 dscp=@P ip=6" "$out mpls=200:@E"
	together "a kernel swap" "$in mpls=100:@E,50:1" "$out mpls=300:@E,200:@E,50:1"
	together "a kernel penultimate hop" "$in mpls=103:@E dscp=cs3" "$out dscp=@P"
	together "" "$in mpls=104:@E,50:1" "$out mpls=50:@E"
	together "the module's swap" "$in mpls=101:@E" "$out mpls=200:@E"
	together "" "$in mpls=102:@E" "$out mpls=200:@E"
	together "the head end" "$in net=2 dscp=@P" "$out mpls=200:@E,24001:@E"
} | cases

mac=02:00:00:00:00:99
printf "neighbour replace %s lladdr $mac dev eth1\n" 198.18.1.13 2001:db8:1::13 | ns_ip r
cases <<-EOF
	a neighbour's new address is used at once | h/eth0 mpls=101:5 > n/eth1 mpls=200:5 dmac=$mac
	| h/eth0 mpls=102:5 > n/eth1 mpls=200:5 dmac=$mac
EOF

printf 'neighbour del %s dev eth1\n' 198.18.1.13 2001:db8:1::13 | ns_ip r
cases <<-EOF
	a deleted neighbour is resolved again | h/eth0 mpls=101:5 > n/eth1 mpls=200:5 dmac=$MAC2
	| h/eth0 mpls=102:5 > n/eth1 mpls=200:5 dmac=$MAC2
EOF
check_counters "nothing was dropped" r

finish
