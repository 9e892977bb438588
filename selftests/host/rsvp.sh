#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Wireshark reads, in the messages that ../rsvp*.sh left in $MPLSDS_OUT, the values that were meant.
# Link 1 is between the head end and r2, and link 2 after r2.

# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh"
# shellcheck source=../lib_tshark.sh
. "$HERE/lib_tshark.sh"

readonly ID=198.18.255

require tshark mergecap openssl perl
for name in link1 link2 paths whole summary failures auth answer; do
	[[ -f ${MPLSDS_OUT-}/rsvp-$name.pcap ]] ||
		skip_all "MPLSDS_OUT lacks the captures of rsvp*.sh"
done
cp "$MPLSDS_OUT"/rsvp-* "$TMP"
CAPTURES=$TMP/rsvp
must mergecap -w "$TMP/all" "$TMP"/rsvp-*.pcap
mv "$TMP/all" "$TMP/rsvp-all.pcap"

name=rsvp.session_attribute.name
# Tunnel ids count from 1: plain, mapped, voice, af1, psc and phb.
id=rsvp.session.tunnel_id
four="$id <= 4"

remark='(_ws.malformed || _ws.expert.severity >= warning)'
reads "no message draws an expert's remark" all "$remark && !(rsvp.msg >= 25)" frame.number \
	_ws.expert.message </dev/null
# Wireshark looks for a SESSION in RFC 2747's challenge and response, which have none.
fields all "$remark && rsvp.msg >= 25" _ws.expert.message | grep -vx 'Unknown session type' \
	>"$TMP/remarks"
check_equal "nor does the handshake, but for its lack of a session" "$(<"$TMP/remarks")" ''
check_equal "every checksum is right" "$(checksum_verdicts all)" '[correct]'
reads "Send_TTL is the IP TTL (RFC 2205 3.1.1)" all 'ip.ttl != rsvp.sending_ttl' rsvp.msg </dev/null
reads "messages leave as CS6" all rsvp ip.dsfield.dscp <<<48
reads "Path and PathTear alone have Router Alert (RFC 2205 3.11.5)" all ip.opt.ra rsvp.msg \
	<<<$'1\n5'
reads "and always" all '(rsvp.path || rsvp.ptear) && !ip.opt.ra' frame.number </dev/null
# A ResvErr comes only of a race.
reads "the other messages that were seen" all '!ip.opt.ra && !rsvp.rerr' rsvp.msg \
	< <(printf '%s\n' 2 3 6 13 15 20 25 26)

for link in 1 2; do
	reads "link $link: a Path's addresses, session, sender, hop, period and payload" link$link \
		rsvp.path ip.{src,dst} rsvp.{session.ip,session.ext_tunnel_id,sender.ip} \
		rsvp.{hop.neighbor_address_ipv4,refresh_interval,label_request.l3pid} \
		<<<"$ID.1 $ID.4 $ID.4 $((0xc612ff01)) $ID.1 198.18.$link.1 30000 0x0800"

	# C-Type, MAPnb, EXPs, DSCPs, and the bit for a set of PHBs (RFC 3270 5.2, RFC 3140).
	reads "link $link: the DIFFSERV objects" link$link "rsvp.path && $four" $name \
		rsvp.ctype.diffserv rsvp.diffserv.{mapnb,map.exp,phbid.dscp,phbid.bit14} <<-EOF
		plain
		mapped 1 8 0,1,2,3,4,5,6,7 18,48,46,34,14,12,10,0 0,0,0,0,0,0,0,0
		voice  2 46 0
		af1    2 10 1
	EOF

	# Services 1, 2, 5 and 6 are general, Guaranteed, Controlled Load and Null. Rates are bytes.
	reads "link $link: priorities, SE style and Tspec" link$link "rsvp.path && $four" $name \
		rsvp.session_attribute.{setup,hold}_priority rsvp.sa.flags.se_style \
		rsvp.tspec.{service_header,token_bucket_rate,peak_data_rate} <<-EOF
		plain  7 7 1 1 0 0
		mapped 7 7 1 6
		voice  3 2 1 1 250000 250000
		af1    7 7 1 1 125000 125000
	EOF
	reads "link $link: a Resv's addresses, style and flowspec" link$link "rsvp.resv && $four" \
		$id ip.{src,dst} rsvp.style.style \
		rsvp.flowspec.{service_header,token_bucket_rate} <<-EOF
		1 198.18.$link.2 198.18.$link.1 0x000012 5 0
		2 198.18.$link.2 198.18.$link.1 0x000012 6
		3 198.18.$link.2 198.18.$link.1 0x000012 2 250000
		4 198.18.$link.2 198.18.$link.1 0x000012 5 125000
	EOF
	awk -v link=$link '{ print NR, $2, $(2 + link) }' "$TMP/rsvp-labels" |
		reads "link $link: its label is the one that packets had" link$link \
			"rsvp.resv && $four" $id rsvp.sender.lsp_id rsvp.label.label
	reads "link $link: Diff-Serv errors, unsupported PSC and PHB (RFC 3270 5.5)" link$link \
		rsvp.perr $id ip.dst rsvp.error.error_code rsvp.error_value <<-EOF
		5 198.18.$link.1 27 4
		6 198.18.$link.1 27 2
	EOF
done

# The hops of the explicit route, and then those of the recorded one.
hops=(rsvp.loose_hop rsvp.ero_rro_subobjects.ipv4_hop)
reads "a Path's routes at the head end" link1 "rsvp.path && $id == 3" "${hops[@]}" \
	<<<"0,0,1 198.18.1.2,198.18.2.2,$ID.4,198.18.1.1"
reads "and one hop on" link2 "rsvp.path && $id == 3" "${hops[@]}" \
	<<<"0,1 198.18.2.2,$ID.4,198.18.2.1,198.18.1.1"
reads "a Resv's recorded route" link1 "rsvp.resv && $id == 3" "${hops[@]}" \
	<<<198.18.1.2,198.18.2.2,198.18.3.2
reads "Hellos have a TTL of 1 (RFC 3209 5.1)" link1 rsvp.hello ip.ttl <<<1
reads "a bad strict hop is error 24, 2" paths 'rsvp.perr && rsvp.error_value == 2' \
	rsvp.error.error_code <<<24

# Each message of the tunnel that changes its bandwidth, by the order of its LSP's first.
fields paths "$id == 5 && (rsvp.path || rsvp.resv || rsvp.ptear)" rsvp.msg rsvp.sender.lsp_id |
	awk '{ n = split($2, ids, ","); for (i = 1; i <= n; i++) {
		if (!lsp[ids[i]]) lsp[ids[i]] = ++lsps
		if (lsp[ids[i]] <= 2 && !seen[$1, ids[i]]++) printf "%s:%s ", $1, lsp[ids[i]] } }' \
	>"$TMP/order"
check_equal "make-before-break: one session, and the PathTear after the new Resv" \
	"$(<"$TMP/order")" '1:1 2:1 1:2 2:2 5:1 5:2 '

reads "refresh reduction is offered in the flags, or not" whole 'rsvp.path || rsvp.resv' ip.src \
	rsvp.flags <<<"$ID.1 0x01"$'\n198.18.2.2 0x00'
fields summary rsvp.srefresh ip.src rsvp.message_id_list.message_id | sort -u >"$TMP/ids"
check_equal "each side's summaries name one message, and the same" "$(cut -d' ' -f1 "$TMP/ids")" \
	$'198.18.1.1\n198.18.1.2'

reads "Path, Resv and the answer to a challenge have the key's id" auth 'rsvp.msg != 25' rsvp.msg \
	rsvp.integrity.key_identifier < <(printf '%s 000000000007\n' 1 2 26)
# RFC 2747 section 4.1: the digest is of the message with it and the checksum as zeroes.
got='' want=''
tshark -r "$TMP/rsvp-auth.pcap" --disable-protocol rsvp -T fields -e data.data 2>/dev/null |
	while read -r hex; do
		[[ ${hex:2:2} != 19 ]] || continue
		got+="${hex:56:32} "
		printf -v hex '%s0000%s%032d%s' "${hex:0:4}" "${hex:8:48}" 0 "${hex:88}"
		want+="$(perl -e 'print pack "H*", shift' "$hex" |
			openssl dgst -md5 -hmac correct-horse -r | cut -d' ' -f1) "
	done
check_equal "and OpenSSL's HMAC-MD5" "${got:-no message}" "$want"

finish
