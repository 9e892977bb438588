#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Authentication (RFC 2747) on link 1. host/rsvp.sh checks the digests.
#
#	h ----- r1 --1-- r2 --2-- r3 ----- h

. "$(dirname "$0")/lib_rsvp.sh"

readonly SECRET=correct-horse OTHER=battery-staple

# key NETNS DEV LINE...
key()
{
	(umask 077 && printf '%s\n' "${@:3}" >"$TMP/$1.key")
	ns_mplsds "$1" rsvp set dev "$2" key-file "$TMP/$1.key"
}

has_risen() { (($(rsvp_counter r2 eth0 "$1") > $2)); }

# refused NAME COUNTER: r2 counts the Path of a new tunnel, and does nothing else about it.
refused()
{
	local before

	before=$(rsvp_counter r2 eth0 "$2")
	ns_mplsds r1 tunnel add t to $ID.3 route 198.19.0.0/24
	check "$1 is counted" poll has_risen "$2" "$before"
	check "and sets nothing up" holds_nothing r2 r3
	ns_mplsds r1 tunnel del t
}

module_load
routers_line 3
# Without Hellos and message ids, only a tunnel causes messages, and only RFC 2747 stops a replay.
rsvp_start 3 hello off no-reduction
key r1 eth1 "7 $SECRET"
key r2 eth0 "7 $SECRET"
capture_start r2 eth0 auth

ns_mplsds r1 tunnel add t to $ID.3 route 198.19.0.0/24
tunnel_wait t
cases <<<"the right key sets an LSP up | h/in dscp=ef > r2/eth0 mpls=${LABEL[t.1]}:5 > h/out"
must poll captured auth ' Resv '
stop "$CAPTURE_PID"

key r2 eth0 "7 $SECRET" "8 $OTHER"
key r1 eth1 "8 $OTHER" "7 $SECRET"
for name in r1 r2; do
	for options in '-s' '-s -j'; do
		# shellcheck disable=SC2086
		printf '%s\n' {rsvp,neighbor,session,tunnel}' show' | must ask $name $options -b -
	done
	must ask $name save
done >"$TMP/shown"
ns_mplsds r1 tunnel del t
check "a second key is accepted" poll holds_nothing r2 r3

path=$(tcpdump -r "$CAPTURE" -c 1 -x 'ip[0] = 0x46 and ip[25] = 1' 2>/dev/null |
	sed -n 's/^\t0x[0-9a-f]*: //p' | tr -d ' \n')
before=$(rsvp_counter r2 eth0 replayed)
inject "$path"
check "a Path that is played again is counted" poll has_risen replayed "$before"
check "and sets nothing up" holds_nothing r2 r3

key r1 eth1 "7 $OTHER"
refused "a wrong key" bad_digest
key r1 eth1 "9 $SECRET"
refused "an unknown key id" unauthenticated
ns_mplsds r1 rsvp set dev eth1 key-file none
refused "a Path without INTEGRITY" unauthenticated
check "the log names the sender" logged r2 198.18.1.1

# The sequence numbers must go on rising (section 3).
key r1 eth1 "7 $SECRET"
daemon_stop r1 KILL
cp "$TMP/r1.log" "$TMP/first.log"
{
	print_config r1 hello off no-reduction key-file "$TMP/r1.key"
	echo "tunnel add t to $ID.3"
} | daemon_start r1 -v
eventually "a router that has restarted is believed" ' state up' ask r1 tunnel show t

check "the output names the key file" grep -q r2.key "$TMP/shown"
check_equal "but no output, log or message has a key" \
	"$(grep -alE "$SECRET|$OTHER" "$TMP/shown" "$TMP"/*.log "$CAPTURE")" ''

finish
