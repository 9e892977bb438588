#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Wireshark reads, in the messages that ../aggregate*.sh left in $MPLSDS_OUT, what RFC 4804 asks for.

# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=../lib_tshark.sh
. "$HERE/lib_tshark.sh"

readonly ID=198.18.255 ID6=2001:db8:255: A=198.18.0.2 B=198.18.99.2
readonly PATH_MSG=1 RESV=2 RESV_ERR=4 PATH_TEAR=5 RESV_CONF=7

require tshark mergecap
for name in sender core receiver tunnels families ipv6 kinds; do
	[[ -f ${MPLSDS_OUT-}/aggregate-$name.pcap ]] ||
		skip_all "MPLSDS_OUT lacks the captures of aggregate*.sh"
done
cp "$MPLSDS_OUT"/aggregate-* "$TMP"
CAPTURES=$TMP/aggregate
must mergecap -w "$TMP/all" "$CAPTURES"-*.pcap
must mergecap -w "$CAPTURES-voice.pcap" "$CAPTURES"-{sender,core,receiver}.pcap
mv "$TMP/all" "$CAPTURES-all.pcap"
read -r voice video <"$CAPTURES-ids"

# Wireshark makes no conversation of a session of IPsec (3), an IPv6 tunnel (8) or an IPv6 generic
# aggregate (18). It also shows the addresses of such a tunnel in fields meant for IPv4.
fields all '_ws.malformed || _ws.expert.severity >= warning' rsvp.ctype.session _ws.expert.message |
	sed '/^8 /s/Trying to fetch an IPv4 address with length 16,//g' |
	grep -vEx '(3|8|18) Unknown session type' >"$TMP/remarks"
check_equal "no message draws an expert's remark, but for Wireshark's own gaps" "$(<"$TMP/remarks")" ''
check_equal "every checksum is right" "$(checksum_verdicts all)" '[correct]'
reads "messages leave as CS6" all rsvp ip.dsfield.dscp ipv6.tclass.dscp <<<48

# Each message of the first call when it is first seen: addresses, Router Alert, and the C-Type of
# RSVP_HOP, which is 3 for IF_ID.
fields voice 'rsvp.session.port == 5001 && rsvp.msg != 6' rsvp.msg ip.{src,dst,opt.ra} \
	rsvp.ctype.hop rsvp.hop.neighbor_address_ipv4 | awk '!seen[$0]++' >"$TMP/flow"
check_equal "a call, message by message (4.10, 4.2, 4.6)" "$(<"$TMP/flow")" "$(tr -s ' ' <<-EOF
	$PATH_MSG  $A          $B          0 1 $A
	$PATH_MSG  $ID.1       $ID.3         3 $ID.1
	$PATH_MSG  $A          $B          0 1 198.18.99.1
	$RESV      $B          198.18.99.1   1 $B
	$RESV      $ID.3       $ID.1         3 $ID.3
	$RESV      198.18.0.1  $A            1 198.18.0.1
	$RESV_CONF $A          $B          0
	$RESV_CONF $ID.1       $ID.3
	$RESV_CONF 198.18.99.1 $B          0
	$PATH_TEAR $A          $B          0 1 $A
	$PATH_TEAR $ID.1       $ID.3         3 $ID.1
	$PATH_TEAR $A          $B          0 1 198.18.99.1
	EOF
)"

# last_interface PORT: the data interface in the last Path of that session.
last_interface()
{
	fields core "rsvp.path && rsvp.session.port == $1" rsvp.ifid_tlv.{ipv4_address,interface_id} |
		tail -n 1
}
check_equal "IF_ID names the final tunnel (4.6)" "$(last_interface 5001), $(last_interface 6000)" \
	"$ID.1 $voice, $ID.1 $video"
reads "the fourth call gets Admission Control Failure, for bandwidth" receiver \
	"rsvp.msg == $RESV_ERR" rsvp.session.port rsvp.error.error_code rsvp.error_value <<<'5004 1 2'
reads "and its sender no Resv" sender rsvp.resv rsvp.session.port rsvp.flowspec.service_header <<-EOF
	5001 2
	5002 2
	5003 2
	6000 5
EOF

reads "an IPv6 tunnel's Path has Router Alert for RSVP (RFC 2711)" tunnels 'ipv6 && rsvp.path' \
	ipv6.{src,dst,opt.router_alert} rsvp.ctype.session <<<"$ID6:2 $ID6:4 1 8"
reads "either family's Path crosses either family's tunnel, unseen (5)" families \
	'rsvp.path && rsvp.ctype.session <= 2 && !ip.opt.ra && !ipv6.hopopts' rsvp.ctype.{session,hop} \
	ip.dst ipv6.dst <<-EOF
	1 3 $ID.4
	2 3 $ID.4
	1 4 $ID6:4
	2 4 $ID6:4
EOF
reads "and has Router Alert again beyond it (4.4)" ipv6 'ipv6 && rsvp.path' \
	ipv6.{src,dst,opt.router_alert} <<<'2001:db8::2 2001:db8:99::2 1'

# C-Types of SESSION and FILTER_SPEC (RFC 2205, 2207, 3175 and 4860), and the style.
reads "each kind and style has its objects (6)" kinds 'rsvp.resv && !rsvp.label' \
	rsvp.ctype.{session,template} rsvp.style.style <<-EOF
	3  4  0x00000a
	9  9  0x00000a
	18 10 0x00000a
	1  1  0x000012
	1     0x000011
EOF

finish
