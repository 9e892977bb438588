#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Messages that no daemon of ours would send. r1 runs none: its messages are written out here.
#
#	h ----- r1 --1-- r2 --2-- r3 ----- h

. "$(dirname "$0")/lib_rsvp.sh"

require jq

# path_objects TUNNEL_ID NAME: a Path from r1 to r3 (RFC 3209 section 3.1). NAME is whole words.
path_objects()
{
	object 1 7 c612ff03 0000 "$(printf %04x "$1")" c612ff01
	object 3 1 c6120101 00000000
	object 5 1 00007530
	object 19 1 00000800
	object 207 7 070704 "$(printf %02x $((${#2} / 2)))" "$2"
	object 11 7 c612ff01 00000001
	object 12 2 00000007 01000006 7f000005 00000000 447a0000 00000000 00000000 000005dc
}

module_load
routers_line 3
print_config r2 hello off | grep -v 'rsvp set dev eth0' | daemon_start r2 -v
print_config r3 hello off | grep -v 'rsvp set' | daemon_start r3 -v
capture_start r3 eth0 forwarded
good=$(path_objects 1 676f6f64)

inject "$(path "$good")"
check "where RSVP is off, a Path is forwarded as any packet" poll captured forwarded ' Path '
check "and is heard by neither the router nor its destination" holds_nothing r2 r3
stop "$CAPTURE_PID"
rm "$CAPTURE"

ns_mplsds r2 rsvp set dev eth0 hello off
ns_mplsds r3 rsvp set dev eth0 hello off
bad=("$(path "$good" 20010000)"		# version 2
     "$(path "$good" 10010001)"		# a wrong checksum
     "$(path "${good}00000101")"	# an object of length 0
     "$(path "${good}00400101")"	# one that runs past the end
     "$(path "${good:32}")")		# no SESSION
inject "${bad[@]}"
eventually "each malformed message is counted" '^5$' rsvp_counter r2 eth0 malformed
check "and sets nothing up" holds_nothing r2 r3
check "and is logged" logged r2 'dropped an RSVP Path from [0-9.]+ on "?eth0'

inject "${bad[2]} count=500"
eventually "each of a flood is counted" '^505$' rsvp_counter r2 eth0 malformed
check "but few are logged" test "$(wc -l <"$TMP/r2.log")" -lt 100

capture_start r1 eth1 answer
inject "$(path "$good")"
check "the same Path, well formed, is answered" poll captured answer ' Resv '
stop "$CAPTURE_PID"

# a"b\ ESC [2J LF forged BEL, a byte that is no UTF-8, and %s%n!!!
inject "$(path "$(path_objects 2 6122625c1b5b324a0a666f7267656407ff2573256e212121)")"
must poll prints forged ask r3 session show
for name in r2 r3; do
	ask $name session show
done >"$TMP/shown"
ask r2 -j session show >"$TMP/json"
check_equal "a name's control bytes reach no output or log" \
	"$(grep -al $'[^[:print:]\t]' "$TMP"/{shown,json,r2.log,r3.log})" ''
check_equal "nor does it start a line" "$(grep -al ^forged "$TMP"/{shown,r2.log,r3.log})" ''
check "it is shown quoted" grep -qF "\"a\\\"b\\\\" "$TMP/shown"
check "and is one string in JSON" jq -e \
	'length == 2 and any(.name | startswith("a\"b\\") and endswith("%s%n!!!"))' "$TMP/json"

finish
