#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A PHB is encoded in the VLAN tag (RFC 3270 sections 3.4.4 and 3.5.4), however the tag is made.
#
#	 h                     r                             h
#	eth0 ---- eth0              vlan10 to 15 on eth1 ---- eth1
#	          vlan20 to 22      vlan16 on vlan17 on eth1
#	                            vlan18 on eth2 ---------- eth2
#	                            vlan19 on eth3 ---------- eth3
#
# r's eth2 is moved to the namespace p, and its eth3 has no VLAN offload.

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

ids=({10..19})

require ethtool
require_modules 8021q
module_load
router_setup 4
ns_add p
must ns_exec r ethtool -K eth3 txvlan off
ns_ip r link set eth2 netns "$NS"p
ns_ip p <<-EOF
	link set eth2 up
	link add vlan18 link eth2 netns ${NS}r type vlan id 18
EOF
{
	print_vlan 10 eth1 egress-qos-map 0:7 $((0x32700019)):7
	print_vlan 11 eth1 reorder_hdr off
	print_vlan 12 eth1
	print_vlan 13 eth1 egress-qos-map $((0x32700016)):4
	print_vlan 14 eth1
	print_vlan 15 eth1 protocol 802.1ad
	print_vlan 17 eth1 protocol 802.1ad
	print_vlan 16 vlan17
	print_link_end vlan18 18
	print_vlan 19 eth3 reorder_hdr off
	print_vlan 20 eth0
	print_vlan 21 eth0
	print_vlan 22 eth0 reorder_hdr off
} | ns_ip r
mpls_input r vlan{20..22}

# Towards VLAN N: the kernel's label 1N, the module's 2N, net=N as IP, net=1N by a kernel push and
# net=2N through the head end.
{
	echo "map set default $MAP"
	echo "map set reversed $REVERSED"
	echo "dev set eth0 core"
	for id in 10 11 15 16 18 19; do
		echo "dev set vlan$id core pcp $PCP_TABLE"
	done
	echo "dev set vlan12 edge pcp ef:3"
	echo "dev set vlan13 core"
	echo "dev set vlan20 core map reversed"
	echo "dev set vlan22 core map reversed"
	for id in "${ids[@]}"; do
		echo "lsp add 2$id nexthop via 198.18.$id.2 dev vlan$id as 200"
	done
} | ns_mplsds r
for id in "${ids[@]}"; do
	print_routes_via "$id" "$id"
	print_routes_via "1$id" "$id" encap mpls 200
	print_routes "2$id" encap mpls "2$id" dev mplsds0
done | ns_ip r
for id in "${ids[@]}"; do
	echo "route add 1$id as 200 via inet 198.18.$id.2"
done | ns_ip r -M
links_wait p r

# print_tagged NAME ID PLACE TAGS: @C in TAGS is the PCP.
print_tagged()
{
	local phb exp out

	for phb in "${MAP_PHBS[@]}"; do
		exp=${EXP[$phb]} out="$3 vlan=${4//@C/${PCP[$phb]}}"
		echo "$1 | h/eth0 mpls=1$2:$exp,50:1 > $out mpls=200:$exp,50:1"
		echo "| h/eth0 mpls=2$2:$exp > $out mpls=200:$exp"
		echo "| h/eth0 ip=both net=$2 dscp=$phb > $out"
		echo "| h/eth0 ip=both net=1$2 dscp=$phb > $out mpls=200:$exp"
		echo "| h/eth0 ip=both net=2$2 dscp=$phb > $out mpls=200:$exp"
		echo "| r/socket net=1$2 dscp=$phb > $out mpls=200:$exp"
	done
}

# print_all PREFIX
print_all()
{
	print_tagged "$1: a PCP for each PHB" 10 h/eth1 10:@C:0x8100
	print_tagged "$1: reorder_hdr off" 11 h/eth1 11:@C
	print_tagged "$1: 802.1ad" 15 h/eth1 15:@C:0x88a8
	print_tagged "$1: only the inner of two tags has a table" 16 h/eth1 17:0,16:@C
	print_tagged "$1: the real device is in another namespace" 18 h/eth2 18:@C
	print_tagged "$1: the tag is in the frame" 19 h/eth3 19:@C
	cat <<-EOF
		$1: a PHB that the table lacks gets 0 | h/eth0 net=10 dscp=af31 > h/eth1 vlan=10:0
		| h/eth0 mpls=112:6 > h/eth1 vlan=12:0 mpls=200:6
		$1: each VLAN has its own table | h/eth0 mpls=112:5 > h/eth1 vlan=12:3 mpls=200:5
		$1: without a table, egress-qos-map applies \
			| h/eth0 mpls=113:5 > h/eth1 vlan=13:4 mpls=200:5
		| h/eth0 mpls=113:1 > h/eth1 vlan=13:0 mpls=200:1
		$1: a VLAN that is not enabled is not encoded \
			| h/eth0 mpls=114:5 > h/eth1 vlan=14:0 mpls=200:0
		| h/eth0 net=114 dscp=ef > h/eth1 vlan=14:0 mpls=200:0
	EOF
}

print_all "real device off" | cases
printf 'dev set %s core map reversed\n' eth1 eth3 | ns_mplsds r
ns_mplsds p dev set eth2 core
print_all "real device enabled" | cases

out="h/eth1 vlan=10:${PCP[ef]} mpls=200:5"
cases <<-EOF
	a tagged frame is read by its VLAN's map | h/eth0 vlan=20:1 mpls=110:2 > $out
	| h/eth0 vlan=20:1 mpls=210:2 > $out
	also with reorder_hdr off | h/eth0 vlan=22:1 mpls=110:2 > $out
	| h/eth0 vlan=22:1 mpls=210:2 > $out
	the real device does not take a VLAN's frames | h/eth0 vlan=21 mpls=210:5 > h none
	| h/eth0 vlan=21 mpls=110:5 > h/eth1 vlan=10 mpls=200:0
	nor those of a VLAN that does not exist | h/eth0 vlan=99 mpls=210:5 > h none
	it does take a frame with only a priority tag | h/eth0 vlan=0:3 mpls=210:5 > $out
	| h/eth0 vlan=0:3 mpls=110:5 > $out
EOF

ns_mplsds r <<-EOF
	dev set vlan17 core pcp $PCP_TABLE
	dev set vlan12 pcp ef:2 cs6:1
	dev del vlan11
EOF
{
	print_tagged "both of two tags have a table" 16 h/eth1 17:@C,16:@C
	echo "a changed table applies at once | h/eth0 mpls=112:5 > h/eth1 vlan=12:2 mpls=200:5"
	echo "a deleted one no longer does | h/eth0 net=11 dscp=ef > h/eth1 vlan=11:0"
} | cases
check_counters "nothing was dropped" r

finish
