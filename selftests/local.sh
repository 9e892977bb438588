#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A packet for this router under explicit null or a pop loses no TTL and keeps its device, so that
# sessions which check for TTL 255 (RFC 5082) work. rp_filter is strict throughout.
#
#	 h          r             peer
#	eth0 ---- eth0  eth3 ---- eth0
#	eth1 ---- eth1 (vlan10)
#	eth2 ---- eth2 (in the VRF red)

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# arrives NAME STACK4 STACK6 IP_TTL TTL: print the cases of a packet for eth0's address.
arrives()
{
	echo "$1 | h/eth0 mpls=$2 ttl=$4 dst=198.18.0.1 > r/socket ttl=$5 iif=eth0"
	echo "| h/eth0 mpls=$3 ttl=$4 dst=2001:db8::1 > r/socket ttl=$5 iif=eth0"
}

require_modules vrf 8021q
module_load
router_setup 3
router_add peer
ns_ip r <<-EOF
	address add 198.19.255.1/32 dev lo
	address add 2001:db8:19:255::1/128 dev lo
	link add vlan10 link eth1 type vlan id 10
	$(print_link_end vlan10 10)
	link add red up type vrf table 10
	link set eth2 master red
	address flush dev eth2 scope global
	$(print_link_end eth2 2)
	$(print_veth eth3 peer eth0)
	$(print_link_end eth3 3)
	route add 198.19.255.2 encap mpls 0 via 198.18.3.2 src 198.19.255.1
	route add 2001:db8:19:255::2 encap mpls 2 via 2001:db8:3::2
EOF
ns_ip peer <<-EOF
	link set lo up
	address add 198.19.255.2/32 dev lo
	address add 2001:db8:19:255::2/128 dev lo
	$(print_link_end eth0 3 2)
	route add 198.19.255.1 encap mpls 0 via 198.18.3.1 src 198.19.255.2
	route add 2001:db8:19:255::1 encap mpls 2 via 2001:db8:3::1
EOF
ns_mplsds r <<-EOF
	map set default $MAP
	$(printf 'dev set %s core\n' eth0 vlan10 eth2 eth3)
	lsp add 100 pop
	lsp add 101 model uniform pop
	lsp add 102 ttl pipe pop
EOF
ns_mplsds peer dev set eth0 core
ns_sysctl r net.ipv4.conf.all.rp_filter=1
ns_sysctl peer net.ipv4.conf.all.rp_filter=1
links_wait r peer h

{
	arrives "explicit null" 0:6:255 2:6:255 255 255
	arrives "a pop" 100:6:255 100:6:255 255 255
	arrives "a pop over explicit null" 100:6:255,0:6:255 100:6:255,2:6:255 255 255
	arrives "explicit null over a pop" 0:6:255,100:6:255 2:6:255,100:6:255 255 255
	arrives "a label that has come far does not pass for near" 0:6:254 2:6:254 255 254
	arrives "with Pipe TTL, the packet keeps its own" 102:6:9 102:6:9 255 255
} | cases

cases <<-EOF
	for a loopback address | h/eth0 mpls=0:6:255 ttl=255 dst=198.19.255.1 \
		> r/socket ttl=255 iif=eth0
	| h/eth0 mpls=2:6:255 ttl=255 dst=2001:db8:19:255::1 > r/socket ttl=255 iif=eth0
	a Uniform pop gives its class | h/eth0 mpls=101:6:255 ttl=255 dst=198.18.0.1 \
		> r/socket ttl=255 dscp=cs6 iif=eth0
	| h/eth0 mpls=101:6:255 ttl=255 dst=2001:db8::1 > r/socket ttl=255 dscp=cs6 iif=eth0
	on a VLAN | h/eth1 vlan=10 mpls=0:6:255 ttl=255 src=198.18.10.2 dst=198.18.10.1 \
		> r/socket ttl=255 iif=vlan10
	| h/eth1 vlan=10 mpls=2:6:255 ttl=255 src=2001:db8:10::2 dst=2001:db8:10::1 \
		> r/socket ttl=255 iif=vlan10
	on a device in a VRF | h/eth2 mpls=0:6:255 ttl=255 src=198.18.2.2 dst=198.18.2.1 \
		> r/socket vrf=red ttl=255 iif=eth2
	| h/eth2 mpls=2:6:255 ttl=255 src=2001:db8:2::2 dst=2001:db8:2::1 \
		> r/socket vrf=red ttl=255 iif=eth2
	rp_filter still drops another link's source \
		| h/eth0 mpls=0:6:255 ttl=255 src=198.18.1.2 dst=198.18.0.1 > r/socket none
EOF

check "TCP sessions that check for TTL 255 work" transfer "$NS" <<-EOF
	peer r 198.19.255.1 48 gtsm r/eth3=0:0=any
	r peer 198.19.255.2 48 gtsm peer/eth0=0:6=any
	peer r 2001:db8:19:255::1 48 gtsm r/eth3=2:0=any
	r peer 2001:db8:19:255::2 48 gtsm peer/eth0=2:6=any
EOF

ns_sysctl r net.mpls.ip_ttl_propagate=0
arrives "explicit null without TTL propagation" 0:6:9 2:6:9 255 255 | cases

finish
