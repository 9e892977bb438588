#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Write one frame of each kind to $MPLSDS_OUT/forwarding.pcap. host/tshark.sh has another dissector
# read them, in case the module and pkt misread the RFCs in the same way.
#
#	 h          r            h
#	eth0 ---- eth0 vlan10
#	                 eth1 ---- eth1

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

diffserv_setup
ns_mplsds r <<-EOF
	lsp add 100 nexthop $VIA as 1048575 l-lsp af1 push 300 e-lsp map reversed
	lsp add 101 model uniform nexthop $VIA
	lsp add 102 model pipe pop
	lsp add 1000 local nexthop $VIA as 201 l-lsp ef
EOF
{
	print_routes_via 1 10 encap mpls 200
	print_routes 2 encap mpls 1000/24001 dev mplsds0
} | ns_ip r
ns_ip r -M route add 110 as 200 via inet 198.18.10.2

cases -w "${MPLSDS_OUT:-$TMP}/forwarding.pcap" <<-EOF
	kernel push | h/eth0 ip=both net=1 dscp=af41 > ${QUEUED[af41]} mpls=200:4
	kernel swap | h/eth0 mpls=110:6:20,50:1:9 dscp=cs3 > ${QUEUED[cs6]} mpls=200:6,50:1
	head end | h/eth0 ip=both net=2 dscp=ef ecn=1 > ${QUEUED[ef]} mpls=201:0,24001:5
	swap and push | h/eth0 mpls=100:3:20 dscp=le > ${QUEUED[af13]} mpls=300:4,1048575:3
	Uniform penultimate hop | h/eth0 ip=both mpls=101:2:20 ecn=2 > ${QUEUED[af12]} dscp=af12
	Pipe egress | h/eth0 ip=both mpls=102:5:20 dscp=af43 > ${QUEUED[ef]}
EOF

finish
