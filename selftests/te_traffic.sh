#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What was admitted is delivered, and no more: "police" and "adjust" under overload.
#
#	h ----- r1 --1-- r2 ----- h
#	           |
#	          3 Mbit/s
#
# A sender that has been kept waiting catches up in a burst. So the streams that must lose nothing
# are short enough for their queues, or their meters' buckets, to hold most of them.

. "$(dirname "$0")/lib_rsvp.sh"

require tc
require_modules sch_htb sch_gred

readonly TO="to $ID.2"
readonly TREE='qos set dev eth1 rate 3Mbit class df rate 2800Kbit class ef rate 16Kbit'\
' class cs3 rate 16Kbit ceil 16Kbit'

saved() { ask r1 save | grep -E '^(qos|meter) '; }
tc_tree() { tc -n "${NS}r1" -d class show dev eth1 | sort; }
drained() { prints 'backlog 0b 0p' tc -n "${NS}r1" -s qdisc show dev eth1 root; }
is_as_configured() { [[ $(tc_tree) == "$configured" ]]; }

# shaped NAME PATTERN: the classes of "qos show" come to match.
shaped()
{
	eventually "$1" "$2" ask r1 qos show dev eth1
}

# held NAME PPS BURST CASE: no more arrive for the first WANT than that rate and burst allow.
held()
{
	local start=${EPOCHREALTIME/./} most

	cases <<<"$1 flows | ${4/ count=/ log=$TMP/log count=}"
	most=$(((${EPOCHREALTIME/./} - start) * $2 / 1000000 + $3))
	check "and is held to its rate" test "$(grep -c ' 0$' "$TMP/log")" -le $most
}

test_police()
{
	local flood='len=1000 rate=150 count=300' voice

	ns_mplsds r1 <<-EOF
		tunnel add voice $TO l-lsp ef bandwidth 400kbit police \
			route 198.19.0.0/24 route 2001:db8:19::/64
		tunnel add data $TO bandwidth 400kbit route 198.19.0.0/24
	EOF
	tunnel_wait voice
	tunnel_wait data
	voice="r2/eth0 mpls=${LABEL[voice.1]}:0"
	cases <<<"a policed tunnel takes what conforms | h/in dscp=ef len=100 count=40 > $voice"
	# 400 kbit/s is 50 of these a second, and the burst is 100 ms.
	held "six times its bandwidth, over two routes, beside a tunnel that loses nothing," 50 5 \
		"h/in dscp=ef $flood + h/in ip=6 dscp=ef $flood + h/in $flood \
		> $voice count=20- > r2/eth0 mpls=${LABEL[data.1]}:0 count=300"
	check_equal "the excess is counted" $(($(counter r1 meter) + $(grep -c ' 0$' "$TMP/log"))) 600
	check_equal "save leaves the meter out" "$(saved)" ''

	ns_mplsds r1 tunnel set voice bandwidth 80kbit
	eventually "the meter follows the LSP that is up" '^[^ ]* cir 80Kbit [^.]*$' ask r1 meter show
	ns_mplsds r1 tunnel set voice no-police
	check_equal "no-police deletes it" "$(ask r1 meter show)" ''
	cases <<<"and all is sent | h/in dscp=ef len=1000 count=100 > r2/eth0 mpls=*:0"
	ns_mplsds r1 <<<$'tunnel del voice\ntunnel del data'
}

test_adjust()
{
	local voice video

	outcome "adjust warns of a missing tree" 0 '' '*warning*no qos tree*' \
		ask r1 te set dev eth1 bandwidth 2mbit adjust
	outcome "and so does show" 0 '*adjust-error*no qos tree*' '' ask r1 te show
	ns_mplsds r1 <<-EOF
		tunnel add voice $TO l-lsp ef bandwidth 200kbit route 198.19.0.0/24
		tunnel add video $TO l-lsp cs3 bandwidth 800kbit route 198.19.0.0/24
	EOF
	tunnel_wait voice
	tunnel_wait video
	voice="r2/eth0 mpls=${LABEL[voice.1]}:0" video="r2/eth0 mpls=${LABEL[video.1]}:0"

	ns_mplsds r1 <<<"$TREE"
	shaped "a tree that comes later is adjusted, with an eighth for headers" \
		'ef rate 225Kbit ceil 225Kbit reserved 200Kbit.*cs3 rate 900Kbit ceil 900Kbit reserved'
	check_equal "save prints what was configured" "$(saved)" "$TREE"
	cases <<-EOF
		beside twice the link's rate of DF, what was admitted loses nothing \
			| h/in dscp=ef len=200 rate=50 count=100 \
			+ h/in dscp=cs3 len=1000 rate=50 count=100 \
			+ h/in len=1400 rate=530 count=1060 \
			> $voice count=100 ordered=1 > $video count=100 ordered=1 \
			> r2/eth0 count=70-1059
	EOF
	must poll drained

	ns_mplsds r1 te set dev eth1 no-adjust
	shaped "no-adjust gives the shares back" 'ef rate 16Kbit ceil 16Kbit classid.*cs3 rate 16Kbit'
	held "the same stream then hardly" 2 2 \
		"h/in dscp=cs3 len=1000 rate=50 count=50 > $video count=1-"
	ns_mplsds r1 te set dev eth1 adjust
	must poll drained
	eventually "a change in place sends all that was queued" 'phb cs3 sent 150 dropped 0' \
		ask r1 -s qos show dev eth1

	check "qos set keeps the reservations" prints 'ef rate 225Kbit ceil 225Kbit reserved' \
		ask r1 -b - <<<$'qos set dev eth1 class ef rate 24kbit\nqos show'
	check_equal "and changes what is saved" "$(saved)" "${TREE/ef rate 16/ef rate 24}"
	ns_mplsds r1 qos set dev eth1 rate 800kbit class df default
	eventually "reservations that do not fit are logged" 'do not fit the qos rate' cat "$TMP/r1.log"
	outcome "and shown" 0 '*adjust-error*do not fit the qos rate of 800Kbit*' '' ask r1 te show
	ns_mplsds r1 <<<"$TREE"

	ns_mplsds r1 <<<$'tunnel del voice\ntunnel del video'
	must poll prints '^0$' eval 'ask r1 qos show | grep -c reserved'
	configured=$(tc_tree)
	ns_mplsds r1 <<<$'qos del dev eth1\n'"$TREE"
	check "without reservations the tree is as a new one" is_as_configured
}

# add_voice: a policed tunnel, for which the tree is adjusted.
add_voice()
{
	ns_mplsds r1 <<-EOF
		te set dev eth1 bandwidth 2mbit adjust
		tunnel add voice $TO l-lsp ef bandwidth $1 police route 198.19.0.0/24
	EOF
	must poll prints "reserved $1" ask r1 qos show
}

test_restart()
{
	add_voice 200Kbit
	daemon_stop r1 KILL
	check_equal "after kill -9, save still prints what was configured" "$(saved)" "$TREE"
	daemon_spawn r1
	daemon_wait r1
	check "the next start gives the shares back" is_as_configured

	add_voice 400Kbit
	eventually "the old LSP keeps its meter" 'cir 200Kbit .*users 1.*cir 400Kbit' ask r1 meter show
	ns_mplsds r1 router set hold 1
	eventually "until the hold time ends" '^[^ ]* cir 400Kbit [^.]*$' ask r1 meter show

	daemon_stop r1
	check "a clean stop gives the shares back" is_as_configured
	check_equal "and leaves no meter" "$(ask r1 meter show)" ''
}

module_load
routers_line 2
rsvp_start 2
ns_mplsds r2 router set null none

test_police
test_adjust
test_restart
finish
