#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# LSPs that cross RFC 3270 and draft-wu-mpls-diff-ext-00, and the rate of merged EF.
#
#	 h         r1              r2              r3          h
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- eth0  out --99-- out
#
# RSVP speaks the dialect on link 1. LDP speaks it on link 2, and later on both.

# shellcheck source=lib_ldp.sh
. "$(dirname "$0")/lib_ldp.sh"

readonly WU='dialect wu-1998'

# egress_has RATE: whether that much EF is reserved on the last link.
egress_has()
{
	prints "psc ef reserved $1" ask r3 te show dev out
}

module_load
routers_line 3
LDP="advertise on-demand" ldp_start r1 r2 r3 <<-EOF
	r1 router set labels 1000-1999
	r1 rsvp set dev eth1 $WU
	r1 fec add $FAR l-lsp ef bandwidth 2mbit
	r1 tunnel add gold to $ID.3 l-lsp af1 route $FAR
	r2 router set labels 2000-2999
	r2 rsvp set dev eth0 $WU
	r2 rsvp set dev eth1
	r2 ldp set dev eth1 $WU
	r3 router set labels 3000-3999
	r3 rsvp set dev eth0
	r3 ldp set dev eth0 $WU
	r3 te set dev out bandwidth 10mbit psc ef:4mbit
EOF
eventually uses ef1 r1 $FAR "l-lsp ef"
eventually uses ef2 r2 $FAR "l-lsp ef"
eventually tunnel_is r1 gold up
gold=$(tunnel_get r1 gold out_label)
check "the session shows its dialect" neighbor_is r2 3 dialect=wu-1998
cases <<-EOF
	LDP's L-LSP crosses both | h/in dscp=ef > r2/eth0 mpls=${L[ef1]}:0 \
		> r3/eth0 mpls=${L[ef2]}:0 > h/out
	and so does RSVP's | h/in dscp=af13 > r2/eth0 mpls=$gold:3 > h/out
EOF

ns_mplsds r2 ldp set dev eth0 dialect wu-1998
ns_mplsds r1 ldp set dev eth1 dialect wu-1998
check "with the dialect throughout, the rate reaches the egress" poll egress_has 2Mbit
ns_mplsds r2 fec add $FAR l-lsp ef bandwidth 1mbit
check "a merge asks for the sum" poll egress_has 3Mbit
check "and te show names the FEC" prints "fec $FAR" ask r3 te show dev out
eventually uses ef1 r1 $FAR "l-lsp ef"
eventually uses ef2 r2 $FAR "l-lsp ef"

ns_mplsds r1 fec replace $FAR l-lsp ef bandwidth 4mbit
check "the head end hears that the egress has no room for more" \
	poll prints "no room for the bandwidth" ask r1 fec show
check "which keeps what it had" egress_has 3Mbit
cases <<-EOF
	and so does the LSP | h/in dscp=ef > r2/eth0 mpls=${L[ef1]}:0 \
		> r3/eth0 mpls=${L[ef2]}:0 > h/out
EOF

ask r1 save >"$TMP/r1.conf"
check_equal "the dialects and the rate are saved" \
	"$(grep -cE "^(rsvp|ldp) set .* $WU$|^fec add .* bandwidth 4Mbit$" "$TMP/r1.conf")" 3
daemon_stop r1
check "a head end that stops gives its rate back" poll egress_has 1Mbit
daemon_spawn r1
daemon_wait r1
check_equal "what is saved loads again" "$(ask r1 save)" "$(<"$TMP/r1.conf")"

finish
