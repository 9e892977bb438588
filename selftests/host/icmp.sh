#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Wireshark reads the ICMP errors and the fragments that ../icmp.sh and ../mtu.sh left in
# $MPLSDS_OUT. A checksum status of 1 is good.

# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh"

# reads NAME CAPTURE FILTER FIELD... <LINES: the fields that are not empty, for each frame.
reads()
{
	local fields=("${@:4}" _ws.malformed)
	local pcap=${MPLSDS_OUT-}/$2.pcap

	if [[ ! -f $pcap ]]; then
		skip "$1" "MPLSDS_OUT holds no $2.pcap"
		return
	fi
	tshark -n -r "$pcap" -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE -Y "$3" \
		-o icmp.favor_icmp_mpls:TRUE -d udp.port==20000,data \
		-T fields "${fields[@]/#/-e}" >"$TMP/read" 2>"$TMP/errors" ||
		bail "$(<"$TMP/errors")"
	check_equal "$1" "$(awk '{ $1 = $1; print }' "$TMP/read")" "$(cat)"
}

# Without icmp.favor_icmp_mpls, Wireshark 4.0 looks for no extension after a packet that was cut.
require tshark

# RFC 4884: version 2, after 128 bytes of the packet. RFC 4950: class 1, type 1.
extension=(icmp.ext.{version,checksum.status,class,ctype} icmp.mpls.{label,exp,s,ttl})

reads "Time Exceeded has the stack as received" icmp ip \
	icmp.{type,code,checksum.status,length} udp.dstport "${extension[@]}" <<-EOF
	11 0 1 32 20000 2 1 1 1 100 5 1 1
	11 0 1 32 20000 2 1 1 1 100,1048575,17 5,2,7 0,0,1 1,200,3
EOF
reads "and so for IPv6" icmp ipv6 \
	icmpv6.{type,code,checksum.status,length} udp.dstport "${extension[@]}" <<-EOF
	3 0 1 16 20000 2 1 1 1 100 5 1 1
	3 0 1 16 20000 2 1 1 1 100,1048575,17 5,2,7 0,0,1 1,200,3
EOF

reads "Fragmentation Needed" mtu icmp icmp.{type,code,checksum.status,mtu} ip.len <<-EOF
	3 4 1 1396 576,1468
EOF
reads "Packet Too Big" mtu icmpv6 icmpv6.{type,code,checksum.status,mtu} ipv6.plen <<-EOF
	2 0 1 1396 1240,1428
EOF

reads "fragments have the label and class, and reassemble" mtu mpls mpls.{label,exp} \
	ip.{dsfield.dscp,len,flags.mf,checksum.status} udp.{length,checksum.status} <<-EOF
	200 5 10 1396 1 1
	200 5 10 92 0 1 1448 1
EOF
# Record Route is 7, Router Alert 148, and No Operation 1.
reads "only an option that is to be copied is in both" options mpls \
	ip.{opt.type,checksum.status} udp.length <<-EOF
	7,148,0 1
	1,1,1,1,1,1,1,148,0 1 1436
EOF

finish
