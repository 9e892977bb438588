#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A label that expires gets Time Exceeded with the stack as received (RFC 3032 section 2.3,
# RFC 4950). host/icmp.sh has Wireshark read the first few answers.
#
#	 h          r            h
#	eth0 ---- eth0 eth1 ---- eth1
#	               eth2 ---- eth2	edge, in the VRF red
#
# traceroute runs over the path in lib_chain.sh.

# shellcheck source=lib_chain.sh
. "$(dirname "$0")/lib_chain.sh"

readonly VIA="via 198.18.1.2 dev eth1"
readonly PER_SECOND=100

# expires NAME STACK [WORD...]: print the cases of a packet that is answered by the way it came.
expires()
{
	echo "$1 | h/eth0 mpls=$2 ip=4 ${*:3}" \
		"> h/eth0 type=11 code=0 src=198.18.0.1 ext=$2 > h/eth1 none"
	echo "$1 | h/eth0 mpls=$2 ip=6 ${*:3}" \
		"> h/eth0 type=3 code=0 src=2001:db8::1 ext=$2 > h/eth1 none"
}

# stray NAME STACK OUT: likewise from a source with no route, whose answer leaves under OUT.
stray()
{
	echo "$1 | h/eth0 mpls=$2 src=198.19.99.1 > h/eth1 mpls=$3 type=11 ext=$2 > h/eth0 none"
	echo "$1 | h/eth0 mpls=$2 ip=6 src=2001:db8:19:99::1" \
		"> h/eth1 mpls=$3 type=3 ext=$2 > h/eth0 none"
}

# unanswered NAME WORD...: print the cases of a packet that expires in silence, on either LSP.
unanswered()
{
	echo "$1 | h/eth0 mpls=100:0:1 ${*:2} > h none"
	echo "$1 | h/eth0 mpls=300:0:1 ${*:2} > h none"
}

require traceroute
require_modules vrf
module_load
router_setup 3
ns_mplsds r <<-EOF
	map set default $MAP
	dev set eth0 core
	dev set eth1 core
	dev set eth2 edge
	lsp add 1000 local nexthop $VIA as 290
EOF
ns_ip r <<-EOF
	link add red up type vrf table 10
	link set eth2 master red
	address flush dev eth2 scope global
	$(print_link_end eth2 2)
	route add unreachable default vrf red metric 9999
	route add unreachable ::/0 vrf red metric 9999
	$(print_routes_via 0 1)
	$(print_routes_via 0 2 vrf red)
	$(print_routes 7 encap mpls 1000 dev mplsds0)
EOF
ns_ip r -M <<-EOF
	route add 300 as 400 via inet 198.18.1.2
	route add 301 via inet 198.18.1.2
	route add 302 dev lo
EOF
ns_mplsds r <<-EOF
	lsp add 100 nexthop $VIA as 200
	lsp add 101 nexthop $VIA
	lsp add 102 pop
	lsp add 103 pop $VIA
	lsp add 104 pop vrf red
	lsp add 105 l-lsp af1 nexthop $VIA as 205 push 206
	lsp add 106 ttl pipe pop
EOF
links_wait r h

# Fewer than $PER_SECOND packets are answered before the test of that limit.
{
	expires "a swap" 100:5:1
	expires "a stack of three, over a long packet" 100:5:1,1048575:2:200,17:7:3 len=1400
} | cases -w "${MPLSDS_OUT:-$TMP}/icmp.pcap"
check_equal "each is counted" "$(counters r)" "ttl_expired=4 icmp_sent=4"

deepest=100:1:1
for ((n = 1; n < 32; n++)); do
	deepest+=,$((500 + n)):$((n % 8)):$n
done
{
	expires "a label that arrives with TTL 0" 100:5:0
	expires "a penultimate hop" 101:4:1
	expires "a pop" 102:3:1
	expires "a pop to a neighbour" 103:2:1
	expires "an L-LSP that enters a tunnel" 105:2:1
	expires "a pop with Pipe TTL, over IP that expires" 106:1:9 ttl=1
	expires "popped labels are quoted too" 102:6:1,100:5:77
	expires "the deepest stack" $deepest
	expires "a kernel swap" 300:5:1
	expires "a kernel penultimate hop" 301:4:1
	expires "a kernel pop" 302:3:1
	expires "a kernel swap under a pop" 102:6:1,300:5:77
	expires "an echo request" 100:5:1 proto=icmp
	expires "a first fragment" 100:5:1 mf=1 len=1280

	stray "with no route back, the answer goes along the LSP" 100:5:1 200:5:254
	stray "and keeps a VPN label" 100:5:1,777:2:1 200:5:254,777:2
	stray "and enters the LSP's tunnel" 105:2:1 206:2,205:2
	stray "and goes along a kernel LSP" 300:5:1 400:5:254
	stray "and past a penultimate hop" 101:4:1,777:2:1 777:2

	unanswered "no answer to an ICMP error" type=3
	unanswered "" type=4
	unanswered "" type=5
	unanswered "" type=11
	unanswered "" type=12
	for type in 1 2 3 4 127; do
		unanswered "no answer to an ICMPv6 error" ip=6 type=$type
	done
	unanswered "nor to one behind an extension header" ip=6 type=1 mf=1
	unanswered "no answer to a later fragment" ip=both frag=1480
	for addr in 224.0.0.5 255.255.255.255 ff02::5; do
		unanswered "no answer about a destination that is not unicast" dst=$addr
	done
	for addr in 0.0.0.0 127.0.0.1 224.0.0.5 255.255.255.255 198.18.0.255; do
		unanswered "no answer to a source that is not unicast" src=$addr
	done
	for addr in :: ::1 ff02::5; do
		unanswered "" ip=6 src=$addr
	done
	unanswered "no answer about what is not IP" raw=00000000020000000002020000000001
} | cases

cases <<-EOF
	explicit null | h/eth0 mpls=0:5:1 > h/eth0 type=11 ext=0:5:1 > h/eth1 none
	| h/eth0 mpls=2:5:1 ip=6 > h/eth0 type=3 ext=2:5:1 > h/eth1 none
	TTL 2 is forwarded | h/eth0 mpls=100:5:2 ip=both > h/eth1 mpls=200:5:1 > h/eth0 none
	| h/eth0 mpls=300:5:2 ip=both > h/eth1 mpls=400:5:1 > h/eth0 none
	TTL 1 reaches this router | h/eth0 mpls=102:5:1 dst=198.18.1.1 > r/socket > h none
	| h/eth0 mpls=102:5:1 dst=2001:db8:1::1 > r/socket > h none
	an edge device does not answer | h/eth2 mpls=300:5:1 ip=both > h none
	the route back may be an LSP | h/eth0 mpls=100:5:1 src=198.19.7.1 \
		> h/eth1 mpls=290:6 type=11 ext=100:5:1 > h/eth0 none
	| h/eth0 mpls=100:5:1 ip=6 src=2001:db8:19:7::1 \
		> h/eth1 mpls=290:6 type=3 ext=100:5:1 > h/eth0 none
	a pop into a VRF is answered there | h/eth0 mpls=104:5:1 src=198.18.2.2 \
		> h/eth2 type=11 src=198.18.2.1 ext=104:5:1 > h/eth0 none
	| h/eth0 mpls=104:5:1 ip=6 src=2001:db8:2::2 \
		> h/eth2 type=3 src=2001:db8:2::1 ext=104:5:1 > h/eth0 none
	and never by the main table | h/eth0 mpls=104:5:1 ip=both > h none
EOF

answers()
{
	echo "$(counter r icmp_sent) $(counter r icmp_limited)"
}

answers | read -r sent limited
started=$SECONDS
cases <<-EOF
	a flood gets answers | h/eth0 mpls=100:5:1 count=1000 log=$TMP/log \
		> h/eth0 type=11 ext=100:5:1 count=0- > h/eth1 none
EOF
# The flood may take any time, and each second that it touches has its own allowance.
allowed=$(((SECONDS - started + 2) * PER_SECOND))
mapfile -t seen <"$TMP/log"
check "but only $PER_SECOND a second" test ${#seen[@]} -gt 0 -a ${#seen[@]} -le $allowed
check_equal "and the rest are counted" "$(answers)" \
	"$((sent + ${#seen[@]})) $((limited + 1000 - ${#seen[@]}))"

is_answered()
{
	pkt -p "$NS" <<<"one | h/eth0 mpls=100:5:1 log=$TMP/log > h/eth0 type=11 ext=* count=0-1" &&
		[[ -s $TMP/log ]]
}
check "answers come again after the flood" poll is_answered

chain_setup
for name in pe1 pe2 b; do
	ns_sysctl $name net.ipv4.icmp_ratelimit=0 net.ipv6.icmp.ratelimit=0
done

# trace NAME NET HOP...: what traceroute shows after pe1. A HOP is a link and any label received.
trace()
{
	local pattern='^[0-9]+ +([^ ]+( <.*>)?)'
	local version hop line got wanted

	for version in 4 6; do
		got=() wanted=()
		for hop in "${@:3}"; do
			line=198.18.${hop%:*}.2
			((version == 4)) || line=2001:db8:${hop%:*}::2
			[[ $hop != *:* ]] || line+=" <MPLS:L=${hop#*:},E=5,S=1,T=1>"
			wanted+=("$line")
		done
		far_address $version "$2"
		ns_exec a traceroute -n -e -t 184 -f 2 -m 6 -q 1 -N 1 -w 10 "$address" |
			while read -r line; do
				[[ ! $line =~ $pattern ]] || got+=("${BASH_REMATCH[1]}")
			done
		check_equal "traceroute -$version: $1" "${got[*]}" "${wanted[*]} $address"
	done
}

trace "the module's LSP" 1 1:101 2:201
trace "with penultimate hop popping" 2 1:102 2
# The kernel counts its pop through lo as a hop of its own.
trace "the kernel's LSP" 4 1:104 2:204 2
trace "with its penultimate hop popping" 5 1:105 2

finish
