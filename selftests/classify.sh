#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The PHB of an IP packet: by its DSCP, by a device's table, and after a remark.
#
#	 h               r                 h
#	eth0 ---- eth0           vlan10
#	eth2 ---- eth2 (table)     eth1 ---- eth1

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

require nft
diffserv_setup
ns_mplsds r <<-EOF
	dev set eth2 edge dscp 5:ef 46:af12
	lsp add 1000 local nexthop $VIA as 200
	lsp add 1001 local nexthop $VIA as 201 l-lsp df nexthop $VIA as 202 l-lsp af3 \
		nexthop $VIA as 203 l-lsp cs2
EOF
{
	print_routes_via 1 10 encap mpls 200
	print_routes 2 encap mpls 1000 dev mplsds0
	print_routes 3 encap mpls 1001 dev mplsds0
} | ns_ip r

# The codepoints of RFC 2474, 2597, 3246, 5865 and 8622.
standard=({0..56..8} 10 12 14 18 20 22 26 28 30 34 36 38 46 44 1)
for dscp in {0..63}; do
	[[ " ${standard[*]} " != *" $dscp "* ]] || continue
	echo "a DSCP that names no PHB is DF, and stays | h/eth0 ip=both dscp=$dscp > ${QUEUED[df]}"
	echo "| h/eth0 ip=both dscp=$dscp net=1 > ${QUEUED[df]} mpls=200:0"
	echo "| h/eth0 ip=both dscp=$dscp net=3 > ${QUEUED[df]} mpls=201:0"
done | cases

cases <<-EOF
	the incoming device's table gives a DSCP another PHB | h/eth2 ip=both dscp=5 > ${QUEUED[ef]}
	| h/eth2 ip=both dscp=ef > ${QUEUED[af12]}
	which a kernel push encodes | h/eth2 ip=both dscp=5 net=1 > ${QUEUED[ef]} mpls=200:5
	and so does the head end | h/eth2 ip=both dscp=ef net=2 > ${QUEUED[af12]} mpls=200:2
	other DSCPs keep their meaning | h/eth2 ip=both dscp=cs6 net=1 > ${QUEUED[cs6]} mpls=200:6
	and so do other devices | h/eth0 ip=both dscp=ef net=1 > ${QUEUED[ef]} mpls=200:5
EOF

must ns_exec r nft -f - <<-EOF
	table inet remark {
		chain forward {
			type filter hook forward priority 0
			udp dport 7000 ip dscp set cs6
			udp dport 7000 ip6 dscp set cs6
		}
	}
EOF
in='h/eth0 ip=both dscp=af11 dport=7000'
cases <<-EOF
	a remark by nftables decides the queue | $in > ${QUEUED[cs6]} dscp=cs6
	and a kernel push | $in net=1 > ${QUEUED[cs6]} mpls=200:6 dscp=cs6
	and the head end | $in net=2 > ${QUEUED[cs6]} mpls=200:6 dscp=cs6
EOF

ns_mplsds r dev set vlan10 dscp 5:af41 7:af13
cases <<-EOF
	the outgoing device's table applies | h/eth0 ip=both dscp=7 > ${QUEUED[af13]}
	| r/socket ip=both dscp=5 > ${QUEUED[af41]}
	but not where the incoming one's has | h/eth2 ip=both dscp=5 > ${QUEUED[ef]}
EOF

finish
