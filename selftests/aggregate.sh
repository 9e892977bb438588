#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Hosts' reservations ride tunnels (RFC 4804). r1 is a plain RSVP router, r2 the Aggregator, and r4
# the Deaggregator. host/aggregate.sh reads the messages.
#
#	a ----- r1 --1-- r2 ==2== r3 ==3== r4 ----- b

. "$(dirname "$0")/lib_reserve.sh"

# rides TUNNEL: the WANTs of a packet in that L-LSP for EF.
rides()
{
	echo "> r3/eth0 dscp=* mpls=${LABEL[$1]}:0 > b/out dscp=*"
}

readonly ROUTED='> r3/eth0 > b/out'

# ports N: the words for the flow from pkt's source port to port N.
ports()
{
	echo "sport 10000 dport $1"
}

test_families()
{
	record r3 eth0 families
	record r4 out ipv6
	call 44 "to $B4 $(ports 1)"
	call 64 "to $B6 $(ports 1)"
	call 46 "to $B4 $(ports 2)" 'rate 24kbit priority 100' 'priority 100'
	call 66 "to $B6 $(ports 2)" 'rate 24kbit priority 100' 'priority 100'
	call_wait 44 64 46 66
	cases <<-EOF
		IPv4 over an IPv4 tunnel | a/in dst=$B4 dport=1 $(rides four)
		IPv6 over an IPv4 tunnel | a/in ip=6 dst=$B6 dport=1 $(rides four)
		IPv4 over an IPv6 tunnel, by its priority | a/in dst=$B4 dport=2 $(rides six)
		IPv6 over an IPv6 tunnel, likewise | a/in ip=6 dst=$B6 dport=2 $(rides six)
		other ports go as before | a/in dst=$B4 dport=3 $ROUTED
		| a/in ip=6 dst=$B6 dport=1 sport=9 $ROUTED
		a flow is policed, and its excess routed | a/in dst=$B4 dport=1 len=1000 count=100 total=100 \
			> r3/eth0 dscp=* mpls=${LABEL[four]} count=2-60 > r3/eth0 count=40-98
	EOF
	check_equal "the plain router holds the four" "$(ask r1 -j reservation show | jq length)" 4
	check "and the core router none" no_reservations r3
}

test_tunnel_goes()
{
	ns_mplsds r2 <<-EOF
		aggregate set tunnel four priority any
		tunnel del six
	EOF
	eventually "when a tunnel goes, its reservations move" '^4$' aggregate_get r2 four reservations
	cases <<-EOF
		and so do their packets | a/in dst=$B4 dport=2 $(rides four)
		| a/in ip=6 dst=$B6 dport=2 $(rides four)
	EOF
	records_stop

	ns_mplsds r2 tunnel del four
	check_refused "when the last goes, the senders are told" 44 'refused by'
	check_refused "in IPv6 too" 66 'refused by'
	cases <<<"and the packets are routed | a/in dst=$B4 dport=1 $ROUTED"
	hang_up
	check "nothing is left" poll no_reservations r1 r2
	ns_mplsds r2 reload
	label_wait r2 four six
}

# pkt gives ESP the header of UDP, so the SPI is made of the two ports.
test_kinds()
{
	record r3 eth0 kinds
	call ipsec "to $B4 spi 0x10002"
	call dscp "to $B4 dscp af21"
	call generic "to $B6 dscp ef vport 7"
	call shared "to $B4 proto tcp $(ports 5)" 'rate 24kbit' 'style se'
	end_start wild.b b receive to $B4 dport 6 style wf
	must poll says wild.b .
	end_start wild a send to $B4 sport 10000 dport 6 rate 24kbit
	call_wait ipsec dscp generic shared wild
	records_stop
	cases <<-EOF
		an IPsec flow, by its SPI | a/in dst=$B4 proto=50 sport=1 dport=2 $(rides four)
		| a/in dst=$B4 proto=50 sport=1 dport=3 $ROUTED
		an aggregate, by its DSCP | a/in dst=$B4 dscp=af21 flows=3 $(rides four)
		| a/in dst=$B4 dscp=af31 $ROUTED
		a generic aggregate | a/in ip=6 dst=$B6 dscp=ef flows=3 $(rides four)
		| a/in ip=6 dst=$B6 dscp=af21 $ROUTED
		the shared explicit style | a/in dst=$B4 proto=tcp dport=5 $(rides four)
		| a/in dst=$B4 dport=5 $ROUTED
		the wildcard style | a/in dst=$B4 dport=6 $(rides four)
	EOF
	hang_up
	check "tears leave nothing on any router" poll no_reservations r1 r2
}

test_links()
{
	ns_mplsds r1 te set dev eth1 bandwidth 20kbit
	call first "to $B4 $(ports 7)"
	check_refused "the plain router admits by its link" first.b "refused by ($ID.1|198.18.[01].1)"
	ns_mplsds r1 te del dev eth1
	ns_mplsds r4 te set dev out bandwidth 20kbit
	call last "to $B4 $(ports 8)"
	check_refused "and so does the Deaggregator" last.b "refused by ($ID.4|198.18.99.1)"
	ns_mplsds r4 te del dev out
	hang_up
	eventually "neither keeps the tunnel's bandwidth" '^0$' aggregate_get r2 four reserved
}

test_proxy()
{
	ns_mplsds r2 aggregate set tunnel four proxy
	END_OPTION=-j end_start alone a send to $B4 sport 10000 dport 9 rate 24kbit
	check_says "a proxy answers for a receiver without RSVP" alone '"reserved"'
	check_equal "reserve -j prints an object for each change" \
		"$(jq -sc 'map([.state, .rate])' "$TMP/alone")" '[["waiting",null],["reserved",3000]]'
	cases <<<"the flow rides the tunnel | a/in dst=$B4 dport=9 $(rides four)"
	check_equal "and the Path goes no further" \
		"$(ask r4 -j reservation show | jq -c 'map(select(.port == 9))')" '[]'

	ns_mplsds r2 aggregate set tunnel four proxy both
	end_start back a receive from $B4 dport 11
	must poll says back .
	end_start forth a send to $B4 sport 11 dport 12 rate 24kbit
	check_says "proxy both reserves the way back too" back '^reserved 24Kbit'
	hang_up
}

# The routes of these tunnels take the messages between their ends, and the egress pops the label.
test_messages_in_tunnels()
{
	local packets

	ns_mplsds r4 router set null none
	ns_mplsds r2 <<-EOF
		aggregate set tunnel four no-proxy
		tunnel add control to $ID.4 route $ID.4 route $ID6:4
	EOF
	label_wait r2 control
	call inside4 "to $B4 $(ports 13)"
	call inside6 "to $B6 $(ports 13)" 'rate 24kbit priority 100' 'priority 100'
	check_says "a Path may itself ride a tunnel to the Deaggregator" inside4.b ^reserved
	check_says "in IPv6 too" inside6.b ^reserved
	lsp_counters r3 "${LABEL[control]}" | read -r packets _
	check "as these did" test "$packets" -ge 4
	hang_up
}

test_no_route()
{
	ns_ip r4 address add $ID6:44/128 dev lo
	ns_mplsds r2 tunnel add unrouted to $ID6:44 path 2001:db8:2::2,2001:db8:3::2,$ID6:44
	eventually "an explicit IPv6 path needs no route to its egress" ' state up' \
		ask r2 tunnel show unrouted
}

test_objects()
{
	local line='aggregate add tunnel four service guaranteed prefix 198.19.0.0/16 priority 1 2'

	line+=' proxy both resize 1Mbit 2Mbit interval 5'
	ns_mplsds r2 <<<$'aggregate del tunnel four\n'"$line"
	check_equal "save prints an aggregate as it was added" "$(ask r2 save | grep 'tunnel four')" "$line"
	outcome "a second for one tunnel is refused" 2 '' '*"four" exists already*' \
		ask r2 aggregate add tunnel four
	outcome "one without its tunnel is warned of" 0 '' '*warning: there is no tunnel "five"*' \
		ask r2 aggregate add tunnel five
	ns_mplsds r2 reload
	check_equal "reload goes back to the file" \
		"$(ask r2 -j aggregate show | jq -c 'map([.tunnel, .proxy, .priority_max]) | sort')" \
		'[["four","off",99],["six","off",65535]]'
}

module_load
hosts_line 4
for name in r1 r2 r3 r4; do
	print_config $name >"$TMP/$name.conf"
done
echo "rsvp set dev in" >>"$TMP/r1.conf"
echo "rsvp set dev out" >>"$TMP/r4.conf"
beyond='prefix 198.18.99.0/24 prefix 2001:db8:99::/64'
cat >>"$TMP/r2.conf" <<-EOF
	router set id6 $ID6:2
	tunnel add four to $ID.4 l-lsp ef bandwidth 1mbit
	tunnel add six to $ID6:4 l-lsp ef bandwidth 1mbit path 2001:db8:2::2,$ID6:4/loose
	aggregate add tunnel four $beyond priority 0 99
	aggregate add tunnel six $beyond priority 100 65535
EOF
record r3 eth1 tunnels
for name in r4 r3 r1 r2; do
	daemon_spawn $name
done
for name in r4 r3 r1 r2; do
	daemon_wait $name
done
label_wait r2 four six
records_stop

test_families
test_tunnel_goes
test_kinds
test_links
test_proxy
test_messages_in_tunnels
test_no_route
test_objects
finish
