#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Wireshark reads the values that were meant in the CR-LDP that ../cr_ldp.sh left in $MPLSDS_OUT.
# The numbers are those of RFC 3212 and docs/cr-ldp.md. Rates are in bytes per second.

# shellcheck source=../lib_ldp_decode.sh
. "$(dirname "$0")/../lib_ldp_decode.sh"

readonly FEC='0x0100 fec.type=4' OURS=experiment_id=0x00000cc6
readonly LSPID="0x0821 lspid.actflg=0x000. lspid.locallspid=0x000. lspid.lsrid=$ID.1"

# some WHAT ROUTER TYPE PATTERN: such a message of that router matches.
some()
{
	ldp_check_some "$1" "$2" "message=$3 .*$4"
}

# traffic NEGOTIABLE RATE
traffic()
{
	echo "0x0810 flags_reserv=0x00 flags_weight=0 flags_ebs=0 flags_cbs=0 flags_cdr=$1" \
		"flags_pbs=0 flags_pdr=$1 frequency=0 weight=0 pdr=$2 pbs=65536 cdr=$2 cbs=65536 ebs=0"
}

# fault STATUS DETAIL ROUTER
fault()
{
	echo "0x0300 status.ebit=0 status.fbit=1 status.data=$1 .*$LSPID .*0x0301" \
		"extstatus.data=0x00000$2 unknown=0x03 0x3f02 $OURS data=c6:12:ff:0$3$"
}

# hop LOOSE ADDRESS
hop()
{
	echo "0x0801 er_hop.loose=(0x0*)?$1 er_hop.prefixlen=32 er_hop.prefix4=$2"
}

require tshark text2pcap
pcap=${MPLSDS_OUT-}/ldp_cr.pcap
[[ -f $pcap ]] || skip_all "MPLSDS_OUT holds no capture from cr_ldp.sh"

ldp_decode "$pcap" 'ldp.msg.tlv.lspid.lsrid || ldp.msg.tlv.status.data == 12' headers
check_equal "nothing is malformed, or draws an error or a warning about LDP" "$(ldp_faults)" ""
some "a Request has its TLVs in the RFC's order" 1 0x0401 "$FEC $LSPID 0x0800 [^ ]+ \
$(traffic 0 375000) 0x0823 route_pinning=1 0x0822 resource_class=0x00000006 \
0x0820 set_prio=5 hold_prio=3 "
some "and then the PSC and the Class-Type" 2 0x0401 "0x0901 diffserv.type=1 \
dscp=46 .* 0x3f01 $OURS data=00:00:00:01$"
some "a Request counts its hops" 2 0x0401 "hc.value=2 0x0104 pv.lsrid=$ID.2 pv.lsrid=$ID.1"
some "a negotiable rate" 1 0x0401 "$(traffic 1 375000)"
some "comes back lower" 2 0x0400 "$FEC 0x0200 generic.label=2... 0x0600 [^ ]+ $LSPID \
$(traffic 1 250000)"
some "a tunnel is set up" 1 0x0401 "lspid.actflg=0x0000 .*$(traffic 0 500000)"
some "and modified" 1 0x0401 "lspid.actflg=0x0001 .*$(traffic 0 750000)"
some "a Release names the label and the LSPID" 1 0x0403 "$FEC 0x0200 generic.label=2... .*$LSPID$"
some "Resource Unavailable names the pool and the router" 2 0x0001 "$(fault 0x04000005 00a 3)"
some "LSP Preempted is in the Withdraw" 2 0x0402 "unknown=0x02 $(fault 0x04000007 001 3)"
some "FRR answers Unknown FEC" 3 0x0001 "status.ebit=0 status.fbit=0 status.data=0x0000000c"
check_equal "no Mapping has a Diff-Serv or Class Type TLV" \
	"$(grep -E 'message=0x0400 .* 0x(0901|3f01) ' "$TMP/messages")" ""

# Wireshark shows an ER-TLV as bytes, but knows ER-Hops. So it gets them in a message of their own.
hops=$(sed -nE \
	"s/^lsr=$ID.2 .*message=0x0401 .* 0x0800 value=([^ ]+) .*route_pinning.*/\1/p;T;q" \
	"$TMP/messages")
size=$(((${#hops} + 1) / 3))
printf '0 00 01 00 %02x c6 12 ff 02 00 00 04 01 00 %02x 00 00 00 01 %s\n' $((size + 14)) \
	$((size + 4)) "${hops//:/ }" | must text2pcap -q -T 646,646 - "$TMP/hops.pcap" &>/dev/null
ldp_decode "$TMP/hops.pcap" ldp headers
some "the route that r2 passes on" 2 0x0401 \
	"$(hop 0 198.18.2.2) $(hop 0 198.18.3.2) $(hop 1 $ID.4)$"

finish
