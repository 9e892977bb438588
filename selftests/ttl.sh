#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# TTL handling by RFC 3443, chosen for an LSP, for a pushed label, or by the sysctl.
#
#	 h           r           h
#	eth0 ---- eth0 eth1 ---- eth1
#	               eth2 ---- eth2	in the VRF red

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

via='via 198.18.1.2 dev eth1'

# The first label and the net of the LSPs with each setting.
declare -A base=([default]=100 [uniform]=110 [pipe]=120)

# The Diff-Serv model is the opposite of the TTL's, and must not matter.
print_lsps()
{
	local label=${base[$1]} ttl="ttl $1" model=short-pipe

	[[ $1 != default ]] || ttl=''
	[[ $1 != pipe ]] || model=uniform
	cat <<-EOF
		lsp add $label local model $model $ttl nexthop $via as 200
		lsp add $((label + 1)) model $model $ttl nexthop $via as 200
		lsp add $((label + 2)) nexthop $via as 200 push 300 model $model $ttl
		lsp add $((label + 3)) model $model $ttl nexthop $via
		lsp add $((label + 4)) model $model $ttl pop
		lsp add $((label + 5)) model $model $ttl pop $via
		lsp add $((label + 6)) model $model $ttl pop vrf red
	EOF
}

# print_cases NAME SETTING uniform|pipe: the label arrives with 20, the header under it with 40.
print_cases()
{
	local label=${base[$2]} in='h/eth0 ip=both ttl=40'
	local pushed=39 local=40 tunnel=19 exposed=19 forwarded=19 delivered=20

	[[ $3 == uniform ]] || pushed=200 local=200 tunnel=200 exposed=40 forwarded=39 delivered=40
	cat <<-EOF
		$1: head end | $in net=$label > h/eth1 mpls=200:0:$pushed ttl=39
		| r/socket ip=both ttl=40 net=$label > h/eth1 mpls=200:0:$local ttl=40
		$1: swap | $in mpls=$((label + 1)):0:20,50:0:9 > h/eth1 mpls=200:0:19,50:0:9 ttl=40
		| $in mpls=$((label + 1)):0:2 > h/eth1 mpls=200:0:1 ttl=40
		| $in mpls=$((label + 1)):0:255 > h/eth1 mpls=200:0:254 ttl=40
		$1: swap and push | $in mpls=$((label + 2)):0:20 \
			> h/eth1 mpls=300:0:$tunnel,200:0:19 ttl=40
		$1: penultimate hop | $in mpls=$((label + 3)):0:20 > h/eth1 ttl=$exposed
		| $in mpls=$((label + 3)):0:20,50:0:40 > h/eth1 mpls=50:0:$exposed ttl=40
		$1: egress | $in mpls=$((label + 4)):0:20 > h/eth1 ttl=$forwarded
		$1: egress to a next hop | $in mpls=$((label + 5)):0:20 > h/eth1 ttl=$forwarded
		| $in mpls=$((label + 5)):0:20,50:0:40 > h/eth1 mpls=50:0:$forwarded ttl=40
		$1: egress into a VRF | $in mpls=$((label + 6)):0:20 > h/eth2 ttl=$forwarded
		$1: egress to a socket | h/eth0 ttl=40 mpls=$((label + 4)):0:20 dst=198.18.0.1 \
			> r/socket ttl=$delivered
		| h/eth0 ttl=40 mpls=$((label + 4)):0:20 dst=2001:db8::1 > r/socket ttl=$delivered
		$1: pop, then swap | $in mpls=$((label + 4)):0:20,101:0:40 \
			> h/eth1 mpls=200:0:$forwarded
		| $in mpls=$((label + 4)):0:20,500:0:40 > h/eth1 mpls=200:0:$forwarded
	EOF
	[[ $2 == default ]] || return 0
	cat <<-EOF
		$1: explicit null | h/eth0 ttl=40 mpls=0:0:20 > h/eth1 ttl=$forwarded
		| h/eth0 ip=6 ttl=40 mpls=2:0:20 > h/eth1 ttl=$forwarded
		| $in mpls=0:0:20,101:0:40 > h/eth1 mpls=200:0:$forwarded
		$1: the kernel's LSPs keep the kernel's handling \
			| $in net=1 > h/eth1 mpls=200:0:$pushed ttl=39
		| $in mpls=500:0:20 > h/eth1 mpls=200:0:19 ttl=40
		| $in mpls=501:0:20 > h/eth1 ttl=$forwarded
	EOF
}

require_modules vrf
module_load
router_setup 3
ns_sysctl r net.mpls.default_ttl=200
{
	echo "link add red up type vrf table 10"
	echo "link set eth2 master red"
	print_link_end eth2 2
	print_routes_via 0 1
	print_routes_via 0 2 vrf red
	print_routes_via 1 1 encap mpls 200
} | ns_ip r
ns_ip r -M <<-EOF
	route add 500 as 200 via inet 198.18.1.2
	route add 501 via inet 198.18.1.2
EOF
{
	echo "map set default $MAP"
	echo "dev set eth0 core"
	echo "dev set eth1 core"
	for setting in "${!base[@]}"; do
		print_lsps "$setting"
	done
	echo "lsp add 130 nexthop $via as 200 push 300 ttl pipe push 301 ttl uniform"
	echo "lsp add 131 nexthop $via as 200 push 300 ttl uniform push 301 ttl pipe"
} | ns_mplsds r
{
	for label in "${base[@]}"; do
		print_routes "$label" encap mpls "$label" dev mplsds0
	done
	print_routes 2 encap mpls 100 ttl 77 dev mplsds0
} | ns_ip r
links_wait r

in='h/eth0 ip=both ttl=40'
{
	print_cases "by default" default uniform
	print_cases "ttl pipe" pipe pipe
	cat <<-EOF
		a Uniform push copies from the label under it \
			| $in mpls=130:0:20 > h/eth1 mpls=301:0:200,300:0:200,200:0:19
		| $in mpls=131:0:20 > h/eth1 mpls=301:0:200,300:0:19,200:0:19
		the head end keeps the TTL that the route gave | $in net=2 > h/eth1 mpls=200:0:77
		3.4: Uniform over Uniform | $in mpls=114:0:20,114:0:30 > h/eth1 ttl=19
		3.4: Pipe over Uniform | $in mpls=124:0:20,114:0:30 > h/eth1 ttl=29
		3.4: Uniform over Pipe | $in mpls=114:0:20,124:0:30 > h/eth1 ttl=39
		3.4: Pipe over Pipe | $in mpls=124:0:20,124:0:30 > h/eth1 ttl=39
		3.4: a Uniform pop ignores the exposed TTL | $in mpls=114:0:100 > h/eth1 ttl=99
		| h/eth0 ip=both ttl=1 mpls=114:0:20 > h/eth1 ttl=19
		| $in mpls=114:0:20,101:0:1 > h/eth1 mpls=200:0:19
		3.4: a Pipe pop ignores the label's TTL | $in mpls=124:0:1 > h/eth1 ttl=39
		| $in mpls=125:0:1 > h/eth1 ttl=39
		3.5: a Pipe penultimate hop does not check the exposed TTL \
			| h/eth0 ip=both ttl=1 mpls=123:0:20 > h/eth1 ttl=1
		3.5: but it does check the label's | $in mpls=123:0:1 > h/eth1 none
		3.5: a Uniform egress does not forward TTL 1 | $in mpls=114:0:1 > h/eth1 none
		| $in mpls=115:0:1 > h/eth1 none
		| $in mpls=116:0:1 > h/eth2 none
		| $in mpls=114:0:1,101:0:40 > h/eth1 none
		3.5: but delivers it | h/eth0 mpls=114:0:1 dst=198.18.0.1 > r/socket ttl=1
		3.5: a Pipe egress does not forward an exposed TTL 1 \
			| h/eth0 ip=both ttl=1 mpls=124:0:20 > h/eth1 none
		| h/eth0 ip=both ttl=1 mpls=125:0:20 > h/eth1 none
		| h/eth0 ip=both ttl=1 mpls=126:0:20 > h/eth2 none
		| $in mpls=124:0:20,101:0:1 > h/eth1 none
	EOF
} | cases

ns_sysctl r net.mpls.ip_ttl_propagate=0
{
	print_cases "without ip_ttl_propagate" default pipe
	print_cases "ttl uniform" uniform uniform
} | cases

finish
