#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A router goes by the bytes that it receives. A veth pair hands over the sender's skb->tc_index and
# skb->priority too, which no wire would.
#
#	 h         u                        r               h
#	in ---- eth0 on ------------------- on (core)
#	             off ------------------ off      vlan10
#	             far --- eth0 m eth1 -- far      vlan11 (red)
#	             red0 ----------------- red0 (red) eth1 ---- eth1
#
# m is not configured. Of r's four devices towards u, only "on" is enabled.

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

declare -A links=([on]=5 [off]=6 [far]=7 [red0]=9)

require tc
require_modules sch_ingress cls_flower vrf
diffserv_setup
router_add u m
link_add 4 u/eth0 h/in
link_add 5 u/on r/on
link_add 6 u/off r/off
link_add 7 u/far m/eth0
link_add 8 m/eth1 r/far
link_add 9 u/red0 r/red0

# Behind link N, r forwards net=N0 as IP, net=N1 by a kernel push and net=N2 through its head end.
{
	echo "link add red up type vrf table 11"
	echo "link set red0 master red"
	print_link_end red0 9 2
	echo "link add vlan11 link eth1 master red type vlan id 11"
	print_link_end vlan11 11
} | ns_ip r
ns_mplsds r <<-EOF
	dev set on core
	dev set vlan11 core pcp $PCP_TABLE
	lsp add 1000 local nexthop $VIA as 200
EOF
for n in "${links[@]}"; do
	[[ $n == 9 ]] && out=11 table='vrf red' || out=10 table=''
	print_routes_via "${n}0" "$out" "$table"
	print_routes_via "${n}1" "$out" "$table" encap mpls 200
	print_routes "${n}2" "$table" encap mpls 1000 dev mplsds0
done | ns_ip r
ns_ip r -M <<-EOF
	route add 100 as 200 $KERNEL_VIA
	route add 102 dev lo
EOF
for net in 7{0,1,2}; do
	print_routes_via "$net" 8
done | ns_ip m
printf 'route add %s as %s via inet 198.18.8.2\n' 100 100 102 102 | ns_ip m -M

# u treats every packet as EF, but sends none that says so to r: in u's map, EF is 2.
for net in {5,6,7,9}{0,1,2}; do
	print_routes_via "$net" "${net%?}"
done | ns_ip u
for n in "${links[@]}"; do
	echo "route add ${n}02 via inet 198.18.$n.2"
done | ns_ip u -M
{
	echo "map set default $REVERSED"
	echo "dev set eth0 core"
	echo "lsp add 100 model pipe pop"
	for dev in "${!links[@]}"; do
		n=${links[$dev]}
		echo "lsp add ${n}01 model pipe pop via 198.18.$n.2 dev $dev"
	done
} | ns_mplsds u
links_wait u m r h

# print_cases PREFIX DEV: u pops a label by a lookup, to a next hop, and in the kernel's table.
print_cases()
{
	local n=${links[$2]} af11="h/eth1 vlan=*:${PCP[af11]}"
	local swapped="${QUEUED[af12]} mpls=200:2" label in

	# The kernel writes EXP 0, which stays if the packet came by a device that is not enabled.
	[[ $2 == on ]] || swapped="${QUEUED[df]} mpls=200:0"
	echo -n "$1, into $2 "
	for label in 100 "${n}01" "${n}02"; do
		in="h/in ip=both dscp=af11 mpls=$label:2"
		echo "| $in net=${n}0 > $af11"
		echo "| $in net=${n}1 > $af11 mpls=200:1"
		echo "| $in net=${n}2 > $af11 mpls=200:1"
		[[ $label != 100 ]] || continue
		echo "| $in,100:2 > $swapped"
		echo "| $in,102:2 net=50 > $af11"
		echo "| $in,102:2 net=51 > $af11 mpls=200:1"
	done
}

for role in off core; do
	printf "dev set %s $role\n" "${!links[@]}" | ns_mplsds u
	for dev in on off far red0; do
		print_cases "from a device that is $role" $dev
	done | cases
done

# An ingress filter's class goes into skb->tc_index. Each port gets another.
indexes=(1 5 1f ff 155 7ff 5555 7fff 8001 aaaa fffe ffff)
for dev in eth0 eth2; do
	echo "qdisc add dev $dev ingress"
	for n in "${!indexes[@]}"; do
		echo "filter add dev $dev ingress protocol ip flower ip_proto udp" \
			"dst_port $((7000 + n)) classid 1:${indexes[n]}"
	done
done | ns_tc r
ns_mplsds r dev set eth2 off
for dev in eth0 eth2; do
	for n in "${!indexes[@]}"; do
		in="h/$dev dscp=af11 dport=$((7000 + n))"
		echo "$dev: a class from an ingress filter is not a PHB | $in > ${QUEUED[af11]}"
		echo "| $in net=51 > ${QUEUED[af11]} mpls=200:1"
		echo "| $in net=52 > ${QUEUED[af11]} mpls=200:1"
	done
done | cases

finish
