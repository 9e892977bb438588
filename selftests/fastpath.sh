#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The module's shortcuts bypass nothing. Whatever the user attaches to a device sees the packets of
# the module's own LSPs, and a change to the neighbour or the device holds from the next packet on.
#
#	 h           r           h
#	eth0 ---- eth0 eth1 ---- eth1

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

require nft tcpdump
require_modules nf_tables sch_ingress sch_netem cls_flower act_gact
module_load
router_setup 2
ns_mplsds r <<-EOF
	map set default $MAP
	dev set eth0 core
	dev set eth1 core
	lsp add 100 nexthop via 198.18.1.2 dev eth1 as 200
	lsp add 101 nexthop via 2001:db8:1::2 dev eth1 as 200
	lsp add 1000 local nexthop via 198.18.1.2 dev eth1 as 200
EOF
print_routes 0 encap mpls 1000 dev mplsds0 | ns_ip r

# every_way NAME EXP WANT: three packets by each LSP. The first makes a neighbour's header ready.
every_way()
{
	local send

	for send in "mpls=100:$2" "mpls=101:$2" "dscp=${MAP_PHBS[$2]}"; do
		echo "$1 | h/eth0 count=3 $send > h/eth1 $3"
	done
}

# only_ef_is_dropped NAME
only_ef_is_dropped()
{
	{
		every_way "$1" 1 mpls=200:1
		every_way "$1" 5 none
	} | cases
}

# nft_chain HOOK DEV RULE...: replace the rules.
nft_chain()
{
	must ns_exec r nft "flush ruleset; table netdev test { chain test {
		type filter hook $1 device $2 priority 0; $(printf '%s;' "${@:3}") }; }"
}

# print_neighbours COMMAND [WORD...]
print_neighbours()
{
	printf "neighbour $1 %s dev eth1 ${*:2}\n" 198.18.1.2 2001:db8:1::2
}

every_way "with nothing attached" 5 "mpls=200:5 dmac=$MAC2" | cases

# After 14 bytes of Ethernet header come the label, EXP and the bottom-of-stack bit.
nft_chain ingress eth0 'meta protocol 0x8847 @ll,128,8 & 0x0f == 0x0b drop' 'ip dscp ef drop'
only_ef_is_dropped "nftables ingress rules come first"
nft_chain egress eth1 'meta priority 3270:16 @ll,112,24 0x000c8b drop'
only_ef_is_dropped "nftables egress rules see the new label and the class"
must ns_exec r nft flush ruleset

ns_tc r <<-EOF
	qdisc add dev eth0 clsact
	filter add dev eth0 ingress protocol mpls_uc flower mpls_tc 5 action drop
	filter add dev eth0 ingress protocol ip flower ip_tos 0xb8 action drop
EOF
only_ef_is_dropped "tc ingress filters come first"
ns_tc r <<-EOF
	qdisc del dev eth0 clsact
	qdisc add dev eth1 clsact
	filter add dev eth1 egress protocol mpls_uc flower mpls_label 200 mpls_tc 5 action drop
EOF
only_ef_is_dropped "tc egress filters see the new label"

ns_tc r <<-EOF
	qdisc del dev eth1 clsact
	qdisc add dev eth1 root netem loss 100%
EOF
every_way "the qdisc gets every packet" 5 none | cases
ns_tc r <<-EOF
	qdisc del dev eth1 root
	qdisc add dev mplsds0 root netem loss 100%
EOF
cases <<<"so does one on the head end | h/eth0 count=3 > h/eth1 none"
ns_tc r qdisc del dev mplsds0 root

spawn r timeout 120 tcpdump -c 9 --immediate-mode -s 128 -nti eth1 mpls \
	>"$TMP/capture" 2>"$TMP/log"
capture=$!
must poll grep -q listening "$TMP/log"
every_way "packets pass a capture" 5 mpls=200:5 | cases
reap $capture
check_equal "which has them all" "$(grep -cE 'label 200, (tc|exp) 5' "$TMP/capture")" 9

mac=02:00:00:00:00:99
print_neighbours replace lladdr $mac | ns_ip r
every_way "a neighbour's new address is used at once" 5 "mpls=200:5 dmac=$mac" | cases

print_neighbours del | ns_ip r
every_way "nothing is sent to a deleted neighbour" 5 none | cases

# This also gets rid of the packets that wait for an answer.
{
	print_neighbours del
	print_neighbours add lladdr "$MAC2"
} | ns_ip r
every_way "one that is back is used again" 5 "mpls=200:5 dmac=$MAC2" | cases

# The kernel forgets the neighbours of a device whose address changes.
{
	echo "link set eth1 address $mac"
	print_neighbours replace lladdr "$MAC2"
} | ns_ip r
ns_tc h <<-EOF
	qdisc add dev eth1 clsact
	filter add dev eth1 ingress protocol mpls_uc flower src_mac $mac action pass
EOF
every_way "packets go on after the device's address changes" 5 mpls=200:5 | cases
check "and have the new one" prints 'Sent [0-9]+ bytes 9 pkt' \
	tc -n "$NS"h -s filter show dev eth1 ingress

ns_ip r link set eth1 mtu 1400
cases <<-EOF
	a new MTU holds at once | h/eth0 mpls=100:5 len=1396 df=1 count=3 > h/eth1 mpls=200:5
	| h/eth0 mpls=100:5 len=1397 df=1 > h/eth1 none
EOF
check_counters "and the module dropped nothing else" r too_big=1

finish
