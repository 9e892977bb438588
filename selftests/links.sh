#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Every operation, into and out of every kind of link.
#
#	 h            r                        h
#	eth0 ---- eth0   bond0 on eth1 ------ eth1
#	                 vlan15 on bond0
#	                 br0 on eth2, eth3 -- eth2, eth3
#	                 vlan16 on br0
#	                 tun0 (GRE) on eth4 - tun0
#	                 ppp0 --------------- ppp0

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

declare -A links=([bond0]=11 [br0]=12 [tun0]=13 [ppp0]=14 [vlan15]=15 [vlan16]=16)
back='via 198.18.0.2 dev eth0'

require ppp_link
require_modules bonding bridge 8021q ip_gre ppp_async
module_load
router_setup 5
spawn r ppp_link /run/netns/"$NS"{r,h}
must poll prints 'ppp0:' ip -n "$NS"h link show
ns_ip h <<-EOF
	address add 198.18.4.2/24 dev eth4
	neighbour add 198.18.4.1 lladdr $MAC1 dev eth4
	link add tun0 up type gre local 198.18.4.2 remote 198.18.4.1 ttl 64
	link set ppp0 up
EOF
{
	cat <<-EOF
		link add bond0 address $MAC1 type bond mode active-backup
		link set eth1 down
		link set eth1 master bond0
		link add br0 address $MAC1 type bridge mcast_snooping 0
		link set eth2 master br0
		link set eth3 master br0
		link add tun0 type gre local 198.18.4.1 remote 198.18.4.2 ttl 64
	EOF
	print_link_end bond0 11
	print_link_end br0 12
	print_vlan 15 bond0
	print_vlan 16 br0
	for dev in tun0 ppp0; do
		print_link_end $dev "${links[$dev]}" | grep -v ^neighbour
	done
} | ns_ip r
mpls_input r "${!links[@]}"

# Towards link N: the kernel's labels 1N and 3N, the module's 2N and 4N, net=1N by a kernel push and
# net=2N through the head end. Labels 100 to 400 lead back to eth0 in the same way.
{
	echo "map set default $MAP"
	echo "map set reversed $REVERSED"
	echo "dev set eth0 core model uniform"
	echo "lsp add 200 nexthop $back as 900"
	echo "lsp add 400 model uniform pop"
	for dev in "${!links[@]}"; do
		n=${links[$dev]}
		via="via 198.18.$n.2 dev $dev"
		echo "dev set $dev core model uniform"
		echo "lsp add 2$n nexthop $via as 900 push 901"
		echo "lsp add 4$n model uniform nexthop $via"
	done
	echo "dev set vlan15 pcp ef:6"
	echo "dev set vlan16 pcp ef:6"
	echo "lsp add 500 nexthop dev ppp0 as 900"
	echo "lsp add 501 nexthop dev tun0 as 900"
} | ns_mplsds r
{
	print_routes_via 0 0
	print_routes_via 1 0 encap mpls 900
	for n in "${links[@]}"; do
		print_routes_via "1$n" "$n" encap mpls 900
		print_routes "2$n" encap mpls "2$n" dev mplsds0
	done
} | ns_ip r
{
	echo "route add 100 as 900 via inet 198.18.0.2"
	echo "route add 300 via inet 198.18.0.2"
	for n in "${links[@]}"; do
		echo "route add 1$n as 900 via inet 198.18.$n.2"
		echo "route add 3$n via inet 198.18.$n.2"
	done
} | ns_ip r -M
links_wait r h

# print_link NAME DEV PLACE
print_link()
{
	local n=${links[$2]} in='h/eth0 ip=both' far="$3 ip=both"

	each_class "$1, outgoing" "$in mpls=1$n:@E,50:1 > $3 mpls=900:@E,50:1"
	each_class "" "$in mpls=2$n:@E > $3 mpls=901:@E,900:@E"
	each_class "" "$in mpls=3$n:@E dscp=cs3 > $3 dscp=@P"
	each_class "" "$in mpls=4$n:@E dscp=cs3 > $3 dscp=@P"
	each_class "" "$in net=1$n dscp=@P > $3 mpls=900:@E"
	each_class "" "$in net=2$n dscp=@P > $3 mpls=901:@E,900:@E"
	each_class "$1, incoming" "$far mpls=100:@E,50:1 > h/eth0 mpls=900:@E,50:1"
	each_class "" "$far mpls=200:@E > h/eth0 mpls=900:@E"
	each_class "" "$far mpls=300:@E dscp=cs3 > h/eth0 dscp=@P"
	each_class "" "$far mpls=400:@E dscp=cs3 > h/eth0 dscp=@P"
	each_class "" "$far net=1 dscp=@P > h/eth0 mpls=900:@E"
}

# print_stacked SUFFIX
print_stacked()
{
	print_link "bond$1" bond0 h/eth1
	print_link "VLAN on a bond$1" vlan15 "h/eth1 vlan=15"
	print_link "bridge$1" br0 h/eth2
	print_link "VLAN on a bridge$1" vlan16 "h/eth2 vlan=16"
	print_link "GRE$1" tun0 h/tun0
	cat <<-EOF
		PCP over a bond$1 | h/eth0 mpls=115:5 > h/eth1 vlan=15:6 mpls=900:5
		PCP over a bridge$1 | h/eth0 mpls=116:5 > h/eth2 vlan=16:6 mpls=900:5
		a bridged frame is not switched$1 | h/eth2 dmac=02:00:00:00:00:99 mpls=200:5:9 \
			> h/eth3 mpls=200:5:9 > h/eth0 none
	EOF
}

{
	print_stacked ""
	print_link PPP ppp0 h/ppp0
	each_class "a point-to-point next hop needs no address" \
		"h/eth0 mpls=500:@E > h/ppp0 mpls=900:@E"
	each_class "" "h/eth0 mpls=501:@E > h/tun0 mpls=900:@E"
	each_class "between header-less devices" "h/tun0 mpls=500:@E > h/ppp0 mpls=900:@E"
} | cases

# With another map below, a packet that is read or encoded there comes out wrong.
printf 'dev set %s core map reversed\n' eth{1..4} | ns_mplsds r
print_stacked ", lower device enabled too" | cases
check_counters "nothing was dropped" r

finish
