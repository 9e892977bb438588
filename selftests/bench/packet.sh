#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The cost of a packet, beside plain Linux, which loses its class, and beside tc rules that keep it.
#
# guest: --icount

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

declare -A cost

# measure CASE EXP: a swap and a push by the kernel's tables.
measure()
{
	send_labelled 100
	cost[swap,$1]=$(packet_cost "$2")
	send_ip 198.19.0.1
	cost[push,$1]=$(packet_cost "$2")
}

# with_tc DEV... <FILTERS: replace the rules of the last call.
with_tc()
{
	{
		((${#tc_devs[@]} == 0)) || printf 'qdisc del dev %s clsact\n' "${tc_devs[@]}"
		(($# == 0)) || printf 'qdisc add dev %s clsact\n' "$@"
		cat
	} | tc -batch -
	tc_devs=("$@")
}

# tc gets every advantage: rules for the measured class alone, and none to pick a queue.
measure_tc()
{
	local restore='filter add dev tx0 egress protocol mpls_uc handle 5 fw action mpls modify tc 5'
	local from_wire='filter add dev rx0 ingress protocol'
	local tc_devs=()

	send_labelled 100
	with_tc rx0 tx0 <<-EOF
		$from_wire mpls_uc flower mpls_tc 5 action skbedit mark 5
		$restore
	EOF
	cost[swap,flower]=$(packet_cost 5)
	with_tc rx0 tx0 <<-EOF
		$from_wire mpls_uc u32 match u32 0xa00 0xe00 at 0 action skbedit mark 5
		$restore
	EOF
	cost[swap,u32]=$(packet_cost 5)

	send_ip 198.19.0.1
	with_tc rx0 tx0 <<-EOF
		$from_wire ip flower ip_tos 0xb8/0xfc action skbedit mark 5
		$restore
	EOF
	cost[push,flower]=$(packet_cost 5)
	with_tc tx0 <<-EOF
		filter add dev tx0 egress protocol mpls_uc u32 match u16 0x40b8 0xf0fc at 4 \
			action mpls modify tc 5
	EOF
	cost[push,u32]=$(packet_cost 5)

	with_tc other </dev/null
	measure tc_elsewhere 0
	with_tc </dev/null
}

measure_module()
{
	module_load
	measure loaded 0
	mplsds dev set other core
	measure elsewhere 0
	mplsds dev del other

	router_enable
	measure kernel 5

	mplsds -b - <<-EOF
		lsp add 101 nexthop via $VIA as 200
		lsp add 102 local nexthop via $VIA as 200
		lsp add 103 nexthop via $VIA as 200 nexthop via $VIA as 200
		lsp add 104 local nexthop via $VIA as 200 nexthop via $VIA as 200
	EOF
	ip route add 198.19.1.0/24 encap mpls 102 dev mplsds0
	ip route add 198.19.2.0/24 encap mpls 104 dev mplsds0
	send_labelled 101
	cost[swap,own]=$(packet_cost 5)
	send_ip 198.19.1.1
	cost[push,own]=$(packet_cost 5)

	# These take no shortcut.
	send_labelled 103
	cost[swap,shared]=$(packet_cost 5)
	send_ip 198.19.2.1
	cost[push,shared]=$(packet_cost 5)
}

# report swap|push OWN_TARGET KERNEL_TARGET
report()
{
	local plain=${cost[$1,plain]}

	heading "$1" $UNIT
	row 'plain Linux, which loses the class' "$plain" "$plain"
	row "the module's own LSP" "${cost[$1,own]}" "$plain" "$2"
	row '  with two equal next hops' "${cost[$1,shared]}" "$plain"
	row "the kernel's table, with the module" "${cost[$1,kernel]}" "$plain" "$3"
	row "the kernel's table, with tc u32" "${cost[$1,u32]}" "$plain"
	row "the kernel's table, with tc flower" "${cost[$1,flower]}" "$plain"
	row 'module loaded, no device enabled' "${cost[$1,loaded]}" "$plain" 1.01
	row 'module loaded, another device enabled' "${cost[$1,elsewhere]}" "$plain" 1.01
	row 'no module, an empty clsact on another device' "${cost[$1,tc_elsewhere]}" "$plain"
}

router_setup
ip link add other up type dummy
ip -M route add 100 as 200 via inet 198.18.1.2 dev tx0
ip route add 198.19.0.0/24 encap mpls 200 via 198.18.1.2 dev tx0

calibrate
measure plain 0
measure_tc
measure_module

echo "Linux $(uname -r). The generator's $((generator_time / 1000)) $UNIT a packet are left out."
report swap 1.00 1.45
report push 1.35 1.20
