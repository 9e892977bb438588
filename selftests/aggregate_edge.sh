#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What an edge device refuses its hosts, and what "mplsds reserve" refuses its user.
#
#	a ----- r1 ==1== r2 ----- b

. "$(dirname "$0")/lib_reserve.sh"

readonly HEX_A=c6120002 HEX_B=c6126302 HEX_R1=c612ff01 HEX_R2=c612ff02

# path_rest CTYPE: what follows RSVP_HOP in a Path from port, or LSP, 1 of a.
path_rest()
{
	object 5 1 00007530
	object 11 "$1" $HEX_A 00000001
	object 12 2 00000007 01000006 7f000005 447a0000 447a0000 447a0000 00000014 000005dc
}

# from_a DESTINATION OBJECTS
from_a()
{
	echo "send | a/in raw=$(ENDS=$HEX_A$1 path "$2") > h/lo none" | must pkt -p "$NS" >/dev/null
}

test_messages()
{
	local hop lsp packet sum

	hop=$(object 3 1 $HEX_A 00000000)
	lsp=$(object 1 7 $HEX_R2 00000001 $HEX_A)$hop$(object 19 1 00000800)$(path_rest 7)
	from_a $HEX_R2 "$lsp"
	eventually "an edge device refuses an LSP" '^1$' rsvp_counter r1 in untrusted
	from_a $HEX_R1 "$(object 1 1 $HEX_B 11000001)$(object 3 3 $HEX_A 00000000 0003000c $HEX_A \
		00000001)$(path_rest 1)"
	eventually "and a Path with IF_ID, as from an Aggregator" '^2$' rsvp_counter r1 in untrusted
	from_a $HEX_R1 "$(object 1 1 e9fc0001 11000001)$hop$(path_rest 1)"
	check "a multicast session is refused in so many words" poll logged r1 multicast
	# Four End of Options in place of Router Alert add 0x9404 to the checksum.
	packet=$(ENDS=$HEX_A$HEX_R2 path "$lsp")
	printf -v sum %04x $(((16#${packet:20:4} + 0x9404) % 0xffff))
	cases <<-EOF
		without Router Alert, RSVP does not get past the edge \
			| a/in raw=${packet:0:20}$sum${packet:24:16}00000000${packet:48} > h/lo none
	EOF
	eventually "but is dropped there" 'packets 1 ' ns_exec r1 nft list table inet mplsdsd
	check "none of them leaves state" no_reservations r1 r2
	check_equal "or an LSP" "$(ask r2 -j session show | jq -c 'map(.name)')" '["t"]'

	ns_mplsds r1 dev set in core
	from_a $HEX_R2 "$lsp"
	eventually "the same LSP is taken once the device is core" '^2$' \
		eval 'ask r2 -j session show | jq length'
	check_equal "and nothing is left in nftables" "$(ns_exec r1 nft list tables)" ""
	ns_mplsds r1 dev set in edge
	eventually "and goes when it is edge again" '^1$' eval 'ask r2 -j session show | jq length'
	ns_mplsds r1 dev del in
	from_a $HEX_R2 "$lsp"
	eventually "deleting its settings does not open it" '^3$' rsvp_counter r1 in untrusted
	ns_mplsds r1 dev set in edge
}

test_limits()
{
	local flood

	ns_mplsds r1 rsvp set dev in max-reservations 1 max-messages 10
	check "the limits are saved" prints 'dev in [^/]*max-reservations 1 max-messages 10\b' ask r1 save
	call one "to $B4 sport 1 dport 1"
	call_wait one
	end_start two a send to $B4 sport 1 dport 2 rate 8kbit
	check_refused "a reservation past the device's limit is refused" two 'refused by'

	spawn a rsvp_hosts flood
	flood=$!
	eventually "a flood is cut to the device's rate" '^[0-9]{3}' rsvp_counter r1 in over_rate
	ns_mplsds r1 tunnel add during to $ID.2
	check "and meanwhile a tunnel is signaled" poll tunnel_is r1 during up
	check "the flood went on throughout" kill -0 $flood
	stop $flood
	check_equal "no neighbour was lost, nor the call" \
		"$(grep -E 'lost|restarted' "$TMP"/r?.log; aggregate_get r1 t reservations)" 1
	hang_up
}

test_keys()
{
	(umask 077; echo correct-horse >"$TMP/key")
	ns_mplsds r1 rsvp set dev in max-reservations default max-messages default key-file "$TMP/key"
	call signed "to $B4 sport 1 dport 3" "rate 8kbit key-file $TMP/key"
	check_says "a host with the device's key is heard" signed ^reserved
	outcome "one without is not, and gives up at its timeout" 2 'waiting*' '*nothing was reserved' \
		ask a reserve send to $B4 sport 1 dport 4 rate 8kbit timeout 1
	check "which is counted" test "$(rsvp_counter r1 in unauthenticated)" -gt 0
	hang_up
}

test_usage()
{
	local flow='sport 1 dport 2 rate 8kbit time 1'

	outcome "reserve names each mistake" 2 '' \
		'*:1: *multicast*:2: *"dport PORT" is missing*:3: *has no "sport"*:4: *for the receiver*'\
'*:5: 198.18.0.9 is not an address of this host*:6: *families*:7: *"to ADDR" is missing' \
		ask a -force -b - <<-EOF
		reserve send to 233.252.0.1 $flow
		reserve send to $B4 sport 1 rate 8kbit
		reserve send to $B4 dscp ef $flow
		reserve send to $B4 style se $flow
		reserve send to $B4 from 198.18.0.9 $flow
		reserve send to $B6 from $A4 $flow
		reserve receive dport 1
	EOF
	outcome "it needs no module, and ends when its time is up" 2 'waiting for the sender' \
		'*nothing was reserved' ask b reserve receive to $B6 dport 1 time 1
	# shellcheck disable=SC2086
	outcome "it names a missing route" 2 '' "*cannot reach $B4: Network is unreachable" \
		ask h reserve send to $B4 $flow
	# shellcheck disable=SC2086
	outcome "and a missing privilege" 2 '' '*needs root, or CAP_NET_RAW' \
		ns_exec a setpriv --bounding-set -net_raw mplsds reserve send to $B4 $flow
}

require nft setpriv rsvp_hosts
hosts_line 2
test_usage
module_load
{ print_config r2; echo "rsvp set dev out"; } | daemon_start r2
daemon_start r1 <<-EOF
	$(print_config r1)
	rsvp set dev in
	tunnel add t to $ID.2 l-lsp ef bandwidth 1mbit
	aggregate add tunnel t prefix 198.18.99.0/24
EOF
label_wait r1 t
test_messages
test_limits
test_keys
finish
