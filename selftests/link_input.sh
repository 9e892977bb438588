#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What a link drops is counted by its cause, and does no harm to what follows.
#
#	       r
#	link_peer --lo-- a link of each kind

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=lib_link.sh
. "$HERE/lib_link.sh"

readonly LLC=aaaa03.000000 WORD=45000000

declare z40 z44 a b c pdu other
repeat z40 40 00
repeat z44 44 00
repeat a 44 aa
repeat b 48 bb
repeat c 48 cc

# The first example of ITU-T I.363.5, on VCI 100, and a packet of four cells.
readonly CELL=00000642.e2.$z40.00000028.864d7f99 FROM_CELL=8847:00064000.${z40:8}
readonly BODY=$a$b${c}dd
aal5 pdu "00000140$BODY"
readonly LONG=$pdu FROM_LONG=8847:00064140$BODY

require link_peer
link_module_load
ns_add r
peer_links <<-EOF
	atm type atm labels 100-999 mtu 200
	atm6 type atm pvc 1/100 mtu 200
	fr type fr labels 100-999 mtu 200
	fr6 type fr pvc 100 dlci-bits 23
EOF

# drops NAME DEV COUNTERS <"STEPS > PATTERN"
drops()
{
	local line name="$1 "

	while read -r line; do
		echo "$name| $line"
		name=
	done | exchanges "$2" "$2"
	# shellcheck disable=SC2086
	check_link_drops "counted: $3" "r/$2" $3
}

test_cells()
{
	# The idle cell of I.432.1 has a sound HEC. The other VCs are next to the range, or on VPI 1.
	drops "a cell must have 53 bytes, its HEC, a known VC and user data" atm \
		"rx_bad_length=6 rx_bad_hec=2 rx_unknown_vc=4 rx_oam=3" <<-EOF
		wire ${CELL%??}; wire ${CELL}00; wire .; burst 52 $CELL >
		burst 53 $CELL.$CELL.00 > $FROM_CELL $FROM_CELL
		wire ${CELL/.e2./.e3.}; wire 00000001.53.$b >
		wire 00000001.52.$b; pdu 630 $z44; pdu 3e80 $z44; pdu 100640 $z44 >
		pdu 640 $LONG 0,1; pdu 648 $z44; pdu 64c $z44; pdu 648 $LONG 0; pdu 640 $LONG 2,3 \
			> $FROM_LONG
	EOF
	drops "a PDU must have its CRC, and a length that fits" atm \
		"rx_bad_length=1 rx_bad_crc=2 rx_bad_trailer=4" <<-EOF
		wire ${CELL%9}8; wire ${CELL/.e2.00/.e2.01} >
		pdu 640 $z40.00000029; pdu 640 $z40.00000000; pdu 640 $b$z40.00000028 >
		pdu 640 $z40.00010028; pdu 640 $z40.00000003 >
		pdu 640 $z40.ff000004 > 8847:00064000
	EOF
	drops "a lost, repeated or misplaced cell costs the whole packet" atm rx_bad_crc=6 <<-EOF
		pdu 640 $LONG 1,2,3; pdu 640 $LONG 0,2,3; pdu 640 $LONG 0,1,1,2,3 >
		pdu 640 $LONG 0,2,1,3; pdu 640 $LONG 3 >
		pdu 640 $LONG 0,1,2; wire $CELL >
		pdu 640 $LONG > $FROM_LONG
	EOF
	drops "the control VC takes only IP" atm rx_bad_protocol=4 <<-EOF
		pdu 200 $LLC.8847.${z40:16}.00000028; pdu 200 $LLC.0806.${z40:16}.00000028 >
		pdu 200 aaaa03.0080c2.0800.${z40:16}.00000028; pdu 200 $LLC.0800.${z40:16}.00000007 >
	EOF
}

test_length()
{
	local most endless

	repeat most 200 45
	repeat endless 2000 45
	aal5 pdu "$LLC.0800.$most"
	aal5 other "$LLC.0800.${most}45"
	aal5 endless "$endless"
	drops "a PDU may hold no more than the MTU" atm6 rx_too_long=2 <<-EOF
		pdu 100640 $other; pdu 100640 $endless >
		pdu 100640 $pdu > 0800:$most
	EOF
	drops "nor may a frame" fr rx_too_long=1 <<-EOF
		wire 0401.03cc.${most}45 >
		wire 0401.03cc.$most > 0800:$most
	EOF
}

has_counted()
{
	(($(link_counter "$1" "$2") >= $3))
}

test_reassembly()
{
	local begun=${EPOCHREALTIME/./} zeroes=${z44}00000000

	aal5 pdu "$zeroes"
	exchanges atm atm <<-EOF
		of 257 PDUs at once, the first gives way \
			| starts 257 640; pdu 640 $pdu 1; pdu 650 $pdu 1 > 8847:00065000$z44
	EOF
	must poll has_counted r/atm rx_timed_out 255
	check "the rest are kept for a second" test $((${EPOCHREALTIME/./} - begun)) -ge 990000
	check_link_drops "and all are counted" r/atm rx_bad_crc=1 rx_timed_out=255 rx_evicted=1
	exchanges atm atm <<<"their VCs then start afresh | pdu 660 $pdu > 8847:00066000$z44"
}

# Each line mixes the cells of a sound PDU with those of one that has lost or swapped some.
test_mixing()
{
	local faults=('1,2,3' '0,2,3' '0,1,3' '1,0,2,3' '0,2,1,3' '2,1,0,3')
	local name="only sound PDUs come out of mixed VCs " round good bad vci sound broken steps

	RANDOM=1
	for ((round = 0; round < 30; round++)); do
		vci=$((100 + RANDOM % 8)) steps=
		printf -v sound %x0 $vci
		printf -v broken %x0 $((100 + (vci - 99 + RANDOM % 7) % 8))
		good=0,1,2,3, bad=${faults[RANDOM % ${#faults[@]}]},
		while [[ $good$bad ]]; do
			if [[ $good && (! $bad || $((RANDOM % 2)) == 0) ]]; then
				steps+="pdu $sound $LONG ${good%%,*};" good=${good#*,}
			else
				steps+="pdu $broken $LONG ${bad%%,*};" bad=${bad#*,}
			fi
		done
		echo "$name| ${steps%;} > 8847:000${sound%0}140$BODY"
		name=
	done | exchanges atm atm
	check_link_drops "and the others are counted" r/atm rx_bad_crc=30
}

test_frames()
{
	drops "a frame must have an address of the link's length, a known DLCI and a packet" fr \
		"rx_bad_length=5 rx_bad_address=3 rx_unknown_vc=3" <<-EOF
		wire .; wire 18; wire 1841; wire 1841.000001; wire 0401.03cc >
		wire 1941.$WORD; wire 184001.$WORD; wire 00000291.$WORD >
		wire 1831.$WORD; wire f881.$WORD; wire 0001.03080075 >
		wire f871.00000140 > 8847:003e7140
	EOF
	drops "likewise with 23 bits" fr6 "rx_bad_address=3 rx_bad_protocol=3" <<-EOF
		wire 1841.03cc.$WORD; wire 00000290.03cc.$WORD; wire 00000293.03cc.$WORD >
		wire 00000291.0381.$WORD; wire 00000291.0300800000000806.$WORD; wire 00000291.03 >
		wire 00000291.03cc.$WORD > 0800:$WORD
	EOF
	drops "the control DLCI takes only IP" fr rx_bad_protocol=1 <<<"wire 0401.8847.00064140 >"
}

test_sending()
{
	drops "only IP and the link's own labels are sent" fr "tx_bad_protocol=2 tx_bad_label=4" <<-EOF
		packet 0806 $WORD; packet 8847 000641 >
		packet 8847 00063140; packet 8847 003e8140; packet 8847 00010140 >
		packet 8847 00000140 >
		packet 8847 003e7140 > f871.00000140
	EOF
}

test_strangers()
{
	local dev

	for dev in atm fr6; do
		must ns_exec r link_peer "${PEER_ADDR[$dev]}" 7000 "${LINK_PORT[$dev]}" \
			<<<"wire $CELL" >"$TMP/out"
		check_link_drops "$dev hears no other port" r/$dev rx_wrong_remote=1
	done
	ns_ip r link set atm down
	must peer atm <<<"wire $CELL" >"$TMP/out"
	check_link_drops "a link that is down takes nothing" r/atm rx_down=1
	ns_ip r link set atm up
}

# received DEV: all the datagrams of a Frame Relay link, whether it passed or dropped them.
received()
{
	ns_exec r sed -n "s/^ *$1: *[0-9]* *\([0-9]*\) *\([0-9]*\).*/\1 + \2/p" /proc/net/dev
}

test_noise()
{
	local before

	before=$(($(received fr6)))
	must peer fr6 <<<"frames 1000 00000291.03" >"$TMP/out"
	check_equal "each random frame is passed or counted" $(($(received fr6) - before)) 1000

	exchanges atm atm <<<"random cells make no packet | cells 2000 640; frames 200 00000642e2 >"
	check "and a sound PDU passes after them" \
		poll prints "^8847:003e7140$BODY" peer_once "pdu 3e70 $LONG"
}

peer_once()
{
	peer atm atm <<<"$1"
}

test_cells
test_length
test_reassembly
test_mixing
test_frames
test_sending
test_strangers
test_noise

finish
