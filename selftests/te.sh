#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Diff-Serv-aware traffic engineering, as an operator meets it. host/te.sh reads the messages.
#
#	h ----- r1 --1-- r2 --2-- r3 ----- h
#
# The tunnels go from r1 to r3. Link 2 is the scarce one, but for the reloads.

. "$(dirname "$0")/lib_rsvp.sh"

require jq script

readonly TO="to $ID.3" AT_R2="at ($ID.2|198.18.1.2|198.18.2.1)"

saved() { ask "$1" save | grep -E '^(te|tunnel) '; }

# shown NAME PATTERN: a part of "te show" on r2 comes to match.
shown()
{
	eventually "$1" "$2" ask r2 te show dev eth1
}

# refusals NETNS <TABLE: each line is "COMMAND|STATUS|PATTERN", and none changes anything.
refusals()
{
	local before words status pattern

	before=$(saved "$1")
	while IFS='|' read -r words status pattern; do
		outcome "refused: $words" "$status" '' "*$pattern*" ask "$1" -b - <<<"$words"
	done
	check_equal "and nothing has changed" "$(saved "$1")" "$before"
}

# clear_link WORD...: delete the tunnels, and give link 2 these limits and no others.
clear_link()
{
	saved r1 | sed -n 's/^tunnel add \([^ ]*\).*/tunnel del \1/p' | ns_mplsds r1
	must poll prints 'link reserved 0bit' ask r2 te show
	ns_mplsds r2 <<<$'te del dev eth1\n'"te set dev eth1 $*"
}

# head_label TUNNEL: print that of its route, which is another after it has been down.
head_label()
{
	[[ $(ask r1 tunnel show "$1") =~ local-label\ ([0-9]+) ]] && echo "${BASH_REMATCH[1]}"
}

# same_lsp NAME TUNNEL LSP_ID: it is up on that LSP still.
same_lsp()
{
	check_equal "$1" "$(tunnel_get r1 "$2" lsp_id)" "$3"
}

test_commands()
{
	local config="te class 0 class-type 0 priority 7
te class 5 class-type 1 priority 0 psc ef,va
te set dev eth9 bandwidth 1Gbit constraints rdm bc 1:0bit 3:0bit psc ef:2Mbit resource-class 0x80000001
tunnel add t to 198.18.77.1 l-lsp ef model short-pipe bandwidth 1Mbit class-type 1 police priority 0 0"

	ns_mplsds r1 <<-EOF
		te set bc 1:1mbit 2:1mbit dev eth9 bandwidth 1gbit psc ef:2mbit
		te set dev eth9 constraints rdm bc 3:0 2:none 1:0 resource-class 0x80000001
		te class 0 priority 7 class-type 0
		te class 5 class-type 1 priority 0 psc va,ef
		map set voice 5:ef 1:af11
		tunnel add t to 198.18.77.1 police l-lsp ef class-type 1 priority 0 0 bandwidth 1mbit
	EOF
	check_equal "set changes only what it names, and save prints it" "$(saved r1)" "$config"
	ask r1 save >"$TMP/saved"
	check "what was saved is a sound file" mplsdsd --check -f "$TMP/saved"
	outcome "a device need not exist" 0 'dev eth9 * (no such device)' '' ask r1 te show
	outcome "a TE-Class by its index" 0 \
		'\[{"index":5,"class_type":1,"priority":0,"psc":\["ef","va"\]}\]' '' \
		ask r1 -j te show class 5

	refusals r1 <<-EOF
		te set dev eth1 adjust|1|expected bandwidth RATE
		te set dev eth9 bc 3:1mbit|1|above bc 1
		te set dev lo bandwidth 1mbit|1|not a link
		te show dev eth1|2|not configured
		te del class 3|2|not configured
		te class 1 class-type 1 priority 0|2|TE-Class 5 is class-type 1 priority 0 already
		te class 5 class-type 1 priority 1|2|tunnel "t" *no TE-Class
		te class 5 class-type 1 priority 0 psc af1|2|tunnel "t" *does not belong
		te del class 5|2|tunnel "t" *unsupported Class-Type
		tunnel set t priority 7 0|2|setup priority form no TE-Class
		tunnel add u $TO e-lsp map voice bandwidth ef:1mbit af2:1mbit|1|the map lacks af2
		meter set mplsdsd.x cir 1mbit cbs 1k ebs 0|1|kept for a tunnel
	EOF

	outcome "a file is held to the same rules" 1 '' \
		'*:2: TE-Class 0 is *:4: bc 1:2Mbit is above*:3: tunnel "t" *3 mistakes*' \
		mplsdsd --check -f <(
			cat <<-EOF
				te class 0 class-type 0 priority 7
				te class 1 class-type 0 priority 7
				tunnel add t $TO class-type 1
				te set dev eth1 bandwidth 1mbit bc 1:2mbit
			EOF
		)
	ns_mplsds r1 <<<$'tunnel del t\nte del class 5\nte del class 0\nte del dev eth9'
	check_equal "del leaves nothing" "$(saved r1)" ''
}

test_full_class()
{
	local voice="$TO l-lsp ef class-type 1 bandwidth 2mbit priority 4 4" name

	ns_mplsds r1 <<-EOF
		tunnel add one $voice
		tunnel add five $TO class-type 5 bandwidth 1mbit
		tunnel add data $TO bandwidth 4mbit
	EOF
	for name in one five data; do
		tunnel_wait $name
	done
	ns_mplsds r1 <<-EOF
		tunnel add two $voice route 198.19.0.0/24
		tunnel add six $TO class-type 6 bandwidth 1mbit
	EOF
	check_down "a class is full while the link is not" two \
		"[^\"]*the link has room, but Class-Type 1 is full $AT_R2"
	check_down "a Class-Type without a constraint is refused" six "unsupported Class-Type $AT_R2"

	# In Mbit/s. At priority 3, Class-Type 1 could preempt all that it holds (RFC 4124 11.1).
	check_equal "show has each Class-Type and priority, and who holds it" \
		"$(ask r2 -j te show | jq -c 'def m: [.reserved, .unreserved] | map(. / 125000);
			.[] | [(.link, .class_types[], .class_types[1].priorities[3, 4], .pscs[] | m),
			(.lsps | map([.name, .class_type]) | sort)]')" \
		'[[7,3],[4,3],[2,1],[1,0],[0,3],[2,1],[2,3],[["data",0],["five",5],["one",1]]]'
	outcome "a terminal has bars" 0 '*\[##############......\] link reserved 7Mbit*' '' \
		script -qec "mplsds -n ${NS}r2 te show" /dev/null </dev/null
	check "and a pipe has none" prints '^[^[]*$' ask r2 te show

	ns_mplsds r2 te set dev eth1 bc 1:4mbit
	eventually "it comes up when room is made" ' state up.* granted 2Mbit' ask r1 tunnel show two
	tunnel_wait two
	cases <<<"and carries its class | h/in dscp=ef > r2/eth0 mpls=${LABEL[two.1]}:0 > h/out"
}

# This reads the log, which takes only a few lines a second, and so comes first.
test_preemption()
{
	local name kept head

	ns_mplsds r2 te set dev eth1 bandwidth 10mbit
	ns_mplsds r1 <<-EOF
		tunnel add low $TO bandwidth 4mbit priority 7 7
		tunnel add middle $TO bandwidth 4mbit priority 5 5
	EOF
	for name in low middle; do
		tunnel_wait $name
	done
	kept=$(tunnel_get r1 middle lsp_id)
	ns_mplsds r1 tunnel add high to $ID.3 bandwidth 5mbit priority 2 2 route 198.19.1.0/24
	tunnel_wait high
	head=$(head_label high)
	eventually "the least important is preempted, and told why" \
		"tunnel low is down: preempted by a more important LSP $AT_R2" cat "$TMP/r1.log"
	same_lsp "and no other" middle "$kept"

	kept=$(tunnel_get r1 high lsp_id)
	ns_mplsds r2 te set dev eth1 bandwidth 5mbit
	eventually "a lowered limit preempts too" \
		"tunnel middle is down: preempted, since a limit was lowered $AT_R2" \
		cat "$TMP/r1.log"
	same_lsp "but not what still fits" high "$kept"
	shown "the link is then just full" 'link reserved 5Mbit unreserved 0bit'

	ns_mplsds r1 <<<$'tunnel del low\ntunnel del middle\n'"tunnel set high path 198.18.1.2,198.18.2.2"
	eventually "make-before-break is not counted twice" '"lsp_id":[0-9]+.*"resignaling":false' \
		ask r1 -j tunnel show high
	check "so the tunnel moves on a full link" test "$(tunnel_get r1 high lsp_id)" != "$kept"
	ns_mplsds r1 tunnel set high bandwidth 6mbit
	eventually "one that cannot grow keeps what it has" \
		' state up.* granted 5Mbit.*last-error "[^"]*the link is full' ask r1 tunnel show high
	check_equal "and was never down" "$(head_label high)" "$head"

	ns_mplsds r2 te set dev eth1 bandwidth 0
	shown "a limit of 0 empties the link" 'link reserved 0bit unreserved 0bit'
}

test_bandwidth_by_class()
{
	clear_link bandwidth 10mbit psc ef:2mbit af1:4mbit
	ns_mplsds r1 tunnel add both to $ID.3 bandwidth ef:1mbit af1:3mbit
	shown "each class of an E-LSP has its own bandwidth" \
		'psc ef reserved 1Mbit unreserved 1Mbit.*psc af1 reserved 3Mbit unreserved 1Mbit'
	ns_mplsds r1 tunnel add more to $ID.3 bandwidth ef:1mbit af1:2mbit
	check_down "one class that does not fit refuses the LSP" more \
		"[^\"]*the link has room, but class af1 is full $AT_R2"
	shown "and nothing of it is reserved" 'link reserved 4Mbit .*psc ef reserved 1Mbit'

	# The daemon follows the module's maps.
	ns_mplsds r1 <<<$'tunnel del more\n'"tunnel add odd $TO bandwidth af3:1mbit"
	check_down "a class that the preconfigured mapping lacks is refused" odd "[^\"]* at $ID.1"
	ns_mplsds r1 <<<$'map set wide 0:df 1:af11 2:af31 5:ef\ndev set eth1 map wide'
	check_down "by each router, for its own device" odd "[^\"]* $AT_R2"
	ns_mplsds r2 map set default 0:df 1:af11 2:af31 5:ef
	ns_mplsds r3 map set default 0:df 1:af11 2:af31 5:ef
	shown "until they all have it" 'psc af3 reserved 1Mbit'
}

test_cr_ldp()
{
	clear_link bandwidth 3mbit
	ns_mplsds r1 ldp set dev eth1
	ns_mplsds r2 <<<$'ldp set dev eth0\nldp set dev eth1'
	ns_mplsds r3 ldp set dev eth0
	ns_mplsds r1 tunnel add first to $ID.3 bandwidth 2mbit
	tunnel_wait first
	ns_mplsds r1 tunnel add rest to $ID.3 signal cr-ldp bandwidth 2mbit negotiable police
	eventually "CR-LDP is granted what RSVP has left" ' state up.* granted 1Mbit' \
		ask r1 tunnel show rest
	eventually "and is policed to that" ' cir 1Mbit ' ask r1 meter show
	eventually "session show has both protocols" '"protocol":"rsvp".*"protocol":"cr-ldp"' \
		ask r2 -j session show
	shown "and so has the link" 'link reserved 3Mbit unreserved 0bit'
}

# reload_with <LINES: r1's file is what it started with, and these.
reload_with()
{
	cat "$TMP/base" - >"$TMP/r1.conf"
	ns_mplsds r1 reload
}

test_reload()
{
	local kept head

	cp "$TMP/r1.conf" "$TMP/base"
	ns_mplsds r2 te del dev eth1
	reload_with <<-EOF
		tunnel add shrinks $TO bandwidth 6mbit priority 3 3 route 198.19.2.0/24
		tunnel add stays $TO bandwidth 3mbit class-type 1
		te class 0 class-type 0 priority 3
		te class 1 class-type 1 priority 7
		te set dev eth1 bandwidth 10mbit
	EOF
	tunnel_wait shrinks
	tunnel_wait stays
	kept=$(tunnel_get r1 stays lsp_id) head=$(head_label shrinks)
	reload_with <<-EOF
		te set dev eth1 bc 1:3mbit
		te class 1 class-type 0 priority 3
		te class 7 class-type 1 priority 7
		tunnel add shrinks $TO bandwidth 2mbit priority 3 3 route 198.19.2.0/24
		tunnel add stays $TO bandwidth 3mbit class-type 1
		te set dev eth1 bandwidth 5mbit
	EOF
	eventually "a reload lowers a limit, shrinks a tunnel and renumbers the TE-Classes" \
		'link reserved 5Mbit unreserved 0bit.*te-class 7 class-type 1 priority 7 reserved 3Mbit' \
		ask r1 te show
	same_lsp "the other tunnel keeps its LSP" stays "$kept"
	check_equal "and the first was never down" "$(head_label shrinks)" "$head"

	reload_with </dev/null
	outcome "a file without them leaves nothing" 0 '' '' \
		ask r1 -b - <<<$'te show\nte show class\nmeter show'
}

module_load
routers_line 3
rsvp_start 3

test_commands
test_preemption
clear_link bandwidth 10mbit bc 1:3mbit 5:1mbit
capture_start r2 eth0 te
test_full_class
must poll captured te 'Resv' 4
stop "$CAPTURE_PID"
mv "$CAPTURE" "$OUT/te.pcap"
test_bandwidth_by_class
test_cr_ldp
test_reload
finish
