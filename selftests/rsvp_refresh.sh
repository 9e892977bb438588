#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Soft state: refresh with and without reduction (RFC 2961), and what ends it.
#
#	h ----- r1 --1-- r2 --2-- r3 ----- h

. "$(dirname "$0")/lib_rsvp.sh"

# carries NAME
carries()
{
	tunnel_wait t
	cases <<<"$1 | h/in dscp=ef > r2/eth0 mpls=${LABEL[t.1]}:0 > r3/eth0 > h/out"
}

# set_link2 WORD...
set_link2()
{
	ns_mplsds r2 rsvp set dev eth1 "$@"
	ns_mplsds r3 rsvp set dev eth0 "$@"
}

module_load
routers_line 3
rsvp_start 3 refresh 1 hello off
ns_mplsds r3 rsvp set dev eth0 no-reduction
capture_start r2 eth1 whole
whole=$CAPTURE_PID
ns_mplsds r1 tunnel add t to $ID.3 l-lsp ef route 198.19.0.0/24
carries "the tunnel carries traffic"
lsp=$(tunnel_get r1 t lsp_id)

# State lasts 5.25 periods (RFC 2205 section 3.7), and refreshes are at least half of one apart.
must poll captured whole ' Resv ' 2
capture_start r2 eth0 summary
check "neighbours that both offer it refresh by summary" \
	poll captured summary '^IP 198.18.1.1 .*Refresh' 12
check "in both directions" captured summary '^IP 198.18.1.2 .*Refresh'
check_equal "and by nothing else" "$(grep -cE ' (Path|Resv) ' "$TMP/summary")" 0
check "one that does not gets each Path again" captured whole ' Path ' 4
check "and sends each Resv again" captured whole ' Resv ' 4
check_equal "and neither uses a summary" "$(grep -c Refresh "$TMP/whole")" 0
check_equal "the LSP has outlived its lifetime" "$(tunnel_get r1 t lsp_id)" "$lsp"
stop "$whole"
stop "$CAPTURE_PID"

capture_start r2 any failures
kill -STOP "${DAEMON_PID[r3]}"
check_down "without refreshes, a reservation times out" t '[^"]*'
check "and the transit router's LSP goes" poll lsp_is_gone r2 "${LABEL[t.1]}"
kill -CONT "${DAEMON_PID[r3]}"
carries "the tunnel returns with the router"

# From here on a time-out would take longer than the test waits.
set_link2 refresh 600 hello 1
ns_mplsds r1 <<<"tunnel del t"$'\n'"tunnel add t to $ID.3 l-lsp ef route 198.19.0.0/24"
tunnel_wait t
must poll captured failures '198.18.2.2 > .*Hello' 2
kill -STOP "${DAEMON_PID[r3]}"
check_down "a neighbour whose Hellos stop takes the tunnel down" t "[^\"]* at ($ID.2|198.18.1.2)"
cases <<<"traffic goes unlabelled meanwhile | h/in dscp=ef > r2/eth0 > h/out"
kill -CONT "${DAEMON_PID[r3]}"
carries "the tunnel returns with the Hellos"

set_link2 hello off
ns_ip r3 link set eth0 down
check_down "the loss of a link further on takes it down" t "[^\"]* at ($ID.2|198.18.1.2)"
check "and no router keeps anything of it" poll holds_nothing r2 r3
{
	print_link_end eth0 2 2
	echo "route add 198.18.0.0/16 via 198.18.2.1"
} | ns_ip r3
carries "the tunnel returns with the link"

daemon_stop r1
check "a head end that stops tears its LSPs down" poll holds_nothing r2 r3

finish
