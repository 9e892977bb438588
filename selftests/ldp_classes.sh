#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The LSPs that LDP builds between our own routers, and the classes that take each.
#
#	 h         r1              r2              r3          h
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- eth0  out --99-- out
#
# On an L-LSP, EF has EXP 0 and AF1x has x (RFC 3270 section 4.4.1.1).

# shellcheck source=lib_ldp.sh
. "$(dirname "$0")/lib_ldp.sh"

# Each router has labels of its own, so that a missing swap shows.
readonly RANGES="r1 router set labels 1000-1999
r2 router set labels 2000-2999
r3 router set labels 3000-3999"

# lsp NAME PREFIX CONTEXT: wait for it. L[NAME1] and L[NAME2] are its labels on links 1 and 2.
lsp()
{
	eventually uses "${1}2" r2 "$2" "$3"
	eventually uses "${1}1" r1 "$2" "$3"
}

# on NAME EXP: the WANTs for a packet on that LSP. r2 pops for implicit null.
on()
{
	local last=mpls=${L[${1}2]}:$2

	((L[${1}2] != 3)) || last=
	echo "> r2/eth0 mpls=${L[${1}1]}:$2 > r3/eth0 $last > h/out"
}

# l_lsps MODE ROUTER: what one line for each class builds, given on that router.
l_lsps()
{
	ldp_capture r2 "$1"
	LDP="advertise $1" ldp_start r1 r2 r3 <<-EOF
		$RANGES
		$2 fec add $FAR l-lsp ef
		$2 fec add $FAR l-lsp af1
	EOF
	lsp e $FAR e-lsp
	lsp ef $FAR "l-lsp ef"
	lsp af $FAR "l-lsp af1"
	echo "${L[ef2]} ${L[af2]}" >"${MPLSDS_OUT:-$TMP}/ldp_$1.labels"
	check "$1: is the session's mode" neighbor_is r1 2 advertise="$1"
	cases <<-EOF
		$1: EF takes its L-LSP | h/in dscp=ef $(on ef 0)
		$1: AF1 takes another | h/in dscp=af11 $(on af 1)
		| h/in dscp=af13 $(on af 3)
		$1: the rest takes the E-LSP | h/in dscp=df $(on e 0)
		| h/in dscp=af41 $(on e 4)
		$1: EF that comes on the E-LSP changes over | r1/eth1 mpls=${L[e1]}:5 \
			> r3/eth0 mpls=${L[ef2]}:0 > h/out
	EOF

	ns_mplsds "$2" fec del $FAR l-lsp ef
	eventually not prints "l-lsp ef" ask r3 lsp show
	eventually not prints "l-lsp ef" ask r2 lsp show
	cases <<-EOF
		$1: after fec del EF takes the E-LSP | h/in dscp=ef $(on e 5)
		$1: and AF1 stays | h/in dscp=af12 $(on af 2)
	EOF
	daemon_stop r1
	daemon_stop r3
	stop "$CAPTURE"
}

require tcpdump
module_load
routers_line 3
ldp_ipv6 3

l_lsps unsolicited r3
l_lsps on-demand r1

ldp_capture r2 null
ldp_start r1 r2 r3 <<-EOF
	$RANGES
	r1 ldp set transport 2001:db8:255::1
	r2 ldp set transport 2001:db8:255::2
	r3 ldp set transport 2001:db8:255::3
	r3 router set null explicit
	r3 map set gold 1:af31 2:af32 7:va
	r3 fec add $FAR6 e-lsp map gold
EOF
lsp e $FAR e-lsp
lsp six $FAR6 e-lsp
lsp gold $FAR6 "e-lsp 1:af31 2:af32 7:va"
check_equal "explicit null is 0 for IPv4 and 2 for IPv6" "${L[e2]} ${L[six2]}" "0 2"
{
	each_class "and keeps the class to the egress" "h/in dscp=@P $(on e @E)"
	each_class "" "h/in ip=6 dscp=@P $(on six @E)"
	echo "a signaled map has a real label | h/in ip=6 dscp=af32 $(on gold 2)"
	echo "| h/in ip=6 dscp=va $(on gold 7)"
} | cases
stop "$CAPTURE"

ns_mplsds r3 rsvp set dev eth0
ns_mplsds r2 <<<$'rsvp set dev eth0\nrsvp set dev eth1'
ns_mplsds r1 <<<$'rsvp set dev eth1\n'"tunnel add t to $ID.3 l-lsp ef route $FAR"
eventually tunnel_is r1 t up
tunnel=$(tunnel_get r1 t out_label)
cases <<-EOF
	a tunnel takes its class from LDP | h/in dscp=ef > r2/eth0 mpls=$tunnel:0 > h/out
	and leaves it the rest | h/in dscp=af11 $(on e 1)
	| h/in dscp=df $(on e 0)
EOF
ns_mplsds r2 rsvp del dev eth1
eventually tunnel_is r1 t down
cases <<<"LDP takes all while the tunnel is down | h/in dscp=ef $(on e 5)"

finish
