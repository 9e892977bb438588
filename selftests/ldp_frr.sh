#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# An LSP through FRR carries every class, and mends after each kind of failure.
#
#	 h       mplsdsd           FRR           mplsdsd       h
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- eth0  out --99-- out
#	            r1              r2              r3
#
# The higher address connects, so r1 is the passive side and r3 the active one. r3 gives real labels,
# so that FRR swaps.

# shellcheck source=lib_ldp.sh
. "$(dirname "$0")/lib_ldp.sh"

readonly NET1=198.19.1.0/24

mends()
{
	eventually frr_lsp $FAR
	frr_classes "$1"
}

frr_pushes()
{
	gives net1 r3 "$NET1" e-lsp &&
		prints "encap mpls +${L[net1]} " ip -n "$NS"r2 route show "$NET1"
}

frr_network
ns_ip r3 route add $NET1 via 198.18.99.2
frr_ldp r2 eth0 eth1 <<<"ip route $NET1 198.18.2.2"
frr_start r2
ldp_capture r2 frr
ldp_start r1 r3 <<<"r3 router set null none"

eventually frr_lsp $FAR
check "the passive side is up" neighbor_is r1 2 state=up role=passive gtsm=true family=ipv4
check "the active side is up" neighbor_is r3 2 state=up role=active gtsm=true family=ipv4
frr_classes "every class crosses mplsdsd, FRR and mplsdsd"

eventually frr_pushes
each_class "FRR as the head end pushes our label" \
	"r1/eth1 net=1 dscp=@P > r3/eth0 mpls=${L[net1]}:@E > h/out" | cases

ns_mplsds r3 router set null explicit
eventually frr_swaps frr r2 0
ns_ip r3 route del $NET1
eventually frr_lsp $FAR
check_equal "explicit null is label 0" "${L[egress]}" 0
frr_classes "and FRR swaps to it"
ns_mplsds r3 router set null none
eventually not frr_swaps frr r2 0
eventually frr_lsp $FAR

ns_ip r3 route del $FAR
eventually not frr_swaps frr r2 "${L[egress]}"
eventually not prints "${L[egress]}" ask r3 lsp show
cases <<<"a label that we withdraw is dead | r2/eth1 mpls=${L[egress]} > h/out none"
ns_ip r3 route add $FAR via 198.18.99.2
mends "and the route's return mends the LSP"

ns_ip r2 route del $FAR
eventually not uses head r1 $FAR e-lsp
cases <<<"a label that FRR withdraws is not sent | h/in dscp=ef > r2/eth0"
ns_ip r2 route add $FAR via 198.18.2.2
mends "and the route's return mends the LSP again"

# r1 loses its carrier and keeps its routes.
ns_ip r2 link set eth0 down
eventually not neighbor_is r1 2
check "a lost link takes its labels along" not uses head r1 $FAR e-lsp
{
	print_link_end eth0 1 2
	echo "route add $ID.1 via 198.18.1.1"
} | ns_ip r2
mends "the link's return mends the LSP"

ldp_start r1 r3 <<<"r3 router set null none labels 600000-699999"
mends "both our routers restart"
check "with new labels" test "${L[egress]}" -ge 600000

frr_gone()
{
	eventually not uses head r1 "$FAR" e-lsp
	cases <<<"without FRR's ldpd packets go unlabelled | h/in dscp=ef > r2/eth0 > h/out"
}

frr_restart r2 frr_gone
mends "FRR restarts"

finish
