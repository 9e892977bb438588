#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Explicit null, anywhere in the stack (RFC 3032, RFC 4182). It is an E-LSP with the preconfigured
# mapping and the model of the device that it arrives on.
#
#	 h               r                 h
#	eth0 ---- eth0 (short-pipe)
#	eth2 ---- eth2 (pipe)    vlan10
#	eth3 ---- eth3 (uniform)   eth1 ---- eth1

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

diffserv_setup
ns_mplsds r <<-EOF
	lsp add 100 nexthop $VIA as 200
	lsp add 101 model short-pipe pop
	lsp add 102 l-lsp ef nexthop $VIA as 0
	lsp add 103 e-lsp map reversed nexthop $VIA as 2
	lsp add 104 l-lsp ef nexthop $VIA as 200 push 0
	lsp add 105 model uniform nexthop $VIA
	lsp add 1000 local nexthop $VIA as 0
EOF
ns_ip r -M <<-EOF
	route add 110 as 200 $KERNEL_VIA
	route add 111 as 0 $KERNEL_VIA
	route add 112 dev lo
EOF
{
	print_routes 1 encap mpls 1000 dev mplsds0
	print_routes_via 2 10 encap mpls 2
} | ns_ip r

# print_nulls MODEL OUTER: with the null marked OUTER, and what it exposes AF41.
print_nulls()
{
	local in=${IN[$1]} exp=${EXP[$2]}
	local out

	after_pop "$1" egress "$2" af41
	out=${QUEUED[$QUEUE]}
	cat <<-EOF
		$1, $2: over IP | $in mpls=0:$exp dscp=af41 > $out dscp=$MARK
		| $in ip=6 mpls=2:$exp dscp=af41 > $out dscp=$MARK
		$1, $2: over a label | $in ip=both mpls=0:$exp,100:4 > $out mpls=200:${EXP[$MARK]}
		| $in ip=both mpls=2:$exp,100:4 > $out mpls=200:${EXP[$MARK]}
		| $in ip=both mpls=0:$exp,110:4,50:1 > $out mpls=200:${EXP[$MARK]},50:1
		$1, $2: under a popped label | $in mpls=101:6,0:$exp dscp=af41 > $out dscp=$MARK
		| $in ip=6 mpls=101:6,2:$exp dscp=af41 > $out dscp=$MARK
		| $in mpls=101:6,0:$exp,100:4 > $out mpls=200:${EXP[$MARK]}
		$1, $2: twice | $in mpls=2:$exp,0:6 dscp=af41 > $out dscp=$MARK
		$1, $2: under a kernel pop | $in mpls=112:$exp,0:6 dscp=af41 > $out dscp=$MARK
	EOF
}

{
	for model in "${MODELS[@]}"; do
		print_nulls "$model" ef
		print_nulls "$model" df
	done
	each_class "a kernel swap to null" "h/eth0 mpls=111:@E > h/eth1 vlan=10 mpls=0:@E"
	each_class "a kernel push of null" "h/eth0 ip=6 net=2 dscp=@P > h/eth1 vlan=10 mpls=2:@E"
	each_class "null from the head end" "h/eth0 net=1 dscp=@P > h/eth1 vlan=10 mpls=0:@E"
	cat <<-EOF
		a swap to null takes the preconfigured mapping \
			| h/eth0 mpls=102:0 > ${QUEUED[ef]} mpls=0:5
		| h/eth0 ip=6 mpls=103:2 > ${QUEUED[ef]} mpls=2:5
		and so does a push of null | h/eth0 mpls=104:0 > ${QUEUED[ef]} mpls=0:5,200:0
		null under a swapped label is left alone \
			| h/eth0 mpls=100:5,0:1:9,50:2 > ${QUEUED[ef]} mpls=200:5,0:1:9,50:2
		a Uniform penultimate hop encodes the null that it exposes \
			| h/eth0 mpls=105:5,0:1 > ${QUEUED[ef]} mpls=0:5
		null to a local socket | ${IN[pipe]} mpls=0:5 dst=198.18.2.1 dscp=af11 > r/socket
		| ${IN[uniform]} mpls=2:5 dst=2001:db8:3::1 dscp=af11 > r/socket dscp=ef
	EOF
} | cases
check_counters "nothing was dropped" r

ns_sysctl r net.mpls.conf.eth{0,2}.input=0
printf 'dev set %s edge\n' eth2 eth3 | ns_mplsds r
cases <<-EOF
	a core device pops null without the kernel's MPLS input | h/eth0 mpls=0:5 > ${QUEUED[df]}
	an edge device leaves null to the kernel | h/eth2 mpls=0:5 > h none
	| h/eth3 mpls=0:5 > ${QUEUED[ef]} dscp=ef
	where it opens no way into the module's table | h/eth3 mpls=0:5,100:5 > h none
	| h/eth3 mpls=112:5,100:5 > h none
EOF

finish
