#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Tunnels that CR-LDP signals: their packets, a modification, a refusal, a negotiation, a preemption,
# and FRR in the place of r3. The routes to r4 and beyond lead by r2.
#
#	h ----- r1 --1-- r2 --2-- r3
#	        |                 |
#	        +----4-- r4 --3---+
#	                 |
#	                 h

# shellcheck source=lib_ldp.sh
. "$(dirname "$0")/lib_ldp.sh"

readonly LONG=198.18.1.2,198.18.2.2,198.18.3.2 SHORT=198.18.4.1
readonly TO="to $ID.4 signal cr-ldp"

# follow TUNNEL ROUTER...: wait until it is up. L[1] is its first label, and so on through these.
follow()
{
	local hop=1 router

	eventually tunnel_is r1 "$1" up
	L[1]=$(tunnel_get r1 "$1" out_label)
	for router in "${@:2}"; do
		[[ $(ask "$router" lsp show "${L[$hop]}") =~ \ as\ ([0-9]+) ]] ||
			bail "$router does not swap ${L[$hop]}"
		L[$((++hop))]=${BASH_REMATCH[1]}
	done
}

# long EXP: the WANTs of a packet that follows those labels.
long()
{
	echo "r2/eth0 mpls=${L[1]}:$1 > r3/eth0 mpls=${L[2]}:$1 > r4/eth0 mpls=${L[3]}:$1 > h/out"
}

# comes_to NAME PATTERN NETNS WORD...: what the router says in JSON comes to match.
comes_to()
{
	if poll prints "$2" ask "$3" -j "${@:4}"; then
		pass "$1"
	else
		fail "$1" "wanted: $2" "   got: $(ask "$3" -j "${@:4}" 2>&1)"
	fi
}

# goes_down NAME TUNNEL REASON N
goes_down()
{
	comes_to "$1" "\"state\":\"down\",\"reason\":\"$3 at $ID.$4\"" r1 tunnel show "$2"
}

# is_gone NETNS LABEL
is_gone()
{
	! ask "$1" lsp show "$2" &>/dev/null
}

has_no_lsps()
{
	local name

	for name; do
		prints '"cr_lsps":0,' ask "$name" -j ldp stats || return
	done
}

has_passed()
{
	[[ $(ns_exec h cat /proc/net/dev) =~ out:\ *[0-9]+\ +([0-9]+) ]] &&
		((BASH_REMATCH[1] > $1))
}

frr_require
require tcpdump
module_load
routers_ring 4
ldp_capture r2 cr
LDP=no-gtsm ldp_start r1 r2 r3 r4 <<-EOF
	r2 router set labels 2000-2999
	r3 router set labels 3000-3999
	r4 router set labels 4000-4999 null none
	r1 te set dev eth1 bandwidth 10mbit bc 1:10mbit resource-class 2
	r2 te set dev eth1 bandwidth 10mbit bc 1:10mbit resource-class 2
	r3 te set dev eth1 bandwidth 8mbit bc 1:2mbit resource-class 4
	r1 tunnel add data $TO bandwidth 4mbit route 198.19.0.0/24
EOF
# Without this, packets that missed the tunnels would still arrive.
ns_ip r1 route add blackhole 198.19.0.0/24

follow data r2 r3
each_class "a loose tunnel keeps every class" "h/in dscp=@P > $(long @E)" | cases
comes_to "session show has it in transit" \
	"\"cr-ldp\",\"from\":\"$ID.1\",\"to\":\"$ID.4\",.*\"transit\",\"state\":\"up\"" r2 session show
comes_to "and te show its bandwidth" "\"cr-ldp\",\"from\":\"$ID.1\".*500000" r3 te show
comes_to "the head end knows its path" "recorded_route.*$ID.2.*$ID.3.*$ID.4" r1 tunnel show data

ns_mplsds r1 <<<"tunnel add voice $TO l-lsp ef class-type 1 bandwidth 3mbit priority 5 3 pinned \
	resource-class 6 path $LONG route 198.19.0.0/24"
goes_down "a full class refuses a tunnel" voice "the link has room, but Class-Type 1 is full" 3
ns_mplsds r1 tunnel set voice negotiable
follow voice r2 r3
comes_to "one that negotiates gets what there is" '"voice".*"bandwidth":250000,' r1 session show
cases <<<"EF takes that L-LSP | h/in dscp=ef > $(long 0)"

# r3 has no room for 6 beside the 4.
old=$(tunnel_get r1 data out_label)
ns_mplsds r1 tunnel set data bandwidth 6mbit
eventually is_gone r2 "$old"
follow data r2 r3
cases <<<"more bandwidth is not counted twice | h/in dscp=af11 > $(long 1)"

ns_mplsds r1 <<<"tunnel add urgent $TO bandwidth 1mbit priority 0 0"
eventually tunnel_is r1 urgent up
check "the least important tunnel is preempted" \
	poll logged r1 "tunnel data is down: preempted by a more important LSP at $ID.3"
goes_down "and then finds no room" data "the link is full" 3
check "the other stays" not logged r1 "tunnel voice is down: preempted"
ns_mplsds r1 <<<$'tunnel del urgent\ntunnel set data bandwidth 5mbit'
follow data r2 r3

echo "s | h/in dscp=af11 count=1200 rate=200 > h/out" >"$TMP/case"
spawn h sh -c "exec pkt -p $NS <$TMP/case" >"$TMP/stream"
stream=$!
must poll has_passed 100
ns_mplsds r1 tunnel set data path $SHORT bandwidth 20mbit
eventually is_gone r2 "${L[1]}"
reap $stream
check_equal "a change of path and bandwidth loses no packet" "$(<"$TMP/stream")" "ok s"
follow data
cases <<<"and the traffic goes that way | h/in dscp=af11 > r4/eth1 mpls=${L[1]}:1 > r2/eth0 none"

daemon_stop r3
goes_down "a router stops" voice '[^"]*LDP session[^"]*' 2
frr_ldp r3 eth0 eth1 </dev/null
frr_start r3
eventually neighbor_is r2 3 state=up
for name in a b c; do
	echo "tunnel add $name $TO path $LONG"
done | ns_mplsds r1
for name in a b c; do
	goes_down "FRR has no CR-LDP, and tunnel $name says so" $name "CR-LDP is not supported" 3
done
check "so does neighbor show" neighbor_is r2 3 state=up cr_ldp=unsupported
check "FRR's labels are still used" poll uses frr r2 $FAR e-lsp 3
check "and its session has stayed up" prints '"sessions_closed":1,' ask r2 -j ldp stats

printf 'tunnel del %s\n' data voice a b c | ns_mplsds r1
check "nothing is left" poll has_no_lsps r1 r2 r4
stop "$CAPTURE"

finish
