#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Wireshark reads the label requests and the labels that ../rsvp_links.sh left in $MPLSDS_OUT.

# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=../lib_tshark.sh
. "$HERE/lib_tshark.sh"

require tshark
for name in atm fr; do
	[[ -f ${MPLSDS_OUT-}/rsvp-$name.pcap ]] ||
		skip_all "MPLSDS_OUT lacks the captures of rsvp_links.sh"
done
CAPTURES=$MPLSDS_OUT/rsvp
request=rsvp.label_request

reads "an ATM request has the merge bit and the link's range (RFC 3209 4.2.2)" atm rsvp.path \
	rsvp.ctype.label_request $request.{l3pid,m,min_vpi,min_vci,max_vpi,max_vci} \
	<<<'2 0x0800 1 0 100 0 199'
reads "a Frame Relay one has the DLCI's length and the range (4.2.3)" fr rsvp.path \
	rsvp.ctype.label_request $request.{l3pid,dlci_length,min_dlci,max_dlci} \
	<<<'3 0x0800 23 100 70000'
# Of the recorded labels, only implicit null, on the Ethernet, is global (4.4.1.3).
labels=(ip.src rsvp.{label.label,ero_rro_subobjects.label,rro.flags.global_label})
reads "the labels on ATM, and those recorded" atm rsvp.resv "${labels[@]}" <<-EOF
	198.18.2.2 100 100,100 0,0
	198.18.2.1 100 100,3   0,1
EOF
reads "and on Frame Relay" fr rsvp.resv "${labels[@]}" <<-EOF
	198.18.3.2 100 100       0
	198.18.3.1 100 100,100,3 0,0,1
EOF
for link in atm fr; do
	reads "$link: only L-LSPs were asked for" $link rsvp.path rsvp.session_attribute.name \
		rsvp.ctype.diffserv <<<$'af1 2\nback 2'
	reads "$link: no message draws an expert's remark" $link \
		'_ws.malformed || _ws.expert.severity >= warning' _ws.expert.message </dev/null
done

finish
