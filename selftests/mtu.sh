#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A packet that is too big for its next hop is answered or fragmented (RFC 3032 section 3).
# host/icmp.sh has Wireshark read the first few outcomes.
#
#	 h          r            h
#	eth0 ---- eth0 eth1 ---- eth1	MTU 1,400 at r alone, so h would see a longer packet
#	               eth2 ---- eth2	edge, in the VRF red
#
# Path MTU discovery runs over the path in lib_chain.sh.

# shellcheck source=lib_chain.sh
. "$(dirname "$0")/lib_chain.sh"

readonly VIA="via 198.18.1.2 dev eth1"

# limit NAME PLACE WORDS OUT MTU: print the cases of a path that takes MTU bytes of IP and no more.
limit()
{
	local len

	echo "$1 | $2 $3 ip=both df=1 len=$5 > h/eth1 $4 > $2 none"
	for len in $(($5 + 1)) 1468; do
		echo "| $2 $3 ip=4 df=1 len=$len > $2 type=3 code=4 mtu=$5 > h/eth1 none"
		echo "| $2 $3 ip=6 len=$len > $2 type=2 code=0 mtu=$5 > h/eth1 none"
	done
}

# splits NAME SEND OUT MTU [COUNT]: print the case of 1,468 bytes of IPv4 without DF on that path.
splits()
{
	local first=$((($4 - 20) / 8 * 8))

	echo "$1 | $2 len=1468 > h/eth1 $3 mf=1 len=$((20 + first)) count=${5:-1}" \
		"> h/eth1 $3 frag=$first len=$((1468 - first)) count=${5:-1} > h/eth0 none"
}

require ethtool tcpdump
require_modules vrf
module_load
router_setup 3
must ns_exec r ethtool -K eth1 tx off >/dev/null
ns_mplsds r <<-EOF
	map set default $MAP
	dev set eth0 core
	dev set eth1 core
	dev set eth2 edge
	lsp add 100 nexthop $VIA as 200
	lsp add 101 nexthop $VIA as 201 l-lsp af1 push 301
	lsp add 102 model uniform nexthop $VIA
	lsp add 103 pop $VIA
	lsp add 104 pop
	lsp add 1000 local nexthop $VIA as 200
	lsp add 1001 local nexthop $VIA as 201 push 301
EOF
ns_ip r <<-EOF
	link set eth1 mtu 1400
	link add red up type vrf table 10
	link set eth2 master red
	address flush dev eth2 scope global
	$(print_link_end eth2 2)
	$(print_routes 1 encap mpls 1000 dev mplsds0)
	$(print_routes 2 encap mpls 1001 dev mplsds0)
	$(print_routes 3 encap mpls 1000/500 dev mplsds0 vrf red)
	$(print_routes_via 4 1 encap mpls 400)
	$(print_routes 5 encap mpls 1000 dev mplsds0)
	$(print_routes 6 encap mpls 1000/500 dev mplsds0 vrf red)
EOF
ns_ip r -M route add 300 as 400 via inet 198.18.1.2
links_wait r h

{
	splits "a swap fragments" "h/eth0 mpls=100:5 dscp=af11" mpls=200:5:63 1396
	echo "with DF it answers | h/eth0 mpls=100:5 df=1 len=1468 > h/eth0 type=3 code=4 mtu=1396"
	echo "and so for IPv6 | h/eth0 mpls=100:5 ip=6 len=1468 > h/eth0 type=2 code=0 mtu=1396"
} | cases -w "${MPLSDS_OUT:-$TMP}/mtu.pcap"
check_equal "each is counted" "$(counters r)" "too_big=2 fragmented=1 icmp_sent=2"

{
	limit "the limit of a swap" h/eth0 mpls=100:5 mpls=200:5 1396
	limit "of a swap over another label" h/eth0 mpls=100:5,77:3 mpls=200:5,77:3 1392
	limit "of a swap and push" h/eth0 mpls=101:1 mpls=301:1,201:1 1392
	limit "of a penultimate hop" h/eth0 mpls=102:0 "" 1400
	limit "of a pop to a neighbour" h/eth0 mpls=103:0 "" 1400
	limit "of a pop and a swap" h/eth0 mpls=104:5,100:5 mpls=200:5 1396
	limit "of a head end" h/eth0 "net=1 dscp=ef" mpls=200:5 1396
	limit "of a head end that enters a tunnel" h/eth0 "net=2 dscp=ef" mpls=301:5,201:5 1392
	limit "of a kernel push" h/eth0 "net=4 dscp=ef" mpls=400:5 1396

	splits "fragments keep a deeper label" "h/eth0 mpls=100:5,77:3:9" mpls=200:5,77:3:9 1392
	splits "fragments enter a tunnel" "h/eth0 mpls=101:2" mpls=301:2,201:2 1392
	splits "fragments take a Uniform pop's class" "h/eth0 mpls=102:5:9" "dscp=ef ttl=8" 1400
	splits "a pop to a neighbour fragments" "h/eth0 mpls=103:5" "" 1400
	splits "a head end fragments" "h/eth0 net=1 dscp=ef" "mpls=200:5:63 ttl=63" 1396
	splits "a head end fragments in a VRF" "h/eth2 src=198.18.2.2 net=3 dscp=ef" \
		mpls=200:5,500:5 1392
	splits "a head end fragments its own packets" "r/socket net=1 dscp=ef" mpls=200:5 1396
	splits "and its own GSO packets" "r/socket net=1 dscp=ef gso=4" mpls=200:5 1396 4
	splits "a kernel push's fragments have the class" "h/eth0 net=4 dscp=ef" mpls=400:5 1396
} | cases

cases <<-EOF
	a first fragment is split | h/eth0 mpls=100:5 mf=1 len=1468 \
		> h/eth1 mpls=200:5 len=1396 > h/eth1 mpls=200:5 frag=1376 len=92
	a middle fragment is split | h/eth0 mpls=100:5 frag=1448 mf=1 len=1468 \
		> h/eth1 mpls=200:5 len=1396 > h/eth1 mpls=200:5 frag=2824 len=92
	a last fragment is split | h/eth0 mpls=100:5 frag=2896 len=1468 \
		> h/eth1 mpls=200:5 mf=1 len=1396 > h/eth1 mpls=200:5 frag=4272 len=92
	but not past the greatest offset | h/eth0 mpls=100:5 frag=65000 len=1468 > h none
	a head end answers in the VRF | h/eth2 src=198.18.2.2 net=3 df=1 len=1468 \
		> h/eth2 type=3 code=4 mtu=1392 src=198.18.2.1 > h/eth1 none
	| h/eth2 ip=6 src=2001:db8:2::2 net=3 len=1468 \
		> h/eth2 type=2 mtu=1392 src=2001:db8:2::1 > h/eth1 none
	with no route back, the answer goes along the LSP \
		| h/eth0 mpls=100:5 src=198.19.99.1 df=1 len=1468 \
		> h/eth1 mpls=200:5 type=3 code=4 mtu=1396 > h/eth0 none
	| h/eth0 mpls=100:5 ip=6 src=2001:db8:19:99::1 len=1468 \
		> h/eth1 mpls=200:5 type=2 mtu=1396 > h/eth0 none
	no answer to an ICMP error | h/eth0 mpls=100:5 type=11 df=1 len=1468 > h none
	| h/eth0 mpls=100:5 ip=6 type=3 len=1468 > h none
	no answer to a later fragment | h/eth0 mpls=100:5 ip=both frag=1448 df=1 len=1468 > h none
	what is not IP is dropped | h/eth0 mpls=100:5 poke=0:00 len=1468 > h none
	a kernel swap sends nothing too big | h/eth0 mpls=300:5 ip=both len=1397 > h/eth1 none
	GSO segments that fit are sent | r/socket net=1 ip=both dscp=ef df=1 len=1396 gso=4 \
		> h/eth1 mpls=200:5
	a sender's first packet is too big | r/socket net=5 ip=both df=1 len=1468 > h none
	so is a GSO packet in a VRF | r/socket vrf=red net=6 ip=both df=1 len=1468 gso=4 > h none
EOF

# learnt NAME NETNS NET MTU [WORD...]: the path MTU of both far addresses.
learnt()
{
	local version

	for version in 4 6; do
		far_address $version "$3"
		[[ $(ip -n "$NS$2" route get "$address" "${@:5}") =~ mtu\ [0-9]+ ]]
		check_equal "$1, IPv$version" "${BASH_REMATCH[0]-}" "mtu $4"
	done
}
learnt "the sender learns the MTU" r 5 1396
learnt "also in the VRF" r 6 1392 vrf red

# RFC 791 copies Router Alert into every fragment, and Record Route into the first alone. pkt cannot
# judge options, so it only sends and captures.
header=48b805bc000100004011d5b4c6120002c6130001
options=070704000000009404000000
udp=27104e20059c0000
must pkt -p "$NS" -w "${MPLSDS_OUT:-$TMP}/options.pcap" >/dev/null \
	<<<"capture | h/eth0 mpls=100:5 len=1468 poke=0:$header$options$udp > h/eth1 none"
tcpdump -nv -r - <"${MPLSDS_OUT:-$TMP}/options.pcap" 2>/dev/null | grep offset | mapfile -t pieces
check "the first fragment has every option" \
	prints 'offset 0, flags \[\+\].*length 1392, options \(RR .*RA,EOL\)\)' echo "${pieces[0]-}"
check "the second has those to be copied" \
	prints 'offset 1360, flags \[none\].*options \((NOP,)*RA(,EOL)?\)\)$' echo "${pieces[*]:1}"

chain_setup

# discovers NAME FROM NET MTU: TCP gets its data across, having learnt the path MTU.
discovers()
{
	check "$1" transfer "$NS" <<-EOF
		$2 b 198.19.$3.1 46 pmtu
		$2 b 2001:db8:19:$3::1 46 pmtu
	EOF
	learnt "by path MTU discovery" "${@:2}"
}

ns_ip pe1 link set eth1 mtu 1400
discovers "TCP crosses a head end with a small MTU" a 1 1396
discovers "TCP starts at that head end" pe1 1 1396
ns_ip p link set eth1 mtu 1340
discovers "TCP crosses a smaller one in transit too" a 3 1332
discovers "TCP from the head end does" pe1 3 1332
# Their route is the kernel's LSP, which would lose every full segment at p.
ns_mplsds pe1 <<-EOF
	flow add from 198.18.0.1 to 198.19.4.1 dscp ef lsp 1001
	flow add from 2001:db8::1 to 2001:db8:19:4::1 dscp ef lsp 1001
EOF
discovers "TCP in a flow does" a 4 1336
cases <<-EOF
	a GSO packet is fragmented twice and reassembled \
		| a/socket net=2 dscp=ef len=1468 gso=8 > b/socket
EOF

finish
