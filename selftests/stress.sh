#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Everything changes at once, while two CPUs forward as fast as they can. The debug kernel gives
# this test its teeth. MPLSDS_STRESS_ROUNDS makes it longer.
#
#	 h          r            h
#	eth0 ---- eth0 eth1 ---- eth1
#	        vlan10 eth2 ---- eth0 vlan10	x, which comes and goes, and sends labels back

# shellcheck source=lib_traffic.sh
. "$(dirname "$0")/lib_traffic.sh"

readonly ROUNDS=${MPLSDS_STRESS_ROUNDS:-2}
readonly TO_H="via 198.18.1.2 dev eth1"
readonly CALL4="to 198.19.0.1 proto udp dport 646"
readonly CALL6="from 2001:db8::2 to 2001:db8:19::1 dscp af11"
readonly WIDE="cir 10gbit cbs 100mb"

# LSP 100 always exists, and has one of two forms. Under either map, EXP 5 stays what it is.
print_changes()
{
	cat <<-EOF
		map set default $MAP
		map set m 0:df 5:ef
		map set brief 0:df 3:ef
		meter set t $WIDE ebs 100mb
		meter set brief cir 8kbit cbs 1000 ebs 1000 yellow ecn
		dev set eth0 core map m meter t model uniform
		dev set eth1 core
		lsp replace 100 e-lsp map m meter t nexthop $TO_H as 200
		lsp replace 1000 local meter brief nexthop $TO_H police t as 200 e-lsp map brief
		lsp replace 101 e-lsp map brief meter brief pop
		lsp replace 102 nexthop $TO_H as 202 l-lsp ef nexthop $TO_H as 203 e-lsp map brief
		flow replace $CALL4 lsp 1000 phb ef rate 80kbit burst 1000 bucket 1
		flow replace $CALL6 lsp 1000 rate 8kbit burst 1000 bucket 1
		map set m 0:df 1:af11 5:ef
		map set default 0:df 5:ef
		meter set t $WIDE pir 20gbit pbs 100mb
		lsp replace 100 nexthop $TO_H as 201 push 301 nexthop $TO_H as 201 push 301
		lsp replace 1000 local nexthop $TO_H
		lsp replace 101 model uniform pop $TO_H
		lsp replace 105 meter t nexthop via 198.18.0.2 dev eth0 police t as 205 push 305
		flow replace $CALL4 lsp 1000 rate 1gbit burst 1mb
		flow replace $CALL6 lsp 102
		lsp del 102
		dev set eth0 map default meter none model pipe
		dev del eth1
		flow del $CALL4
		map del brief
		meter del brief
	EOF
}

# churn FILE: apply it over and over, until it is stopped or the module goes.
churn()
{
	# shellcheck disable=SC2016
	spawn r bash -c 'exec mplsds -force -b <(yes "$(<"$0")") &>/dev/null' "$1"
}

# Makes x and the devices towards it, and sends traffic through them.
add_neighbour()
{
	ns_add x
	ns_ip r <<-EOF
		$(print_veth eth2 x eth0)
		link set eth2 up
		link add vlan10 link eth2 type vlan id 10
		$(print_link_end vlan10 10)
		link add red up type vrf table 10
	EOF
	ns_ip x <<-EOF
		link set eth0 up
		link add vlan10 link eth0 type vlan id 10
		$(print_link_end vlan10 10 2)
	EOF
	ns_mplsds x <<-EOF
		dev set vlan10 core pcp df:1
		lsp add 103 nexthop via 198.18.10.1 dev vlan10 as 104
	EOF
	ns_mplsds r <<-EOF
		dev set vlan10 core pcp ef:5
		lsp replace 103 nexthop via 198.18.10.2 dev vlan10 as 103
		lsp replace 104 pop vrf red
	EOF
	traffic_reaches r 104
}

neighbour_is_gone()
{
	! prints eth2 ip -n "${NS}r" link show
}

require taskset
require_modules vrf 8021q
require_module_unloaded
complaints=$(kernel_complaints)
router_setup 2
print_routes_via 0 1 | ns_ip r
ns_ip r -M <<-EOF
	route add 300 as 400 via inet 198.18.1.2
	route add 301 dev lo
EOF
print_changes >"$TMP/changes"
printf '%s\n' flush "$(<"$TMP/changes")" >"$TMP/flushes"

traffic=()
for cpu in 0 1; do
	traffic_start $cpu "h/eth0 ecn=1 flows=8 mpls="{100,101,102,103,300,301\,100}:5 \
		"h/eth0 mpls=100:5:1" "h/eth0 mpls=105:5 len=1496" \
		"h/eth0 net=1 dscp=ef ip="{4,6} "h/eth0 net=0 dscp=af12 ip="{4,6}
	traffic+=($!)
done

for ((round = 1; round <= ROUNDS; round++)); do
	module_load
	ns_mplsds r <"$TMP/changes"
	print_routes 1 encap mpls 1000 dev mplsds0 | ns_ip r
	churn "$TMP/changes"
	changer=$!

	cases <<-EOF
		round $round: no packet is lost to a replacement, or sees half of one \
			| h/eth0 mpls=100:5 count=200 rate=100 total=200 \
			> h/eth1 mpls=200:5 count=0- > h/eth1 mpls=301:5,201:5 count=0-
	EOF

	add_neighbour
	ns_ip r link del red
	if ((round % 2)); then
		ns_ip r link del eth2
	fi
	must ip netns del "${NS}x"
	check "round $round: a deleted namespace lets go" poll neighbour_is_gone
	check "round $round: the changes have not stopped" kill -0 $changer

	churn "$TMP/flushes"
	flusher=$!
	must poll prints "no LSP" mplsds -n "${NS}r" lsp show 103
	module_unload
	stop $changer
	stop $flusher
done

cases <<<"the kernel forwards as before | h/eth0 mpls=300:5 > h/eth1 mpls=400:0"
for pid in "${traffic[@]}"; do
	check "the traffic has not stopped" kill -0 "$pid"
done
check_equal "the kernel has not complained" "$(kernel_complaints)" "$complaints"

finish
