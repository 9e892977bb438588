#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A provider edge: pops into VRFs that have the same prefixes, and pushes out of them.
#
#	 h               r                        h
#	eth0 ---- eth0 (short-pipe)  vlan10 (main)
#	eth2 ---- eth2 (pipe)        vlan11 (red)
#	eth3 ---- eth3 (uniform)     vlan12 (blue)
#	                               eth1 ------ eth1

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

declare -A vlans=([red]=11 [blue]=12)
declare -A offsets=([short-pipe]=0 [pipe]=1 [uniform]=2)

require_modules vrf
diffserv_setup
for vrf in red blue; do
	id=${vlans[$vrf]}
	{
		echo "link add $vrf up type vrf table $id"
		echo "link add vlan$id link eth1 master $vrf type vlan id $id"
		print_link_end "vlan$id" "$id"
		print_routes_via 0 "$id" vrf $vrf
	} | ns_ip r
	ns_ip r -M route add "${id}9" dev $vrf
	{
		echo "dev set vlan$id edge dscp 5:af21 pcp $PCP_TABLE"
		for model in "${MODELS[@]}"; do
			echo "lsp add $id${offsets[$model]} model $model pop vrf $vrf"
		done
	} | ns_mplsds r
done
ns_mplsds r <<-EOF
	lsp add 100 model pipe pop
	lsp add 1000 local nexthop via 198.18.0.2 dev eth0 as 200 \
		nexthop via 198.18.0.2 dev eth0 as 201 l-lsp ef
EOF
{
	print_routes 1 vrf red encap mpls 1000/24001 dev mplsds0
	echo "route add 198.19.2.0/24 vrf red encap mpls 200/24001 via 198.18.0.2 dev eth0"
	echo "route add 2001:db8:19:2::/64 vrf red encap mpls 200/24001 via 2001:db8::2 dev eth0"
	print_routes_via 3 10
	echo "route add unreachable 198.19.0.0/16 vrf red"
	echo "route add unreachable 2001:db8:19::/48 vrf red"
} | ns_ip r
links_wait r

# print_pops NAME IN LABEL VLAN MODEL
print_pops()
{
	local phb

	for phb in "${MAP_PHBS[@]}"; do
		after_pop "$5" egress "$phb" af41
		echo "$1, $5 | $2 ip=both mpls=$3:${EXP[$phb]} dscp=af41 ecn=2" \
			"> h/eth1 vlan=$4:${PCP[$QUEUE]} dscp=$MARK"
	done
}

customer='h/eth1 vlan=11 ip=both'
{
	for vrf in red blue; do
		id=${vlans[$vrf]}
		for model in "${MODELS[@]}"; do
			print_pops "pop vrf $vrf" h/eth0 "$id${offsets[$model]}" "$id" "$model"
			print_pops "kernel pop into $vrf" "${IN[$model]}" "${id}9" "$id" "$model"
		done
	done
	cat <<-EOF
		a plain pop stays in the main table | h/eth0 ip=both mpls=100:5 > ${QUEUED[ef]}
		a Pipe tunnel over a VPN label decides the queue \
			| h/eth0 ip=both mpls=100:5,112:2 > h/eth1 vlan=11:${PCP[ef]} dscp=af12
		| h/eth0 ip=both mpls=100:5,119:2 > h/eth1 vlan=11:${PCP[ef]}
		a VRF does not fall through to the main table \
			| h/eth0 ip=both mpls=110:5 net=3 > h/eth1 none
		pop to a socket in the VRF \
			| h/eth0 mpls=112:5 src=198.19.0.1 dst=198.18.11.1 \
			> r/socket vrf=red dscp=ef
		| h/eth0 mpls=110:5 src=2001:db8:19::1 dst=2001:db8:11::1 > r/socket vrf=red
		pop into a VRF, then push | h/eth2 ip=both mpls=111:5 net=2 dscp=af12 \
			> h/eth0 mpls=200:2,24001:2
		| h/eth2 ip=both mpls=112:5 net=1 dscp=af12 > h/eth0 mpls=201:0,24001:5 dscp=ef
		| h/eth2 ip=both mpls=119:5 net=2 dscp=af12 > h/eth0 mpls=200:2,24001:2
		from a VRF to the head end | $customer net=1 dscp=af13 > h/eth0 mpls=200:3,24001:3
		| $customer net=1 dscp=ef > h/eth0 mpls=201:0,24001:5
		the dscp table of a device in a VRF \
			| $customer net=1 dscp=5 > h/eth0 mpls=200:7,24001:7
		| $customer net=2 dscp=5 > h/eth0 mpls=200:7,24001:7
		from a socket in a VRF to the head end \
			| r/socket vrf=red ip=both net=1 dscp=ef > h/eth0 mpls=201:0,24001:5
	EOF
	each_class "from a VRF by a kernel push" \
		"$customer net=2 dscp=@P > h/eth0 mpls=200:@E,24001:@E"
	each_class "" "r/socket vrf=red ip=both net=2 dscp=@P > h/eth0 mpls=200:@E,24001:@E"
} | cases
check_counters "the module dropped nothing" r

finish
