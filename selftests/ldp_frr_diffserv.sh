#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# FRR answers the Diff-Serv TLV with Unknown TLV, but takes the label in place of the plain one, and
# answers a request for an L-LSP with its plain label. No class may end up on the wrong LSP.
#
#	 h       mplsdsd           FRR           mplsdsd       h
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- eth0  out --99-- out
#	            r1              r2              r3

# shellcheck source=lib_ldp.sh
. "$(dirname "$0")/lib_ldp.sh"

# Once r3 has only the plain label left, FRR has released the other and so has heard all.
ef_is_gone()
{
	neighbor_is r3 2 diffserv=unsupported && not prints l-lsp ask r3 lsp show && frr_lsp "$FAR"
}

frr_network
frr_ldp r2 eth0 eth1 </dev/null
frr_start r2
ldp_capture r2 refused
ldp_start r1 r3 <<<"r3 router set null none"
eventually frr_lsp $FAR
check "nothing is known of FRR at first" neighbor_is r3 2 diffserv=unknown

ns_mplsds r3 fec add $FAR l-lsp ef
eventually ef_is_gone
frr_classes "unsolicited: every class stays on the E-LSP"
check "neighbor show says why" \
	prints 'diffserv unsupported.*last-status "?unknown TLV' ask r3 neighbor show
check "the session stays up" not logged r3 "is down"

ldp_start r3 <<<"r3 router set null none labels 600000-699999"$'\n'"r3 fec add all l-lsp ef"
eventually ef_is_gone
frr_classes "and likewise if the L-LSP is offered as the session opens"

LDP="advertise on-demand" ldp_start r1 <<<"r1 fec add $FAR l-lsp ef"
eventually neighbor_is r1 2 diffserv=unsupported
eventually frr_lsp $FAR
frr_classes "on demand: FRR's plain label is not taken for an L-LSP"
check "neighbor show says why again" \
	prints 'diffserv unsupported.*last-status "?unknown TLV' ask r1 neighbor show
check "the session stays up, unsolicited" neighbor_is r1 2 state=up advertise=unsolicited
check "and fec show does not claim the LSP" prints 'state down' ask r1 fec show

finish
