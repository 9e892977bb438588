#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Wireshark reads, in every kind of RSVP message that we send, the values that were meant. The
# messages are those of ../unit/rsvp_tour.c, so this needs no guest.

# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh"

require tshark make flock
program=../../.build/unit/test_rsvp_capture
# The runs for two kernels may get here together.
flock "$HERE/unit" make -s -C "$HERE/unit" $program >"$TMP/errors" 2>&1 || bail "$(<"$TMP/errors")"
# The runner preloads a library, and ASan must come first.
(cd -P "$HERE/unit" && LD_PRELOAD='' RSVP_PCAP=$TMP/pcap RSVP_AGGREGATION_PCAP=$TMP/calls \
	$program) >"$TMP/errors" 2>&1 || bail "$(<"$TMP/errors")"

# dissect PCAP: a line for each packet: " FIELD=VALUE,VALUE ...", without the "rsvp." of the names.
dissect()
{
	tshark -n -r "$1" -o ip.check_checksum:TRUE -T pdml 2>"$TMP/errors" >"$TMP/pdml" ||
		bail "$(<"$TMP/errors")"
	perl -0777 -ne 'for (split /<packet>/) {
		my %fields;
		push @{$fields{$1}}, $2 while /<field name="(?:rsvp\.)?([^"]+)"[^>]* show="([^"]*)"/g;
		print map({ " $_=" . join ",", @{$fields{$_}} } sort keys %fields), " \n" if %fields;
	}' "$TMP/pdml" >"$TMP/packets"
	check_equal "every checksum of ${1##*/} is right" \
		"$(grep -c '"rsvp.message_checksum".*\[correct\]' "$TMP/pdml")" "$(wc -l <"$TMP/packets")"
}

# has NAME WHICH FIELD=VALUE...: the first packet with every word of WHICH has those values.
has()
{
	local packets word wrong=()

	packets=$(<"$TMP/packets")
	for word in $2; do
		packets=$(grep -F " $word " <<<"$packets")
	done
	packets=${packets%%$'\n'*}
	for word in "${@:3}"; do
		[[ $packets == *" $word "* ]] ||
			wrong+=("$word, but $(grep -o " ${word%=*}=[^ ]*" <<<"$packets")")
	done
	check_equal "$1" "${wrong[*]}" ""
}

dissect "$TMP/pcap"
head=198.19.255.1 transit=198.19.255.2 egress=198.19.255.3
from_head=hop.neighbor_address_ipv4=198.18.0.1
sub=ero_rro_subobjects

has "Path of an L-LSP" "msg=1 $from_head session.tunnel_id=1" \
	ip.src=$head ip.dst=$egress ip.opt.ra=0 ip.ttl=255 sending_ttl=255 flags=0x01 \
	object=1,3,5,20,19,207,65,11,12,13,21 session.ip=$egress extended_tunnel_id=$((0xc613ff01)) \
	sender.ip=$head refresh_interval=30000 label_request.l3pid=0x0800 \
	$sub.ipv4_hop=198.18.0.2,$egress,198.18.0.1 loose_hop=0,1 \
	session_attribute.{name=gold,setup_priority=3,hold_priority=2,flags=0x06} \
	diffserv.phbid.{dscp=10,bit14=1,bit15=0} \
	tspec.{service_header=1,token_bucket_rate=125000,peak_data_rate=125000} \
	adspec.{service_header=1\,5,uint=1\,0\,1500}
has "Path with a signaled map" "msg=1 $from_head session.tunnel_id=2" \
	diffserv.{mapnb=2,map.exp=0\,5,phbid.dscp=0\,46} adspec.service_header=1,2 \
	$sub.ipv4_hop=198.18.0.2,198.18.1.2,$egress,198.18.0.1 loose_hop=0,0,1 message_id.flags=1
has "Path with the empty map and the Null Service" "msg=1 $from_head session.tunnel_id=3" \
	diffserv.mapnb=0 tspec.service_header=6 adspec.service_header=1,6
has "Path after a transit router" "msg=1 hop.neighbor_address_ipv4=198.18.1.1 session.tunnel_id=2" \
	ip.src=$head ip.ttl=254 diffserv.mapnb=2 adspec.uint=2,0,1500,0,0,0,0 \
	$sub.ipv4_hop=198.18.1.2,$egress,198.18.1.1,198.18.0.1
has "Resv, Controlled Load" "msg=2 ip.src=198.18.0.2 session.tunnel_id=1" \
	ip.dst=198.18.0.1 object=23,1,3,5,8,9,10,16,21 style.style=0x000012 label.label=2000 \
	flowspec.{service_header=5,token_bucket_rate=125000} \
	$sub.{ipv4_hop=198.18.0.2\,198.18.1.2,label=2000\,3}
has "Resv, Guaranteed" "msg=2 session.tunnel_id=2" \
	flowspec.{service_header=2,token_bucket_rate=8000,rate=8000,slack_term=0} label.label=3
has "Resv, Null Service" "msg=2 session.tunnel_id=3" flowspec.service_header=6
has "Resv for two senders" "msg=2 ip.src=198.18.0.2 flowspec.token_bucket_rate=250000" \
	sender.ip=$head,$head label.label=2003,2000
has PathErr msg=3 ip.dst=198.18.0.1 error.{error_node_ipv4=$transit,error_code=27} error_value=4
has "Path of Class-Type 5" "msg=1 $from_head session.tunnel_id=4" dste.classtype=5 \
	object=23,1,3,5,20,19,207,65,66,11,12,13,21 session_attribute.include_any=0x00000010
has "Resv of Class-Type 5" "msg=2 ip.src=198.18.0.2 session.tunnel_id=4" object=23,1,3,5,8,9,10,16,21
has "PathErr for a full class" "msg=3 error.error_code=1" error_value=2 object=23,1,6,194,11,12
has "PathErr for a preemption" "msg=3 error.error_code=2" error_value=5 session.tunnel_id=4
has ResvErr msg=4 ip.dst=198.18.1.2 error.error_code=3 object=23,1,3,6,8,9,10
has PathTear msg=5 ip.src=$head ip.dst=$egress ip.opt.ra=0 object=23,1,3,11,12
has ResvTear msg=6 ip.dst=198.18.0.1 object=23,1,3,8,9,10 style.style=0x000012
has ResvConf msg=7 ip.dst=$egress confirm.receiver_address_ipv4=$egress \
	error.{error_node_ipv4=$head,error_code=0}
epoch=$(grep " ip.src=198.18.0.2 " "$TMP/packets" | grep -om1 ' message_id.epoch=[^ ]*')
has Ack "msg=13 ip.src=198.18.0.1" object=24 ctype.message_id_ack=1 \
	message_id_ack.{message_id=1,epoch="${epoch#*=}"}
has Nack "msg=13 message_id_ack.epoch=43981" ctype.message_id_ack=2 message_id_ack.message_id=99
has Srefresh msg=15 object=25 message_id_list.flags=0
has "Hello request" "msg=20 ctype=1" ip.ttl=1 hello.destination_instance=0x00000000
instance=$(grep -om1 'hello.source_instance=[^ ]*' "$TMP/packets")
has "Hello ack" "msg=20 ctype=2" "${instance/source/destination}"
has INTEGRITY "msg=20 object=4,22" integrity.{flags=0x80,key_identifier=01:02:03:04:05:06}
has "Integrity Challenge" msg=25 object=64 message_length=28
has "Integrity Response" msg=26 object=4,64 message_length=64

# Wireshark does not know the handshake's two types, and warns that they have no session.
check_equal "no other message draws a warning" "$(tshark -n -r "$TMP/pcap" -Y '_ws.malformed ||
	(_ws.expert.severity >= warning && rsvp.msg != 25 && rsvp.msg != 26)' 2>&1 | grep RSVP)" ""

dissect "$TMP/calls"
sender=198.19.255.1 aggregator=198.19.255.2 deaggregator=198.19.255.4 receiver=198.19.255.5
call=session.port=5000
hop=hop.neighbor_address_ipv4
if_id=(ctype.hop=3 "ifid_tlv.ipv4_address=$aggregator" ifid_tlv.interface_id=1)

# The first of each message: its type, its session's C-Type, its hop, and whether it has Router Alert.
check_equal "the flow of RFC 4804 section 4.10" "$(perl -ne '
	my @words = (/ msg=([12]) /, / ctype.session=(\d+)/, / hop.neighbor_address_ipv4=(\S+)/);
	print "@words", / ip.opt.ra=/ ? " alert\n" : "\n" if @words == 3 && !$seen{"@words"}++
	' "$TMP/packets" | head -n 10)" "1 7 198.18.1.1 alert
1 7 198.18.2.1 alert
2 7 198.18.2.2
2 7 198.18.1.2
1 1 198.18.0.1 alert
1 1 $aggregator
1 1 198.18.3.1 alert
2 1 198.18.3.2
2 1 $deaggregator
2 1 198.18.0.2"
has "the sender's Path" "msg=1 $call" ip.src=$sender ip.dst=$receiver session.{ip=$receiver,proto=17} \
	sender.{ip=$sender,port=4000} tspec.token_bucket_rate=10000 adspec.service_header=1,2,5 \
	policy.data=00:08:00:00:00:0c:00:01:00:01:00:00:01:2c:01:2c
has "(1) Path to the Deaggregator" "msg=1 $call $hop=$aggregator" ip.src=$aggregator \
	ip.dst=$deaggregator ip.proto=46 ip.hdr_len=20 "${if_id[@]}" adspec.{uint=2\,0\,1496\,0\,0\,0\,0,float=10000}
has "(2) Path to the receiver" "msg=1 $call $hop=198.18.3.1" ip.src=$sender ip.dst=$receiver ctype.hop=1
has "(3) Resv to the Aggregator" "msg=2 $call $hop=$deaggregator" ip.src=$deaggregator \
	ip.dst=$aggregator "${if_id[@]}" style.style=0x00000a confirm.receiver_address_ipv4=$receiver
has "(4) Resv to the sender" "msg=2 $call $hop=198.18.0.2" ip.dst=198.18.0.1 ctype.hop=1 \
	flowspec.{service_header=5,token_bucket_rate=10000}
has "ResvConf to the Deaggregator" "msg=7 ip.src=$aggregator" ip.dst=$deaggregator ip.hdr_len=20
has "ResvConf to the receiver" "msg=7 ip.src=198.18.3.1" ip.dst=$receiver ip.opt.ra=0
has "ResvErr for a full tunnel" msg=4 ip.dst=$deaggregator session.port=5001 "${if_id[@]}" \
	error.{error_node_ipv4=$aggregator,error_code=1} error_value=2
has "ResvTear to the Aggregator" "msg=6 $call $hop=$deaggregator" ip.dst=$aggregator "${if_id[@]}"
has "PathTear to the Deaggregator" "msg=5 $call $hop=$aggregator" ip.dst=$deaggregator ip.hdr_len=20 \
	"${if_id[@]}"
has "Resv, WF" "msg=2 style.style=0x000011" object=23,1,3,5,15,8,9
has "an RFC 3175 aggregate" "msg=1 ctype.session=9" session.{ip=$receiver,dscp=46} sender.ip=$sender
has "an IPv6 flow in an IPv4 tunnel" "msg=1 ctype.session=2 ctype.hop=3" ip.dst=$deaggregator \
	session.{destination_address=2001:db8:ff::5,destination_port=5011} \
	template_filter.{source_address_ipv6=2001:db8:ff::1,source_port=4011}
has "an IPv6 tunnel" "msg=1 ctype.session=8" ipv6.{src=2001:db8:ff::2,dst=2001:db8:ff::4} \
	ipv6.opt.router_alert=1 ctype.{hop=2,template=8} label_request.l3pid=0x86dd
has "an IPv4 flow in an IPv6 tunnel" "msg=1 ctype.session=1 ctype.hop=4" ipv6.nxt=46 \
	ipv6.{src=2001:db8:ff::2,dst=2001:db8:ff::4} session.ip=$receiver ifid_tlv.interface_id=1
# Wireshark does not know the other kinds of session, and misreads an IPv6 tunnel's.
check_equal "no reservation draws a warning" "$(tshark -n -r "$TMP/calls" -Y '(_ws.malformed ||
	_ws.expert.severity >= warning) && rsvp.ctype.session in {1,2,7,9}' 2>&1 | grep RSVP)" ""

finish
