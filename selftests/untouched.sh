#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Where nobody has configured the module, Linux forwards as it does without it.
#
#	 h           r            h
#	eth0 ---- eth0 vlan10
#	                 eth1 ---- eth1		and s, a configured namespace with no links
#	eth2 ---- eth2
#
# The tag shows skb->priority: 3 gives PCP 4, the class of EF gives 7, and any other 0.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# test_stock NAME
test_stock()
{
	local out='h/eth1 vlan=10:0'

	cases <<-EOF
		$1: EXP is lost | h/eth0 ip=both mpls=100:5,50:1 > $out mpls=200:0,50:1
		| h/eth0 ip=both net=1 dscp=ef > $out mpls=200:0
		| h/eth0 mpls=102:5,100:5 > $out mpls=200:0
		$1: no DSCP is written | h/eth0 ip=both mpls=101:5 dscp=af11 > $out
		| h/eth0 ip=both mpls=102:5 dscp=af11 > $out
		| h/eth0 mpls=0:5 dscp=af11 > $out
		$1: a socket's priority stands \
			| r/socket ip=both dscp=ef priority=3 > h/eth1 vlan=10:4
		$1: no label of the module's is switched | h/eth0 mpls=500:5 > h none
		$1: the kernel takes a deep stack | h/eth0 mpls=100$deep > $out mpls=200$deep
	EOF
}

# configure NETNS [DEV...]
configure()
{
	local dev

	{
		echo "map set default $MAP"
		echo "lsp replace 500 pop"
		for dev in "${@:2}"; do
			echo "dev set $dev core model uniform"
		done
	} | ns_mplsds "$1"
}

printf -v deep ',%s' {50..89}

require_modules 8021q
router_setup 3
{
	print_vlan 10 eth1 egress-qos-map 3:4 $((0x32700016)):7
	print_routes_via 0 10
	print_routes_via 1 10 encap mpls 200
} | ns_ip r
ns_ip r -M <<-EOF
	route add 100 as 200 via inet 198.18.10.2
	route add 101 via inet 198.18.10.2
	route add 102 dev lo
EOF
links_wait r
devices=$(ns_exec r cut -s -d : -f 1 /proc/net/dev)

module_load
ns_add s
configure s
printf '%s show\n' map dev lsp stats | ns_mplsds r >/dev/null
test_stock "another namespace is configured"
check_equal "reading makes no device" "$(ns_exec r cut -s -d : -f 1 /proc/net/dev)" "$devices"
check "configuring makes mplsds0" ip -n "$NS"s link show mplsds0

configure r eth2
test_stock "another device is enabled"

for undo in 'dev set eth0 off|dev set vlan10 off' 'dev del eth0|dev del vlan10' flush; do
	configure r eth0 vlan10
	cases <<-EOF
		enabled, the class is kept | h/eth0 mpls=100:5 > h/eth1 vlan=10:7 mpls=200:5
		| h/eth0 mpls=500:5 > h/eth1 vlan=10
	EOF
	ns_mplsds r <<<"${undo/|/$'\n'}"
	test_stock "after \"${undo%|*}\""
done
check_counters "nothing was counted" r

finish
