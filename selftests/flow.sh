#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A flow leaves its route for an LSP, with a class and a rate. All other traffic goes as before.
#
#	 h          r            h
#	eth0 ---- eth0 eth1 ---- eth1	the routes: net 0 plain, 1 by mplsds0, 2 by a kernel push
#	               eth2 ---- eth2	the flows' LSPs, with MTU 1,400
#	               eth3 ---- eth3	in the VRF red

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

readonly VIA="via 198.18.2.2 dev eth2"
readonly ROUTED="> h/eth1 > h/eth2 none"
readonly OTHER4="src=198.18.0.3" OTHER6="ip=6 src=2001:db8::3"

# both VERB NET WORDS: print a command for each family. @S is pkt's source.
both()
{
	echo "flow $1 to 198.19.$2.1 ${3//@S/198.18.0.2}"
	echo "flow $1 to 2001:db8:19:$2::1 ${3//@S/2001:db8::2}"
}

# into LABEL:EXP [WORD...]: print the end of a case.
into()
{
	echo "> h/eth2 mpls=$* > h/eth1 none"
}

# packet4 PROTOCOL HEX, packet6 NEXT_HEADER HEX: print the words to send this payload. pkt would
# want it back with the same TTL, so "captured" is to judge it.
packet4() { echo "proto=$1 poke=20:$2"; }
packet6() { echo "ip=6 proto=$1 poke=40:$2"; }

# captured NAME LABEL SEND...: each of these leaves under the label, or with "" under none.
captured()
{
	local send labels

	for send in "${@:3}"; do
		echo "capture | h/eth0 $send > h/eth1 none > h/eth2 none"
	done >"$TMP/sends"
	# A result ends early once it has failed a few times, so each gets a name of its own.
	nl -w1 -s '' "$TMP/sends" | must pkt -p "$NS" -w "$TMP/pcap" >/dev/null
	labels=$(tcpdump -nqtr - <"$TMP/pcap" 2>/dev/null |
		sed -nE 's/^MPLS \(label ([0-9]+).*/[\1]/p; s/^IP.*/[]/p')
	check_equal "$1" "$labels" "$(for send in "${@:3}"; do echo "[$2]"; done)"
}

test_ports()
{
	local net

	for net in 0 1 2; do
		both add $net "from @S proto udp sport 10000 dport 5004 lsp 1000 phb ef"
	done | ns_mplsds r
	cases <<-EOF
		a flow leaves a plain route, and has counted one hop \
			| h/eth0 ip=both dport=5004 $(into 200:5:63 ttl=63)
		or a route into mplsds0 | h/eth0 ip=both net=1 dport=5004 $(into 200:5:63 ttl=63)
		or a kernel push | h/eth0 ip=both net=2 dport=5004 $(into 200:5:63 ttl=63)
		another port goes as before | h/eth0 ip=both dport=5005 dscp=af11 $ROUTED
		| h/eth0 ip=both net=1 dport=5005 dscp=af11 > h/eth1 mpls=300:1 > h/eth2 none
		| h/eth0 ip=both net=2 dport=5005 dscp=af11 > h/eth1 mpls=400:1 > h/eth2 none
		as does another source port | h/eth0 ip=both sport=10001 dport=5004 $ROUTED
		another source | h/eth0 $OTHER4 dport=5004 $ROUTED
		| h/eth0 $OTHER6 dport=5004 $ROUTED
		another destination | h/eth0 dst=198.19.0.2 dport=5004 $ROUTED
		| h/eth0 ip=6 dst=2001:db8:19::2 dport=5004 $ROUTED
		another protocol | h/eth0 ip=both proto=tcp dport=5004 $ROUTED
		and a fragment, even the first | h/eth0 ip=both dport=5004 mf=1 len=96 $ROUTED
		the flow's PHB overrides the DSCP, and leaves it \
			| h/eth0 ip=both dport=5004 dscp=af41 $(into 200:5 dscp=af41)
		TTL 1 expires as IP | h/eth0 dport=5004 ttl=1 > h/eth0 type=11 > h/eth2 none
	EOF
	check_equal "the flow counts bytes of IP" \
		"$(json_get "$(ask -j -s flow show)" bytes '"to":"198.19.1.1"')" 60
	check_equal "and the LSP has them, as from a route" "$(lsp_counters r 1000)" "8 592 0"

	{
		both add 0 "proto udp dport 5004 lsp 1001"
		both add 0 "from @S proto 1 lsp 1001 phb cs6"
	} | ns_mplsds r
	cases <<-EOF
		a flow may be from any source | h/eth0 $OTHER4 sport=7 dport=5004 $(into 201:0)
		| h/eth0 $OTHER6 sport=7 dport=5004 $(into 201:0)
		one with the source comes first | h/eth0 ip=both dport=5004 $(into 200:5)
		a protocol may have no ports | h/eth0 proto=icmp $(into 201:6)
		and then its fragments match | h/eth0 proto=icmp frag=96 $(into 201:6)
		$(each_class "a flow may keep its PHB" \
			"h/eth0 ip=both sport=7 dport=5004 dscp=@P $(into 201:@E)")
		which may come from the device's table \
			| h/eth0 ip=both sport=7 dport=5004 dscp=7 $(into 201:4)
	EOF
}

test_headers()
{
	local udp=2710138c00200000 options=00010400000000

	captured "IPv6 extension headers are passed over" 200 \
		"$(packet6 0 "11$options$udp")" "$(packet6 60 "2b${options}1100fd0000000000$udp")"
	captured "but not past the end" "" "$(packet6 60 "3cff${options:2}$udp")"
	captured "half a pair of ports is none" "" "ip=6 dport=5004 poke=4:0002"

	{
		both add 0 "from @S proto esp spi 0x80000001 lsp 1000"
		both add 0 "from @S proto ah spi 0x1002 lsp 1000"
		both add 0 "proto esp spi 0x1003 lsp 1001"
	} | ns_mplsds r
	captured "ESP and AH go by their SPI" 200 "$(packet4 50 80000001)" \
		"$(packet6 50 80000001)" "$(packet4 51 1104000000001002)" \
		"$(packet6 51 1104000000001002)" "$(packet6 60 "32${options}80000001")"
	captured "also from any source" 201 "$(packet4 50 00001003) $OTHER4" \
		"$(packet6 50 00001003) ${OTHER6#* }"
	captured "another SPI, protocol or source goes as before" "" "$(packet4 50 80000002)" \
		"$(packet6 50 00001002)" "$(packet4 50 80000001) $OTHER4" \
		"$(packet6 51 "1100000000001001$udp")"
	both add 0 "proto esp lsp 1002" | ns_mplsds r
	captured "a flow without an SPI takes the rest" 202 "$(packet4 50 80000002)" \
		"$(packet6 50 80000002)" "$(packet6 44 320000010000000180000001)"
}

test_aggregates()
{
	{
		both add 0 "from @S dscp af12 lsp 1002"
		both add 0 "from @S dscp ef lsp 1002 phb af41"
	} | ns_mplsds r
	cases <<-EOF
		an aggregate goes by its DSCP | h/eth0 ip=both dscp=ef ecn=1 $(into 202:4)
		an AF class has all three | h/eth0 ip=both dscp=af11 $(into 202:1)
		| h/eth0 ip=both dscp=af12 proto=tcp $(into 202:2)
		| h/eth0 ip=both dscp=af13 $(into 202:3)
		it has fragments too | h/eth0 ip=both dscp=ef mf=1 len=96 $(into 202:4)
		| h/eth0 ip=both dscp=ef frag=96 $(into 202:4)
		ports come before it | h/eth0 ip=both dscp=af11 dport=5004 $(into 200:5)
		another DSCP goes as before | h/eth0 ip=both dscp=af21 $ROUTED
		| h/eth0 ip=both dscp=11 $ROUTED
		and another source | h/eth0 $OTHER4 dscp=ef $ROUTED
	EOF
}

# At one byte a second, a bucket passes just what it held at first.
test_policing()
{
	local slow="lsp 1000 phb ef rate 8bit burst"

	ns_mplsds r <<-EOF
		$(both add 1 "proto udp dport 1 $slow 1000")
		flow add to 198.19.0.1 proto udp dport 2 $slow 900 bucket 9
		flow add to 198.19.0.1 proto udp dport 3 $slow 500 bucket 9
		flow add to 198.19.0.1 proto udp dport 4 $slow 500 bucket 10
		flow add to 198.19.0.1 proto udp dport 5 $slow 500
		flow add to 198.19.0.1 proto udp dport 6 lsp 1000 rate 80kbit burst 100
	EOF
	cases <<-EOF
		the excess follows its route, as best effort \
			| h/eth0 ip=both net=1 dport=1 dscp=ef ecn=1 len=200 count=8 \
			> h/eth2 mpls=200:5 count=5 > h/eth1 mpls=300:0 dscp=df count=3
		whatever DSCP it had | h/eth0 net=1 dport=1 dscp=45 len=200 \
			> h/eth1 mpls=300:0 dscp=df
		flows share a bucket, of the size given last \
			| h/eth0 dport=2 len=100 count=3 $(into 200:5)
		| h/eth0 dport=3 len=100 count=3 > h/eth2 mpls=200:5 count=2 > h/eth1 count=1
		another number is another bucket | h/eth0 dport=4 len=100 count=5 $(into 200:5)
		a GSO packet pays for all its segments \
			| r/socket dport=5 len=300 gso=2 $(into 200:5)
		| h/eth0 dport=5 len=100 $ROUTED
	EOF
	check_counters "the excess is counted" r flow_excess=9
	ns_mplsds r <<-EOF
		flow del to 198.19.0.1 proto udp dport 2
		flow replace to 198.19.0.1 proto udp dport 3 ${slow/1000/1001} 500 bucket 9
		flow replace to 198.19.0.1 proto udp dport 4 ${slow/1000/1001} 200
		flow replace to 198.19.0.1 proto udp dport 5 lsp 1001
	EOF
	cases <<-EOF
		a replacement keeps the tokens | h/eth0 dport=3 len=100 $ROUTED
		unless the bucket changes \
			| h/eth0 dport=4 len=100 count=3 > h/eth2 mpls=201:5 count=2 > h/eth1 count=1
		or goes | h/eth0 dport=5 len=1000 count=3 $(into 201:0)
		a deleted flow goes as before | h/eth0 dport=2 dscp=af41 $ROUTED
	EOF
	check "and it keeps the counters" \
		prints 'packets 2 bytes 200 excess_packets 2 excess_bytes 200' \
		ask -s flow show to 198.19.0.1 proto udp dport 3
	cases <<-EOF
		a bucket fills again | h/eth0 dport=6 len=100 count=10 rate=20 total=10 \
			> h/eth2 mpls=200:0 count=2- > h/eth1 count=0-
	EOF
	must ns_exec r nlreq check >/dev/null <<-EOF
		flow_add key{ dst4=198.19.0.1 protocol=17 dport=11 } label=1000 rate=1 burst=1000 empty
	EOF
	cases <<<"and can start empty | h/eth0 dport=11 len=100 $ROUTED"
}

test_sizes()
{
	local call="sport=7 dport=5004 dscp=ef"

	cases <<-EOF
		what fits the LSP is sent | h/eth0 ip=both $call df=1 len=1396 $(into 201:5)
		what does not is answered | h/eth0 $call df=1 len=1397 \
			> h/eth0 type=3 code=4 mtu=1396 > h/eth2 none
		| h/eth0 ip=6 $call len=1397 > h/eth0 type=2 mtu=1396 > h/eth2 none
		or fragmented | h/eth0 $call len=1468 \
			> h/eth2 mpls=201:5 mf=1 len=1396 > h/eth2 mpls=201:5 frag=1376 len=92
		the router's own packets follow the flow \
			| r/socket ip=both $call $(into 201:5:64 ttl=64)
		also with GSO | r/socket ip=both $call df=1 len=1396 gso=4 $(into 201:5)
		IPv6 that it must fragment itself follows the route | r/socket ip=6 $call len=1548 \
			> h/eth1 mf=1 len=1496 > h/eth1 frag=1448 len=108 > h/eth2 none
	EOF
	# Forwarding takes no notice of a path MTU that the router has learnt for itself.
	cases <<-EOF
		a learnt path MTU lets nothing past the flow | r/socket $call df=1 len=1450 > h/eth2 none
		| h/eth0 $call df=1 len=1450 > h/eth0 type=3 code=4 mtu=1396 > h/eth1 none
	EOF
	ns_sysctl r net.mpls.ip_ttl_propagate=0 net.mpls.default_ttl=99
	cases <<<"the TTL may be a pipe's | h/eth0 ip=both $call $(into 201:5:99 ttl=63)"
	ns_sysctl r net.mpls.ip_ttl_propagate=1
}

test_exceptions()
{
	local call="sport=7 dport=5004"

	ns_mplsds r <<-EOF
		flow add to 198.19.0.1 proto udp dport 7 lsp 1999 phb ef
		flow add to 198.19.0.1 proto udp dport 8 lsp 100 phb ef
		flow add to 198.18.1.1 proto udp dport 5004 lsp 1000
		$(both add 9 "proto udp dport 5004 lsp 1000")
	EOF
	cases <<-EOF
		without its LSP a flow goes as before | h/eth0 dport=7 dscp=af41 $ROUTED
		and it enters only a local one | h/eth0 dport=8 dscp=af41 $ROUTED
		it needs a route | h/eth0 ip=both net=9 $call > h/eth2 none
		what is for the router stays | r/socket dst=198.18.1.1 $call > r/socket > h/eth2 none
		a VRF has addresses of its own \
			| h/eth3 src=198.18.3.2 $call > h/eth1 mpls=300:0,500:0 > h/eth2 none
		| h/eth3 ip=6 src=2001:db8:3::2 $call > h/eth1 mpls=300:0,500:0 > h/eth2 none
		also for a socket | r/socket vrf=red ip=both $call \
			> h/eth1 mpls=300:0,500:0 > h/eth2 none
	EOF
	check_equal "a missing LSP is counted" "$(counter r flow_no_lsp)" 2
}

test_ipsec()
{
	local name="IPsec comes first, and its ESP may be a flow"

	if ! modprobe -qa esp4 xfrm_user; then
		skip "$name" "the kernel has no IPsec"
		return
	fi
	ns_ip r xfrm policy add dst 198.19.0.1 dir out tmpl src 198.18.1.1 dst 198.18.1.2 \
		proto esp mode tunnel
	ns_ip r xfrm state add src 198.18.1.1 dst 198.18.1.2 proto esp spi 0x1004 mode tunnel \
		enc cipher_null ''
	ns_mplsds r flow add to 198.18.1.2 proto esp spi 0x1004 lsp 1002
	captured "$name" 202 "sport=7 dport=5004"
	ns_ip r xfrm policy flush
}

# Of two hooks with one priority the later runs first, so both orders are tried.
test_netfilter()
{
	local call="ip=both sport=7 dport=5004"

	must ns_exec r nft -f - <<-EOF
		table inet t {
			chain forward {
				type filter hook forward priority 0
				udp sport 8 drop
				udp sport 9 ip dscp set af41
				iif eth1 ct state != established drop
			}
			chain last {
				type filter hook postrouting priority 2147483647
				udp sport 10 drop
			}
		}
	EOF
	cases <<-EOF
		a forward rule drops a flow's packet | h/eth0 ip=both sport=8 dport=5004 > h none
		or remarks it | h/eth0 sport=9 dport=5004 $(into 201:4 dscp=af41)
		even the last postrouting rule sees it | h/eth0 ip=both sport=10 dport=5004 > h none
	EOF

	ns_mplsds r <<-EOF
		flush
		$SETTINGS
		$(both add 0 "proto udp dport 5004 lsp 1001")
	EOF
	cases <<-EOF
		a flush takes the flows | h/eth0 ip=both dscp=ef $ROUTED
		that rule sees it if it is older than the flows too \
			| h/eth0 ip=both sport=10 dport=5004 > h none
		and conntrack lets the answer in | h/eth0 $call $(into 201:0)
		| h/eth1 src=198.19.0.1 dst=198.18.0.2 sport=5004 dport=7 > h/eth0
		| h/eth1 ip=6 src=2001:db8:19::1 dst=2001:db8::2 sport=5004 dport=7 > h/eth0
	EOF
	must ns_exec r nft flush ruleset
}

test_tunnels()
{
	ns_ip r <<-EOF
		link add gre1 up type gre local 198.18.1.1 remote 198.19.0.1
		route add 198.19.7.0/24 dev gre1
	EOF
	ns_mplsds r <<-EOF
		lsp add 1003 local nexthop dev gre1 as 203
		flow add to 198.19.0.1 proto 47 lsp 1003
		flow add to 198.19.0.1 proto udp dport 9 lsp 1003
	EOF
	captured "an LSP over a tunnel that is its own flow makes no loop" "" dport=9
	ns_mplsds r flow replace to 198.19.0.1 proto 47 lsp 1002
	must pkt -p "$NS" -w "$TMP/pcap" >/dev/null \
		<<<"capture | r/socket net=7 len=500 gso=3 > h/eth2 none"
	check_equal "a tunnel's GSO packet enters a flow in sound segments" \
		"$(tcpdump -nvvtr - <"$TMP/pcap" 2>/dev/null | grep -c -e 'label 202' -e 'sum ok')" 6
	ns_ip r <<-EOF
		link set gre1 master red
		route add 198.19.7.0/24 dev gre1 vrf red
	EOF
	must pkt -p "$NS" -w "$TMP/pcap" >/dev/null \
		<<<"capture | h/eth3 src=198.18.3.2 net=7 > h/eth2 none"
	check "a tunnel in a VRF sends its packets outside it" \
		prints 'label 202' tcpdump -ntr - <"$TMP/pcap"
}

ask()
{
	mplsds -n "${NS}r" "$@"
}

readonly SETTINGS="map set default $MAP
dev set eth0 edge dscp 7:af41
dev set eth1 core
dev set eth2 core
lsp add 100 nexthop $VIA as 299
lsp add 900 local nexthop via 198.18.1.2 dev eth1 as 300
lsp add 1000 local nexthop $VIA as 200
lsp add 1001 local nexthop $VIA as 201
lsp add 1002 local nexthop $VIA as 202"

require ethtool nft nlreq tcpdump
require_modules vrf ip_gre nft_ct
module_load
router_setup 4
must ns_exec r ethtool -K eth2 tx off >/dev/null
ns_mplsds r <<<"$SETTINGS"
ns_ip r <<-EOF
	link set eth2 mtu 1400
	link add red up type vrf table 10
	link set eth3 master red
	address flush dev eth3 scope global
	$(print_link_end eth3 3)
	$(print_routes_via 0 1)
	$(print_routes 1 encap mpls 900 dev mplsds0)
	$(print_routes_via 2 1 encap mpls 400)
	$(print_routes 0 encap mpls 900/500 dev mplsds0 vrf red)
EOF
links_wait r h

test_ports
test_headers
test_aggregates
test_policing
test_sizes
test_exceptions
test_ipsec
test_netfilter
test_tunnels

finish
