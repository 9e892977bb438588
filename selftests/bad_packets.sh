#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A bad packet is dropped, under its own counter and no other.
#
#	 h           r           h
#	eth0 ---- eth0 eth1 ---- eth1
#	               eth2 ---- eth2

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

via='via 198.18.1.2 dev eth1'

require_modules vrf
module_load
router_setup 3
ns_ip r link add red up type vrf table 10
ns_mplsds r <<-EOF
	map set default $MAP
	map set full 0:ef 1:af11 2:af12 3:af13 4:af21 5:af22 6:af23 7:cs6
	dev set eth0 core
	dev set eth1 core
	dev set eth2 core map full
	lsp add 100 nexthop $via as 200
	lsp add 101 nexthop $via
	lsp add 102 model uniform pop
	lsp add 103 pop $via
	lsp add 104 pop vrf red
	lsp add 105 nexthop $via as 200 l-lsp ef
	lsp add 106 nexthop $via for ef as 200
	lsp add 107 nexthop via 198.18.2.2 dev eth2 as 200 l-lsp ef nexthop $via as 200 l-lsp af1
EOF
{
	print_routes_via 0 1
	print_routes 1 encap mpls 999 dev mplsds0
	print_routes 2 dev mplsds0
	print_routes 3 encap mpls 105 dev mplsds0
	print_routes_via 4 2 encap mpls 200
	print_routes 5 encap mpls 102 dev mplsds0
} | ns_ip r
ns_ip r -M <<-EOF
	route add 110 as 200 via inet 198.18.1.2
	route add 111 as 200 via inet 198.18.2.2
EOF

# dropped COUNTER NAME SEND...: each SEND is one packet from h/eth0.
dropped()
{
	local send

	for send in "${@:3}"; do
		echo "$2 | h/eth0 $send > h/eth1 none > h/eth2 none"
	done | cases
	check_counters "$2: counted as $1" r "$1=$(($# - 2))"
}

printf -v more31 ',%s:1:9' {50..80}
open=0:64:0

dropped truncated "no whole entry" "mpls=100 cut="{0..3}
dropped truncated "the packet ends inside a deeper entry" "mpls="{100,102,110,0}",50 cut="{5,7}
dropped no_bottom "the packet ends before the bottom" \
	"mpls="{100,101,102,110,0}":$open cut=4" "mpls=100,50,51:$open cut=12"
dropped too_deep "33 entries" "mpls="{100,102,110}"$more31,81"
dropped reserved_label "a reserved label on top" "mpls="{1,{3..15}}
dropped reserved_label "a reserved label that a pop exposes" "mpls="{0,102}",3"

for label in 101 102 103 104; do
	dropped bad_payload "label $label over no sound IP header" \
		"mpls=$label "{cut=4,cut=23,"ip=6 cut=43",poke=0:{05,55,44,4f" len=40"}}
done
dropped bad_payload "an IP packet that claims more than there is" \
	"mpls="{101,102}" "{poke=2:0100,"ip=6 poke=4:0100"}
dropped bad_payload "explicit null over the other IP version" "mpls=0 ip=6" "mpls=2 ip=4"

dropped ttl_expired "TTL 1 or 0" "mpls="{100,101,103,110}":0:"{1,0}" ip="{4,6}

dropped no_lsp "the head end has no such label" "net=1 ip="{4,6}
dropped no_lsp "the head end gets no label" "net=2 ip="{4,6}
dropped no_lsp "the head end gets a label without a next hop" "net=5"

dropped no_class "no next hop carries the class" "mpls="{105,106}":"{0,1} "net=3 dscp=af11"
dropped no_class "a kernel LSP whose map is full and has no DF" "mpls=111:0" "net=4"

cases <<-EOF
	32 entries are switched | h/eth0 mpls=100:5$more31 > h/eth1 mpls=200:5$more31
	| h/eth0 mpls=110:5$more31 > h/eth1 mpls=200:5$more31
	a swap carries any payload | h/eth0 mpls=100:5 raw=00000000deadbeef > h/eth1 mpls=200:5
	| h/eth0 mpls=110:5 raw=00000000deadbeef > h/eth1 mpls=200:5
	| h/eth0 mpls=101:5,50:1 raw=00000000deadbeef > h/eth1 mpls=50:1
	and reserved labels below the top | h/eth0 mpls=100:5,7,50,13 > h/eth1 mpls=200:5,7,50,13
	a frame for another host is not switched | h/eth0 mpls=100 dmac=02:00:00:00:00:99 > h none
	nor is a broadcast | h/eth0 mpls=100 dmac=ff:ff:ff:ff:ff:ff > h none
	nor multicast MPLS | h/eth0 mpls=100 ethertype=0x8848 > h none
	a short IP packet is left to the kernel | h/eth0 cut=1 > h none
	| h/eth0 ip=6 cut=1 > h none
EOF
check_counters "none of those is counted" r

ns_ip r link set eth2 down
dropped link_down "the only next hop for the class is down" "mpls=107:5"
dropped no_class "which does not explain another class" "mpls=107:0"

cases <<-EOF
	a Uniform pop does not mend a bad checksum | h/eth0 mpls=102:5 poke=10:dead > h none
	good packets still pass | h/eth0 mpls=107:1 > h/eth1 mpls=200:1
EOF

finish
