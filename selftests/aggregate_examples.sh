#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The files of docs/examples/voice and docs/examples/trunk do what RFC 4804 section 7 describes.
# host/aggregate.sh reads the messages.
#
#	a ----- r1 --1-- r2 --2-- r3 ----- b
#	              3 Mbit/s
#
# A sender that has been kept waiting catches up in a burst. So a call's packets are few enough for
# its token bucket, and those of all calls for EF's queue.

. "$(dirname "$0")/lib_reserve.sh"

readonly GUARANTEED='service guaranteed' VOICE='len=60 rate=50 count=45'

# An installed suite has them beside this script.
examples=$HERE/examples
[[ -d $examples ]] || examples=$HERE/../docs/examples

# scenario NAME: start the routers on its files.
scenario()
{
	local name

	for name in r3 r2 r1; do
		must ln -sf "$examples/$1/$name.conf" "$TMP"
		if [[ ${DAEMON_PID[$name]-} ]]; then
			ns_mplsds $name reload
		else
			daemon_spawn $name
			daemon_wait $name
		fi
	done
	check_equal "$1: starts without a warning" "$(grep warning "$TMP"/r?.log)" ''
}

# phone N: place a call to port 500N.
phone()
{
	call "call$1" "to $B4 sport 10000 dport 500$1" 'rate 24kbit' "$GUARANTEED"
}

test_voice()
{
	local sends='' wants='' n

	scenario voice
	label_wait r1 voice video
	echo "$(tunnel_get r1 voice tunnel_id) $(tunnel_get r1 video tunnel_id)" >"$OUT/aggregate-ids"

	record r1 in sender
	record r2 eth0 core
	record r3 out receiver
	for n in 1 2 3; do
		phone $n
		call_wait call$n
	done
	check_equal "three calls are admitted, and leave 8 kbit/s" \
		"$(aggregate_get r1 voice reservations reserved available)" '3 9000 1000'
	phone 4
	check_refused "the fourth is refused by the Aggregator" call4.b "refused by ($ID.1|198.18.[01].1)"
	call video "to $B4 sport 10000 dport 6000" 'rate 800kbit burst 64kb'
	call_wait video
	check_equal "video still has room, in its own tunnel" \
		"$(aggregate_get r1 video reservations reserved)" '1 100000'
	check_equal "reservation show lists what rides a tunnel" \
		"$(ask r1 reservation show tunnel voice | grep -o '500[1-3]' | sort | xargs)" '5001 5002 5003'

	# The hosts mark nothing, so it is the reservation alone that protects a packet.
	for n in 1 2 3; do
		sends+="a/in dst=$B4 dport=500$n $VOICE + "
		wants+="> b/out dscp=* dport=500$n count=45 ordered=1 "
	done
	cases <<-EOF
		a call enters the tunnel | a/in dst=$B4 dport=5001 > r2/eth0 dscp=* mpls=${LABEL[voice]}:0 > b/out dscp=*
		video enters the other, as AF41 | a/in dst=$B4 dport=6000 > r2/eth0 dscp=* mpls=${LABEL[video]}:1
		the refused call goes unlabelled | a/in dst=$B4 dport=5004 > r2/eth0 > b/out
		and so does EF that nobody reserved | a/in dst=$B4 dscp=ef > r2/eth0 > b/out
	EOF
	# The debug kernel is too slow to overload the example's own rate.
	ns_mplsds r1 qos set dev eth1 rate 1mbit class ef rate 200kbit class af4 rate 200kbit
	cases <<-EOF
		under overload the calls lose nothing, and the rest much \
			| $sends a/in dst=$B4 len=1400 rate=800 count=800 wait=1000 \
			$wants > b/out dport=20000 len=1400 count=30-799
	EOF
	check_equal "the core router holds the two tunnels" \
		"$(ask r2 -j session show | jq -c 'map(.name) | sort')" '["video","voice"]'
	check "and nothing of the calls" no_reservations r2

	hang_up call1
	check_says "the receiver hears that a call has ended" call1.b '^ended'
	eventually "which frees its bandwidth" '^2 6000$' aggregate_get r1 voice reservations reserved
	records_stop
	hang_up call1.b call4
	phone 4
	check_says "so the fourth now fits" call4 '^reserved 24Kbit'
	hang_up
	check "when all have hung up, nothing is left" poll no_reservations r1 r3
}

# trunk_is_between MIN MAX: whether the core router has one LSP, of so many Mbit/s.
trunk_is_between()
{
	ask r2 -j session show |
		jq -e "length == 1 and (.[0].bandwidth / 125000 | . >= $1 and . <= $2)" >/dev/null
}

test_trunk()
{
	local rates

	scenario trunk
	label_wait r1 trunk
	must mkfifo "$TMP/rates"
	exec {rates}<>"$TMP/rates"
	end_start gateway.b b receive from $A4 dscp ef
	must poll says gateway.b .
	END_INPUT=$TMP/rates end_start gateway a send to $B4 dscp ef rate 900kbit stdin
	call_wait gateway
	check "the tunnel grows ahead of demand" poll trunk_is_between 1.01 8

	# What a full tunnel has refused is asked for again at the next refresh.
	ns_mplsds r3 rsvp set dev eth0 refresh 2
	echo 5mbit >&$rates
	check_says "a gateway raises its reservation beyond the tunnel" gateway '^reserved 5Mbit'
	check "which has grown for it" poll trunk_is_between 5 8
	echo 9mbit >&$rates
	check_says "an increase beyond MAX is refused" gateway.b '^refused'
	check_equal "and the old reservation stays" "$(aggregate_get r1 trunk reserved)" 625000
	cases <<-EOF
		every EF packet between the gateways rides the tunnel \
			| a/in dst=$B4 dscp=ef flows=5 > r2/eth0 mpls=*:0 > b/out
		and no other | a/in dst=$B4 dscp=af41 > r2/eth0 > b/out
	EOF

	echo 100kbit >&$rates
	check "the tunnel shrinks after the demand, to MIN" poll trunk_is_between 1 1
	kill "${END_PID[gateway]}"
	check "a signal ends a gateway with status 0" reap "${END_PID[gateway]}"
	check "and tears its reservation down" poll no_reservations r1 r3
}

[[ -d $examples ]] || bail "the examples are missing"
require_modules sch_htb sch_gred
module_load
hosts_line 3
test_voice
test_trunk
finish
