#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The cost of a packet among 20,000 policed flows against that among ten, and the memory of a flow.
#
# guest: --icount

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

readonly FEW=10 MANY=20000
readonly POLICED="lsp 102 phb ef rate 1tbit burst 1gb"
declare -A cost

# print_flows FIRST LAST: pktgen sends from port 9 to port 9.
print_flows()
{
	seq "$1" "$2" |
		sed "s/.*/flow add from 198.18.0.2 to 198.19.0.1 proto udp sport 9 dport & $POLICED/"
}

# measure COUNT: a flow's packet, and one that is no flow's and is routed into the same LSP.
measure()
{
	send_ip 198.19.0.1
	cost[flow,$1]=$(packet_cost 5)
	send_ip 198.19.1.1
	cost[other,$1]=$(packet_cost 5)
}

router_setup
calibrate
module_load
router_enable
mplsds lsp add 102 local nexthop via 198.18.1.2 dev tx0 as 200
ip route add 198.19.0.0/24 via 198.18.1.2
ip route add 198.19.1.0/24 encap mpls 102 dev mplsds0
send_ip 198.19.1.1
cost[other,0]=$(packet_cost 5)

print_flows 1 $FEW | mplsds -b -
measure $FEW
print_flows $((FEW + 1)) $MANY >"$TMP/flows"
before=$(kernel_memory)
mplsds -b "$TMP/flows"
memory=$((($(kernel_memory) - before) * 1024000 / (MANY - FEW)))
measure $MANY
mplsds -b - <<-EOF
	flow add to 198.19.0.2 proto udp dport 9 $POLICED
	flow add from 198.18.0.2 to 198.19.0.2 dscp ef $POLICED
EOF
cost[other,all]=$(packet_cost 5)

heading "a flow's packet" $UNIT
row "among $FEW flows" "${cost[flow,$FEW]}" "${cost[flow,$FEW]}"
row "among $MANY flows" "${cost[flow,$MANY]}" "${cost[flow,$FEW]}" 1.10
heading 'another packet, routed into mplsds0' $UNIT
row 'with no flows' "${cost[other,0]}" "${cost[other,$FEW]}"
row "among $FEW flows" "${cost[other,$FEW]}" "${cost[other,$FEW]}"
row "among $MANY flows" "${cost[other,$MANY]}" "${cost[other,$FEW]}" 1.10
row '  and one from any source, and one by DSCP' "${cost[other,all]}" "${cost[other,$FEW]}"
heading "the kernel's memory" bytes
row 'a flow with its bucket' "$memory" "$memory"
