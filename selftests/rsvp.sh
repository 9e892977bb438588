#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# RSVP-TE sets up each kind of LSP (RFC 3270 section 5), and packets take them. host/rsvp.sh reads
# the messages.
#
#	h ----- r1 --1-- r2 --2-- r3 --3-- r4 ----- h

. "$(dirname "$0")/lib_rsvp.sh"

# across TUNNEL EXP: the WANTs of the first two links.
across()
{
	echo "r2/eth0 mpls=${LABEL[$1.1]}:$2 > r3/eth0 mpls=${LABEL[$1.2]}:$2"
}

# resignal WORD...: signal "plain" and "af1" anew, after that "router set" on r3 and r4.
resignal()
{
	ns_mplsds r1 <<<$'tunnel del plain\ntunnel del af1'
	ns_mplsds r3 router set "$@"
	ns_mplsds r4 router set "$@"
	ns_mplsds r1 <<-EOF
		tunnel add plain to $ID.4 route 198.19.0.0/24 route 2001:db8:19::/64
		tunnel add af1 to $ID.4 l-lsp af1 route 198.19.3.0/24
	EOF
	tunnel_wait plain r2 r3
	tunnel_wait af1 r2 r3
}

# remarked NAME TUNNEL LAST_LINK LEAVING: a case for AF11 that has become AF13 inside the LSP.
remarked()
{
	echo "$1 | r1/eth1 mpls=${LABEL[$2.1]}:3 dscp=af11 > r4/eth0 $3 > h/out $4"
}

module_load
require_modules 8021q
routers_line 4
capture_start r2 eth0 link1
first=$CAPTURE_PID
capture_start r2 eth1 link2
rsvp_start 4

ns_mplsds r1 <<-EOF
	map set reversed $REVERSED
	tunnel add plain to $ID.4 route 198.19.0.0/24 route 2001:db8:19::/64
	tunnel add mapped to $ID.4 e-lsp map reversed service null route 198.19.1.0/24
	tunnel add voice to $ID.4 l-lsp ef bandwidth 2mbit priority 3 2 service guaranteed \
		path 198.18.1.2,198.18.2.2,$ID.4/loose route 198.19.2.0/24
	tunnel add af1 to $ID.4 l-lsp af1 bandwidth 1mbit route 198.19.3.0/24
EOF
for name in plain mapped voice af1; do
	tunnel_wait $name r2 r3
	echo "$name $(tunnel_get r1 $name lsp_id) ${LABEL[$name.1]} ${LABEL[$name.2]}" >&3
done 3>"$OUT/rsvp-labels"

out='r4/eth0 > h/out'
{
	each_class "an E-LSP has the preconfigured mapping" \
		"h/in ip=both dscp=@P > $(across plain @E) > $out"
	each_class "a signaled map holds on routers that were not given it" \
		"h/in net=1 dscp=@P > $(across mapped @R) > $out"
	cat <<-EOF
		an L-LSP for EF has EXP 0 (4.4.1.1) | h/in net=2 dscp=ef > $(across voice 0) > $out
		one for AF1 has the drop precedence | h/in net=3 dscp=af11 > $(across af1 1) > $out
		| h/in net=3 dscp=af13 > $(across af1 3) > $out
		other classes go unlabelled | h/in net=2 dscp=af11 > r2/eth0 > r3/eth0 > $out
		and so do other prefixes | h/in net=4 dscp=ef > r2/eth0 > r3/eth0 > $out
	EOF
} | cases

session="voice.*transit.*l-lsp ef.*${LABEL[voice.1]}.*${LABEL[voice.2]}"
eventually "session show has an LSP's role, context and labels" "$session" ask r2 session show
eventually "tunnel show has the recorded path" '198.18.1.2.*198.18.2.2.*198.18.3.2' \
	ask r1 tunnel show plain
eventually "neighbor show has both neighbours" '198.18.1.1.*198.18.2.2|198.18.2.2.*198.18.1.1' \
	ask r2 neighbor show

ns_mplsds r3 router set psc df,ef,cs6,af1,af2,af4
ns_mplsds r1 <<-EOF
	map set odd 0:df 1:af31
	tunnel add psc to $ID.4 l-lsp af3
	tunnel add phb to $ID.4 e-lsp map odd
EOF
check_down "a router refuses a PSC that it lacks" psc "unsupported PSC at ($ID.3|198.18.2.2)"
check_down "and a map with such a PHB" phb "unsupported PHB at ($ID.3|198.18.2.2)"
ns_mplsds r3 router set psc all
eventually "the tunnel is tried again, and comes up" ' state up' ask r1 tunnel show psc
ns_mplsds r1 <<<$'tunnel del psc\ntunnel del phb\ntunnel del voice'
must poll lsp_is_gone r3 "${LABEL[voice.2]}"
must poll captured link2 Hello 2
stop "$first"
stop "$CAPTURE_PID"

# From here on r4 shows the PHB that it applies in the 802.1p priority.
{
	print_vlan 98 out
	echo "route add 198.19.0.0/16 via 198.18.98.2"
} | ns_ip r4
ns_mplsds r4 dev set vlan98 edge pcp af11:1 af13:3
links_wait r4

remarked "Short Pipe: implicit null, and the DSCP decides" plain '' vlan=98:1 | cases

resignal model uniform
for name in plain af1; do
	remarked "Uniform: the penultimate hop writes the DSCP" $name dscp=af13 \
		'vlan=98:3 dscp=af13'
done | cases

resignal model pipe
for name in plain af1; do
	remarked "Pipe: no implicit null, and the label decides" $name \
		"mpls=${LABEL[$name.3]}:3" vlan=98:3
done | cases

resignal model short-pipe null explicit
{
	remarked "explicit null ends a preconfigured E-LSP" plain mpls=0:3 vlan=98:1
	remarked "but not an L-LSP" af1 "mpls=${LABEL[af1.3]}:3" vlan=98:1
	echo "IPv6 has its own null beneath IPv4's (RFC 4182) | h/in ip=6 > r4/eth0 mpls=0,2 > h/out"
} | cases
check "the L-LSP's label is the egress's own" test "${LABEL[af1.3]}" -ge 4000

resignal null none
remarked "null none ends any LSP with a label" plain "mpls=${LABEL[plain.3]}:3" vlan=98:1 | cases
check "which is the egress's own" test "${LABEL[plain.3]}" -ge 4000

printf '%s\n' 'tunnel del '{plain,af1,mapped} 'map del '{reversed,odd} | ns_mplsds r1
check "deleting the tunnels leaves no session, LSP or map" poll holds_nothing r1 r2 r3 r4
cases <<<"and traffic goes unlabelled | h/in dscp=ef > r2/eth0 > h/out vlan=98"

finish
