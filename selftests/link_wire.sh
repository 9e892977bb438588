#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The bytes of cells and frames, both ways. Some are left in $MPLSDS_OUT for host/link.sh.
#
#	       r
#	link_peer --lo-- a link of each kind
#
# A labelled packet that r forwards goes back by the link that it came on.

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"
# shellcheck source=lib_link.sh
. "$HERE/lib_link.sh"

# Another router's capture, which is not part of the project.
readonly CAPTURE=${MPLSDS_CAPTURES:-$HERE/../../shared/captures}/freertr-fr-mpls.pcap

# UDP from 198.18.0.2 to 198.19.0.1 with DSCP AF12, in 28 bytes, and likewise with DF in 48.
readonly IP4=4530001c.00000000.4011ee78.c6120002.c6130001.27104e20.00080000
readonly HOST6=20010db8.00000000.00000000.0000000
readonly IP6=60000000.00081140.${HOST6}2.${HOST6}1.27104e20.00082f39
readonly LLC=aaaa03.000000 CRC='????????'
# The PHBs that have CLP and DE 1 (RFC 3270 sections 3.4.2.1 and 3.4.3.1).
readonly DISCARDABLE='^af[1-4][23]$'

declare z4 z12 z36 z40 ones pdu data
repeat z4 4 00
repeat z12 12 00
repeat z36 36 00
repeat z40 40 00
repeat ones 40 ff
printf -v rising %02x {1..40}

require link_peer
module_load
link_module_load
router_add r
peer_links <<-EOF
	atm type atm pvc 1/100
	atm6 type atm pvc 255/65535
	lcatm type atm
	switch type atm switch
	fr type fr pvc 100
	cisco type fr pvc 123 encap cisco
	fr6 type fr pvc 8388607 dlci-bits 23
	lcfr type fr switch
	lcfr23 type fr dlci-bits 23 control 5000000
EOF

# The three PDUs are the examples of ITU-T I.363.5. They begin with what is taken for a shim.
test_atm()
{
	exchanges lcatm lcatm <<-EOF
		the CRCs of I.363.5 are accepted, and the VCI becomes the label \
			| wire 00000642.e2.$z40.00000028.864d7f99 > 8847:00064000.$z36
		| wire 00000642.e2.$ones.00000028.c55e457a > 8847:00064fff.${ones:8}
		| wire 00000642.e2.$rising.00000028.bf671ed0 > 8847:00064304.${rising:8}
		the label becomes the VCI, and 0 in the shim \
			| packet 8847 00064000.$z36 > 00000642.e2.$z40.00000028.864d7f99
		| packet 8847 0ffff1ff.$z36 > 000ffff2.15.000001ff.$z36.00000028.$CRC
		one byte more takes two cells | packet 8847 00064140.$z36.ab \
			> 00000640.ec.00000140.$z36.ab000000.$z4 00000642.e2.$z40.00000029.$CRC
		IP takes VC 0/32, with LLC/SNAP \
			| packet 0800 $IP4 > 00000202.71.$LLC.0800.$IP4.$z4.00000024.$CRC
		| pdu 00000200 $LLC.0800.$IP4.$z4.00000024 > 0800:$IP4
		GFC and the congestion bit are ignored | pdu f0000644 $z40.00000028 > 8847:00064000.$z36
	EOF
	aal5 pdu "$LLC.86dd.$IP6"
	exchanges atm atm <<-EOF
		an ATM PVC carries the shim whole, after LLC/SNAP \
			| packet 8847 00064140.$IP4 > 00100642.40.$LLC.8847.00064140.$IP4.00000028.$CRC
		| pdu 00100640 $LLC.8847.00064140.$IP4.00000028 > 8847:00064140.$IP4
		and IPv6 | pdu 00100640 $pdu > 86dd:$IP6
		| packet 86dd $IP6 > 00100640??$LLC.86dd.${IP6%.*.*} 00100642.40*00000038.$CRC
	EOF
	exchanges atm6 atm6 <<-EOF
		the highest VPI and VCI, over IPv6 | pdu 0ffffff0 $pdu > 86dd:$IP6
		| packet 86dd $IP6 > 0ffffff0??$LLC.86dd* 0ffffff2.ab*00000038.$CRC
	EOF
}

# DLCI 100 is 000110 0100. DLCI 699050 is 000101 0101 0101010 101010.
test_fr()
{
	exchanges fr fr <<-EOF
		a Frame Relay PVC sends as RFC 2427 says | packet 0800 $IP4 > 1841.03cc.$IP4
		| packet 86dd $IP6 > 1841.038e.$IP6
		| packet 8847 00064140.$IP4 > 1841.0300.80.000000.8847.00064140.$IP4
		and accepts that | wire 1841.03cc.$IP4 > 0800:$IP4
		| wire 1841.038e.$IP6 > 86dd:$IP6
		| wire 1841.0300.80.000000.8847.00064140.$IP4 > 8847:00064140.$IP4
		| wire 1841.0300.80.000000.0800.$IP4 > 0800:$IP4
		| wire 1841.0300.80.000000.86dd.$IP6 > 86dd:$IP6
		and Cisco's form | wire 1841.0800.$IP4 > 0800:$IP4
		| wire 1841.86dd.$IP6 > 86dd:$IP6
		| wire 1841.8847.00064140.$IP4 > 8847:00064140.$IP4
		C/R, FECN and BECN are ignored | wire 1a4d.03cc.$IP4 > 0800:$IP4
	EOF
	exchanges cisco cisco <<-EOF
		encap cisco sends the EtherType alone | packet 0800 $IP4 > 1cb1.0800.$IP4
		| packet 86dd $IP6 > 1cb1.86dd.$IP6
		| packet 8847 00064140.$IP4 > 1cb1.8847.00064140.$IP4
	EOF
	exchanges fr6 fr6 <<-EOF
		the highest DLCI, over IPv6 | packet 0800 $IP4 > fcf0fefd.03cc.$IP4
		| wire fcf0fefd.03cc.$IP4 > 0800:$IP4
	EOF
	exchanges lcfr lcfr <<-EOF
		the label is the DLCI, with the null encapsulation \
			| packet 8847 00064a40.00032140.$IP4 > 1841.00000a40.00032140.$IP4
		| wire 1841.fffffa40.00032140.$IP4 > 8847:00064a40.00032140.$IP4
		IP takes DLCI 16 | packet 0800 $IP4 > 0401.03cc.$IP4
		| wire 0401.03cc.$IP4 > 0800:$IP4
	EOF
	exchanges lcfr23 lcfr23 <<-EOF
		a label in a DLCI of 23 bits | packet 8847 aaaaa140.$IP4 > 145054a9.00000140.$IP4
		| wire 145054a9.00000140.$IP4 > 8847:aaaaa140.$IP4
	EOF
}

# print_lsps DEV FIRST: label FIRST is an E-LSP, and one L-LSP for each PSC follows it.
print_lsps()
{
	local n

	echo "dev set $1 core"
	echo "lsp add $2 nexthop dev $1 as 200"
	for n in "${!PSCS[@]}"; do
		echo "lsp add $(($2 + 1 + n)) l-lsp ${PSCS[n]} nexthop dev $1 as 200"
	done
}

# print_swap NAME TEMPLATE LABEL PHB EXP: the packet comes with the wrong bit, and must not keep it.
print_swap()
{
	local bit=0 line=$2 shim

	[[ ! $4 =~ $DISCARDABLE ]] || bit=1
	printf -v shim %05x%x40 "$3" $(($5 << 1 | 1))
	line=${line/@IN/$shim}
	printf -v shim 000c8%x3f $(($5 << 1 | 1))
	line=${line/@OUT/$shim}
	line=${line/@CLP_IN/$((1 - bit))} line=${line//@CLP/$bit} line=${line/@LAST/$((2 + bit))}
	line=${line/@DE_IN/$((3 - 2 * bit))}
	echo "$1| ${line/@DE/$((1 + 2 * bit))}"
}

# print_swaps BIT FIRST TEMPLATE
print_swaps()
{
	local name="$1 follows the PHB on an E-LSP " label=$2 exp row psc last phb

	for exp in "${!MAP_PHBS[@]}"; do
		print_swap "$name" "$3" "$2" "${MAP_PHBS[exp]}" "$exp"
		name=
	done
	name="$1 follows the PHB on every L-LSP " last=
	for row in "${MANDATORY[@]}"; do
		IFS=: read -r psc phb exp <<<"$row"
		[[ $psc == "$last" ]] || label=$((label + 1))
		print_swap "$name" "$3" "$label" "$phb" "$exp"
		name='' last=$psc
	done
}

test_discard()
{
	local tail=$IP4.$z40.$z40.$z12.$z4

	{
		echo "map set default $MAP"
		print_lsps atm 1000
		print_lsps fr 2000
		for dev in switch lcfr; do
			echo "dev set $dev core"
			echo "lsp add 100 from $dev l-lsp af1 nexthop dev $dev as 200"
		done
	} | ns_mplsds r

	print_swaps CLP 1000 "pdu 0010064@CLP_IN $LLC.8847.@IN.$tail.00000088 \
		> 0010064@CLP??$LLC.8847.@OUT* 0010064@CLP* 0010064@LAST*" | exchanges atm
	print_swaps DE 2000 "wire 184@DE_IN.8847.@IN.$IP4 > 184@DE.0300800000008847.@OUT.$IP4" |
		exchanges fr
	exchanges fr fr <<-EOF
		DE follows the DSCP of IP | packet 0800 $IP4 > 1843.03cc.$IP4
		| packet 0800 ${IP4/4530/4528} > 1841.03cc*
	EOF

	# The shim says AF11 each time. DLCI 200 is 001100 1000.
	aal5 pdu "00000340.$tail"
	exchanges switch <<-EOF
		a packet has CLP if any of its cells has | pdu 640 $pdu > 00000c80* 00000c80* 00000c82*
		| pdu 640 $pdu 0c,1,2 > 00000c81* 00000c81* 00000c83*
		| pdu 640 $pdu 0,1c,2 > 00000c81* 00000c81* 00000c83*
		| pdu 640 $pdu 0,1,2c > 00000c81* 00000c81* 00000c83*
	EOF
	exchanges lcfr <<-EOF
		DE is read | wire 1841.00000340.$IP4 > 3081*
		| wire 1843.00000340.$IP4 > 3083*
	EOF
}

# keep DEV <SCRIPT
keep()
{
	must peer "$1" "$1" >"${MPLSDS_OUT:-$TMP}/link-$1.hex"
}

keep_for_host()
{
	local dev

	repeat data 1400 5a
	for dev in atm fr cisco fr6; do
		keep $dev <<-EOF
			packet 0800 $IP4
			packet 86dd $IP6
			packet 8847 00064b40.$IP4.$data
		EOF
	done
	keep lcfr23 <<<"packet 8847 aaaaa140.$IP4"
}

# Print each frame of a little-endian capture.
print_frames()
{
	local hex at len

	hex=$(od -An -v -tx1 "$1") hex=${hex//[[:space:]]/}
	for ((at = 48; at < ${#hex}; at += 32 + len)); do
		len=$((2 * 16#${hex:at + 18:2}${hex:at + 16:2}))
		echo "${hex:at + 32:len}"
	done
}

# It has RSVP and pings on DLCI 123, and LMI. The pings' labels are 592521 and 466053, with TTL 255.
test_capture()
{
	local name="the frames of another router's capture are forwarded" frame

	if [[ ! -e $CAPTURE ]]; then
		skip "$name" "there is no $CAPTURE"
		return
	fi
	ns_mplsds r <<-EOF
		dev set cisco core
		lsp add 592521 nexthop dev cisco as 200
		lsp add 466053 nexthop dev cisco as 201 push 202
	EOF
	print_frames "$CAPTURE" | while read -r frame; do
		case $frame in
		1cb1884790a891ff*)
			echo "$name| wire $frame > 8847:${frame:8} 1cb18847.000c81fe.${frame:16}" ;;
		1cb1884771c851ff*)
			echo "$name| wire $frame > 8847:${frame:8} 1cb18847.000ca0fe.000c91fe.${frame:16}" ;;
		1cb10800*)
			echo "$name| wire $frame > 0800:${frame:8}" ;;
		*)
			echo "$name| wire $frame >" ;;
		esac
		name=
	done >"$TMP/table"
	exchanges cisco cisco <"$TMP/table"
	check_link_drops "and its 26 of LMI are counted" r/cisco rx_unknown_vc=26
}

test_atm
test_fr
test_discard
keep_for_host
test_capture

finish
