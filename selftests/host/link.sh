#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Wireshark reads the frames, and the AAL5 PDUs, that ../link_wire.sh left in $MPLSDS_OUT.

# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=../lib_tshark.sh
. "$HERE/lib_tshark.sh"

readonly FRELAY=107 CAPTURES=$TMP/link
readonly INSIDE=(mpls.label mpls.exp ip.dst ipv6.dst udp.dstport _ws.malformed)

require tshark text2pcap perl
[[ -f ${MPLSDS_OUT-}/link-atm.hex ]] || skip_all "MPLSDS_OUT holds nothing from link_wire.sh"

# capture_frames NAME <HEX: one frame a line.
capture_frames()
{
	sed 's/ //g; s/../& /g; s/^/0 /' >"$TMP/dump"
	text2pcap -q -F pcap -l $FRELAY "$TMP/dump" "$CAPTURES-$1.pcap" &>"$TMP/errors" ||
		bail "$(<"$TMP/errors")"
}

# Each line has the cells of one PDU. An ERF record of type 4 has the header of the last, without
# its HEC, and then all their payloads. A file of them needs no header.
print_erf()
{
	local cells cell pdu len

	while read -ra cells; do
		pdu=${cells[-1]:0:8}
		for cell in "${cells[@]}"; do
			pdu+=${cell:10}
		done
		len=$((${#pdu} / 2))
		printf '%016x0400%04x0000%04x%s\n' 0 $((16 + len)) $len "$pdu"
	done
}

for dev in fr cisco fr6 lcfr23; do
	capture_frames $dev <"$MPLSDS_OUT/link-$dev.hex"
done
print_erf <"$MPLSDS_OUT/link-atm.hex" | perl -ne 'chomp; print pack "H*", $_' >"$CAPTURES-atm.pcap"

# Only on the link fr is the IPv4 packet, which is AF12, given its class.
reads "RFC 2427" fr fr fr.dlci fr.de fr.nlpid fr.snaptype "${INSIDE[@]}" <<-EOF
	100 1 0xcc 198.19.0.1 20000
	100 0 0x8e 2001:db8::1 20000
	100 0 0x00,0x80 0x8847 100 5 198.19.0.1 20000
EOF
reads "Cisco's form" cisco fr fr.dlci fr.chdlctype "${INSIDE[@]}" <<-EOF
	123 0x0800 198.19.0.1 20000
	123 0x86dd 2001:db8::1 20000
	123 0x8847 100 5 198.19.0.1 20000
EOF
reads "a DLCI of 23 bits" fr6 fr fr.dlci "${INSIDE[@]}" <<-EOF
	8388607 198.19.0.1 20000
	8388607 2001:db8::1 20000
	8388607 100 5 198.19.0.1 20000
EOF
reads "a label as the DLCI" lcfr23 fr fr.dlci <<<699050
reads "AAL5 with LLC/SNAP" atm atm atm.{vpi,vci,cells,aal5t_len} llc.type "${INSIDE[@]}" <<-EOF
	1 100 1 36 0x0800 198.19.0.1 20000
	1 100 2 56 0x86dd 2001:db8::1 20000
	1 100 31 1440 0x8847 100 5 198.19.0.1 20000
EOF
check_equal "each PDU has the right CRC" \
	"$(tshark -n -r "$CAPTURES-atm.pcap" -O atm 2>/dev/null | grep -c 'AAL5 CRC: .*(correct)')" 3

finish
