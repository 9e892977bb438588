#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Wireshark reads, in the frames that ../capture.sh left in $MPLSDS_OUT, the values that were meant.

# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh"

fields=(vlan.priority mpls.{label,exp,bottom,ttl} ip.{dsfield.dscp,dsfield.ecn,ttl,checksum.status}
	ipv6.{tclass.dscp,tclass.ecn,hlim} udp.checksum.status _ws.malformed)

# The fields that are not empty. A checksum status of 1 is good.
#	                             PCP labels      EXP S   TTL   DSCP ECN TTL sums
frames=(
	'kernel push, IPv4:           5  200         4   1   63    34   0   63  1 1'
	'kernel push, IPv6:           5  200         4   1   63    34   0   63    1'
	'kernel swap:                 7  200,50      6,1 0,1 19,9  24   0   64  1 1'
	'head end, IPv4:              6  201,24001   0,5 0,1 63,63 46   1   63  1 1'
	'head end, IPv6:              6  201,24001   0,5 0,1 63,63 46   1   63    1'
	'swap and push:               4  300,1048575 4,3 0,1 19,19 1    0   64  1 1'
	'Uniform penultimate, IPv4:   3                            12   2   19  1 1'
	'Uniform penultimate, IPv6:   3                            12   2   19    1'
	'Pipe egress, IPv4:           6                            38   0   19  1 1'
	'Pipe egress, IPv6:           6                            38   0   19    1'
)

require tshark
pcap=${MPLSDS_OUT-}/forwarding.pcap
[[ -f $pcap ]] || skip_all "MPLSDS_OUT holds no capture from capture.sh"

tshark -n -r "$pcap" -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE -d udp.port==20000,data \
	-T fields "${fields[@]/#/-e}" >"$TMP/read" 2>"$TMP/errors" || bail "$(<"$TMP/errors")"
mapfile -t lines <"$TMP/read"

check_equal "the number of frames" ${#lines[@]} ${#frames[@]}
for n in "${!frames[@]}"; do
	read -ra got <<<"${lines[n]-}"
	read -ra wanted <<<"${frames[n]#*:}"
	check_equal "${frames[n]%%:*}" "${got[*]}" "${wanted[*]}"
done

finish
