#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Wireshark reads the values that were meant in the LDP that ../ldp_*.sh left in $MPLSDS_OUT. The
# numbers are those of RFC 5036, 3270 section 6, 3140, 6720 and 7552.

# shellcheck source=../lib_ldp_decode.sh
. "$(dirname "$0")/../lib_ldp_decode.sh"

readonly FAR='fec.type=2 fec.af=1 fec.len=16 fec.pfval=198.19.0.0'
readonly FAR6='fec.type=2 fec.af=2 fec.len=48 fec.pfval=2001:db8:19::'
readonly DIFFSERV=diffserv.type

# capture NAME SENDERS: read it, if it is there. Ours are the routers that match SENDERS.
capture()
{
	local pcap=$MPLSDS_OUT/ldp_$1.pcap

	name=$1
	if [[ ! -f $pcap ]]; then
		skip "$name" "there is no such capture"
		return 1
	fi
	ldp_decode "$pcap" "ldp && string(ldp.hdr.ldpid.lsr) matches \"[.]$2\$\""
	check_equal "$name: nothing is malformed, or draws an error or a warning about LDP" \
		"$(ldp_faults)" ""
	none "is other than CS6" '^[^ ]+ dscp=([^4]|4[^8])'
}

# some WHAT ROUTER PATTERN
some()
{
	ldp_check_some "$name: $1" "$2" "$3"
}

# none WHAT PATTERN
none()
{
	check_equal "$name: no message $1" "$(grep -E "$2" "$TMP/messages")" ""
}

# l_lsp DSCP SET
l_lsp()
{
	echo "$DIFFSERV=1 dscp=$1 bit14=$2 bit15=0"
}

require tshark
[[ $(compgen -G "${MPLSDS_OUT-}/ldp_*.pcap") ]] || skip_all "MPLSDS_OUT holds no capture of LDP"

if capture unsolicited '[123]'; then
	read -r ef af <"$MPLSDS_OUT/ldp_$name.labels"
	some "a link Hello offers GTSM" 1 "ttl=1 src=198.18.1.1 dst=224.0.0.2 message=0x0100 .* \
hello.hold=15 hello.targeted=0 hello.requested=0 hello.gtsm=1 .*ipv4.taddr=$ID.1 "
	some "the Initialization" 3 "ttl=255 src=$ID.3 dst=$ID.2 message=0x0200 .* sess.ver=1 \
sess.ka=180 sess.advbit=0 sess.ldetbit=0 sess.pvlim=0 sess.mxpdu=4096 sess.rxlsr=$ID.2 sess.rxls=0"
	some "the addresses" 3 "message=0x0300 .*addr_family=1 .*addr=198.18.2.2 .*addr=$ID.3"
	some "the E-LSP has no Diff-Serv TLV" 3 "message=0x0400 .*$FAR generic.label=3$"
	some "EF is one PHB" 3 "message=0x0400 .*$FAR generic.label=$ef $(l_lsp 46 0)$"
	some "AF1 is a set" 3 "message=0x0400 .*$FAR generic.label=$af $(l_lsp 10 1)$"
	some "a Withdraw names the label" 3 "message=0x0402 .*$FAR generic.label=$ef$"
	some "and so does the Release" 2 "message=0x0403 .*$FAR generic.label=$ef$"
	none "is a Request" message=0x0401
	none "of a session has a TTL below 255" "ttl=([^2]|2[^5]|25[^5]).* message=0x0[^1]"
fi

if capture on-demand '[123]'; then
	read -r ef af <"$MPLSDS_OUT/ldp_$name.labels"
	some "the Initialization proposes it" 3 "message=0x0200 .* sess.advbit=1 "
	some "a Request for the E-LSP has no Diff-Serv TLV" 1 "message=0x0401 .*$FAR hc.value=1$"
	some "a Request for AF1" 1 "message=0x0401 .*$FAR .*$(l_lsp 10 1)"
	request=$(sed -nE "s/.*dst=$ID.3 message=0x0401 id=([^ ]+) .*$(l_lsp 46 0).*/\1/p" \
		"$TMP/messages")
	some "the answer for EF names its Request" 3 \
		"message=0x0400 .*$FAR generic.label=$ef lbl_req_msg_id=(${request//$'\n'/|})$"
	none "but a Request has the Diff-Serv TLV" "message=0x040[^1].*$DIFFSERV"
fi

if capture null '[123]'; then
	some "IPv4 explicit null" 3 "message=0x0400 .*$FAR generic.label=0$"
	some "IPv6 explicit null" 3 "message=0x0400 .*$FAR6 generic.label=2$"
	some "a signaled map" 3 "message=0x0400 .*$FAR6 generic.label=3... $DIFFSERV=0 \
diffserv.mapnb=3 exp=1 dscp=26 bit14=0 bit15=0 exp=2 dscp=28 bit14=0 bit15=0 exp=7 dscp=44 bit14=0"
fi

if capture frr '[13]'; then
	some "a clean stop says Shutdown" 3 \
		"message=0x0001 .*status.ebit=1 status.fbit=0 status.data=0x0000000a"
fi

if capture refused '[13]'; then
	some "the L-LSP was offered to FRR" 3 "message=0x0400 .*$FAR .*$(l_lsp 46 0)"
	some "and asked of it" 1 "message=0x0401 .*$FAR .*$(l_lsp 46 0)"
fi

if capture md5 '[13]'; then
	some "the passive side signs" 1 "digest=.* message=0x0200"
	some "the active side signs" 3 "digest=.* message=0x0200"
	none "of a session is unsigned" "dst=[^ ]+ message=0x0[^1]"
fi

if capture dual '[13]'; then
	some "an IPv6 Hello prefers IPv6" 1 "hlim=255 src=fe80:[^ ]+ dst=ff02::2 message=0x0100 .*\
ipv6.taddr=2001:db8:255::1 .*value=60:00:00:00"
	some "and so does an IPv4 one" 1 "dst=224.0.0.2 message=0x0100 .*value=60:00:00:00"
	some "IPv4 labels go over IPv6" 3 "hlim=255 src=2001:db8:255::3 .*message=0x0400 .*$FAR "
fi

if capture targeted '[13]'; then
	some "a Hello asks for Hellos" 3 "src=$ID.3 dst=$ID.2 message=0x0100 .* \
hello.hold=45 hello.targeted=1 hello.requested=1 hello.gtsm=0"
	some "an answer does not" 1 "src=$ID.1 dst=$ID.2 message=0x0100 .* \
hello.hold=45 hello.targeted=1 hello.requested=0 hello.gtsm=0"
fi

if capture links '[234]'; then
	# Wireshark 4.0 follows the number of components, but shows it as 0.
	some "the ATM Session Parameters" 3 "dst=$ID.2 message=0x0200 .* sess.advbit=1 .*\
sess.rxls=1 sess.atm.merge=2 .*sess.atm.dir=0 sess.atm.minvpi=0 sess.atm.maxvpi=0 \
sess.atm.minvci=100 sess.atm.maxvci=199"
	some "the Frame Relay Session Parameters" 4 "message=0x0200 .* sess.advbit=1 .*\
sess.fr.merge=1 .*sess.fr.dir=0 sess.fr.len=0 sess.fr.mindlci=100 sess.fr.maxdlci=299"
	some "the edge's Request" 2 "message=0x0401 .*$FAR hc.value=1 $(l_lsp 10 1)"
	some "the switch's Request" 3 "message=0x0401 .*$FAR hc.value=2 $(l_lsp 10 1)"
	some "a DLCI, one hop from the edge" 4 \
		"message=0x0400 .*$FAR fr.label.len=0 fr.label.dlci=100 .*hc.value=1$"
	some "a VCI, two hops from it" 3 \
		"message=0x0400 .*$FAR atm.label.vbits=0x00 atm.label.vpi=0 atm.label.vci=100 .*hc.value=2$"
	none "has a generic label" generic.label
fi

finish
