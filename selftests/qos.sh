#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The qos command as tc sees its work, and the tree under overload.
#
#	   h               r               h
#	 eth0 ----0---- eth0 eth1 ----1---- eth1
#	                      |
#	                     3 Mbit/s
#
# r also has eth2, which is not enabled. The module swaps label 100, and the kernel 101.
#
# A sender that has been kept waiting catches up in a burst. So the streams that must lose nothing
# are short enough for their queues to hold most of them.

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

require jq setpriv strace tc
require_modules sch_htb sch_gred

readonly TREE=(qos set dev eth1 rate 3Mbit class ef rate 128Kbit class af1 rate 1Mbit)
# Of 1,418-byte frames: the link's rate.
readonly FULL='len=1400 rate=265 count=530'

in_r() { mplsds -n "${NS}r" "$@"; }
saved() { in_r save | grep '^qos'; }
tc_tree() { tc -n "${NS}r" -d -b - <<<"qdisc show dev $1"$'\n'"class show dev $1"; }
drained() { prints 'backlog 0b 0p' tc -n "${NS}r" -s qdisc show dev eth1 root; }
received() { ns_exec h sed -n 's/^ *eth1: *[0-9]* *\([0-9]*\).*/\1/p' /proc/net/dev; }

# refused NAME STATUS PATTERN COMMAND...: with such a message, and eth1's tree stays as it is.
refused()
{
	local before status=0 out

	before=$(tc_tree eth1)
	out=$("${@:4}" 2>&1) || status=$?
	if [[ $status == "$2" && $out =~ $3 ]]; then
		check_equal "$1" "$(tc_tree eth1)" "$before"
	else
		fail "$1" "status $status: $out"
	fi
}

# failing N WORD...: run the command, and fail its Nth request to the kernel.
failing()
{
	strace -o /dev/null -e "inject=sendto:error=ENOBUFS:when=$1" mplsds -n "${NS}r" "${@:2}"
}

# shaped NAME MINOR TEXT: tc has this to say of a class of eth1.
shaped()
{
	check "$1" prints "$3" tc -n "${NS}r" class show dev eth1 classid "3270:$2"
}

test_settings()
{
	refused "a new tree needs a rate" 2 "needs the link's rate" \
		in_r qos set dev eth1 class ef rate 1mbit
	refused "del without a tree" 2 '"eth1" has no qos tree' in_r qos del dev eth1
	refused "an unknown device" 2 'no such device: "eth9"' in_r qos set dev eth9 rate 1mbit
	refused "a failure half way leaves no tree" 2 'No buffer space.*class ' failing 20 "${TREE[@]}"

	check_equal "a rate alone makes a tree" "$(in_r qos set dev eth1 rate 10mbit 2>&1)" ""
	shaped "EF is first, and limited" 16 'prio 0 rate 2Mbit ceil 2Mbit'
	shaped "an AF class may borrow" 13 'leaf 3213: prio 2 rate 1Mbit ceil 10Mbit'
	check_equal "four greds have three precedences each" "$(tc_tree eth1 | grep -c ' vq [123] ')" 12

	ns_mplsds r <<-EOF
		qos set dev eth1 class ef rate 2mbit class af2 ceil 5mbit
		qos set dev eth1 class af1 rate 3mbit ceil 4mbit class cs5 rate 1mbit
		qos set dev eth1 class af1 rate 2mbit class cs5 default
		qos set dev eth1 rate 100gbit
	EOF
	check_equal "set changes only what it names" "$(saved)" "qos set dev eth1 rate 100Gbit \
class ef rate 2Mbit class af1 rate 2Mbit ceil 4Mbit class af2 ceil 5Mbit"
	shaped "a named rate stays, though it was the default" 16 'rate 2Mbit ceil 2Mbit'
	shaped "a default follows the link, beyond 32 bits" 10 'rate 20Gbit ceil 100Gbit'

	refused "rates that do not add up" 2 "add up to 4Mbit \(ef 2Mbit, af1 2Mbit\).*link's 3Mbit" \
		in_r qos set dev eth1 rate 3mbit
	refused "a rate above the ceil that was named before" 2 'af1: ceil 4Mbit is below' \
		in_r qos set dev eth1 class af1 rate 5mbit
	refused "a PHB for a PSC" 1 '"af11".*af1\.\.af4' in_r qos set dev eth1 class af11 rate 1mbit
	refused "no permission" 2 'CAP_NET_ADMIN$' \
		ns_exec r setpriv --bounding-set -net_admin mplsds qos set dev eth1 rate 1gbit
	for request in 4 5 24 30; do
		refused "a change that fails at request $request is undone" 2 'No buffer space[^;]*$' \
			failing $request qos set dev eth1 rate 1gbit
	done
}

test_save()
{
	local config before

	check "set warns of a device that is not enabled" \
		prints '^mplsds: warning: "eth2" is not enabled' in_r qos set dev eth2 rate 64kbit
	check "and show says so" prints $'^dev eth2 rate 64Kbit \\(not enabled' in_r qos show dev eth2
	check_equal "show lists every tree, in JSON too" \
		"$(in_r -j qos show | jq -c 'map([.dev, .rate, .enabled, (.classes | length)])')" \
		'[["eth1",12500000000,true,15],["eth2",8000,false,15]]'

	config=$(in_r save) before=$(tc_tree eth1 | sort)
	ns_mplsds r flush
	check "flush deletes the trees" prints '^qdisc noqueue.*qdisc noqueue[^:]*: root[^:]*$' \
		eval 'tc_tree eth1; tc_tree eth2'
	ns_mplsds r <<<"$config" 2>/dev/null
	check_equal "what was saved builds the tree that the changes led to" \
		"$(tc_tree eth1 | sort)" "$before"
}

test_other_owners()
{
	local root

	ns_tc r <<-EOF
		qdisc replace dev eth1 parent 3270:10 handle 99: pfifo limit 77
		class del dev eth1 classid 3270:18
	EOF
	ns_mplsds r qos set dev eth1 rate 1gbit
	check "a user's qdisc under a class stays" prints 'pfifo 99: parent 3270:10 limit 77p' tc_tree eth1
	shaped "a missing class is made again" 18 'leaf 3218: '

	ns_mplsds r qos del dev eth1
	for root in '5: pfifo' '3270: htb' '3270: pfifo'; do
		ns_tc r <<<"qdisc add dev eth1 root handle $root"
		refused "set leaves $root, and names it" 2 "root qdisc ${root#* } ${root% *}," in_r "${TREE[@]}"
		refused "and so does del" 2 "root qdisc ${root#* } ${root% *}," in_r qos del dev eth1
		[[ $root != *htb ]] || test_flush_passes_by
		ns_tc r qdisc del dev eth1 root
	done
}

test_flush_passes_by()
{
	local config

	config=$(in_r save | grep -v '^qos set dev eth2')
	ns_mplsds r <<<$'flush\n'"$config"
	check "save and flush pass it by" prints '^qdisc htb 3270: root[^:]*$' tc_tree eth1
}

# counts PHB...: print "SENT/DROPPED" of each, from $stats.
counts()
{
	local phb found=()

	for phb; do
		[[ $stats =~ phb\ $phb\ sent\ ([0-9]+)\ dropped\ ([0-9]+) ]] &&
			found+=("${BASH_REMATCH[1]}/${BASH_REMATCH[2]}")
	done
	echo "${found[*]}"
}

read_stats()
{
	must poll drained
	stats=$(in_r -s qos show dev eth1)
}

test_every_class()
{
	local row phb phbs=() wanted=()

	for row in "${MANDATORY[@]}"; do
		phb=${row#*:} phb=${phb%:*}
		phbs+=("$phb") wanted+=("${#phbs[@]}/0")
		echo "every PHB is sent | h/eth0 dscp=$phb count=${#phbs[@]} > h/eth1"
	done >"$TMP/table"
	cases <"$TMP/table"
	read_stats
	check_equal "and counted in its own queue" "$(counts "${phbs[@]}")" "${wanted[*]}"
}

# overload NAME LABEL: twice the link's rate for 2 s. DF's queue alone holds about 40 frames.
overload()
{
	cases <<-EOF
		$1: EF, CS6 and AF11 lose nothing, AF13 is dropped, and DF flows \
			| h/eth0 mpls=$2:${EXP[ef]} len=200 rate=50 count=100 log=$TMP/log \
			+ h/eth0 mpls=$2:${EXP[cs6]} len=200 rate=25 count=50 \
			+ h/eth0 mpls=$2:${EXP[af11]} len=800 rate=15 count=30 \
			+ h/eth0 mpls=$2:${EXP[af13]} $FULL + h/eth0 mpls=$2:${EXP[df]} $FULL \
			> h/eth1 mpls=200:${EXP[ef]} count=100 ordered=1 \
			> h/eth1 mpls=200:${EXP[cs6]} count=50 \
			> h/eth1 mpls=200:${EXP[af11]} count=30 ordered=1 \
			> h/eth1 mpls=200:${EXP[af13]} count=40- ordered=1 \
			> h/eth1 mpls=200:${EXP[df]} count=70-
	EOF
	must poll drained
}

test_overload()
{
	local before af13 df

	before=$(received)
	overload "the module's LSP" 100
	read_stats
	read -r af13 df <<<"$(counts af13 df)"
	check_equal "show counts what was kept" "$(counts ef cs6 af11 af12)" "100/0 50/0 30/0 0/0"
	check "and the drops of AF13 and DF" \
		test $((${af13/\//+})) = 530 -a $((${df/\//+})) = 530 -a "${af13#*/}" -gt 0
	check_equal "what it calls sent has arrived" $((180 + ${af13%/*} + ${df%/*})) \
		$(($(received) - before))

	overload "a kernel LSP" 101
	read_stats
	check "AF13 was dropped there too" test "$(counts af13 | cut -d/ -f2)" -gt "${af13#*/}"
}

# held NAME PHB PPS QUEUE [SEND]: flood a class. No more arrive than its rate and its queue allow.
held()
{
	local start=${EPOCHREALTIME/./} count most

	cases <<-EOF
		$1 still flows | h/eth0 dscp=$2 $FULL log=$TMP/log ${5:+"+ $5"} \
			> h/eth1 dscp=$2 count=5- > h/eth1 dscp=df count=0-
	EOF
	most=$(((${EPOCHREALTIME/./} - start) * $3 / 1000000 + $4))
	count=$(grep -c ' 0$' "$TMP/log")
	check "and is held to its rate" test "$count" -le $most
	must poll drained
}

test_order()
{
	# The meter spreads one stream over the three precedences, packet by packet.
	cases <<-EOF
		an overloaded AF class is not reordered \
			| h/eth0 mpls=102:${EXP[af11]} len=1400 rate=530 count=530 \
			> h/eth1 mpls=200 count=40- ordered=1
	EOF
	read_stats
	check "though all three precedences were in it" \
		prints '^[1-9][0-9]*/0 [1-9][0-9]*/[0-9]+ [1-9][0-9]*/[1-9]' counts af11 af12 af13
}

test_change_under_load()
{
	ns_mplsds r qos set dev eth1 class af1 rate 8bit ceil 8bit class df rate 8bit ceil 8bit
	cases <<-EOF
		two classes are stopped | h/eth0 dscp=af11 count=20 + h/eth0 count=20 \
			> h/eth1 dscp=af11 count=0-3 > h/eth1 dscp=df count=0-3
	EOF
	ns_mplsds r qos set dev eth1 rate 1gbit
	check "a change keeps the queued packets" \
		prints 'backlog [0-9]+b 3[4-9]p' tc -n "${NS}r" -s qdisc show dev eth1 root
	stats=$(in_r -s qos show dev eth1)
	check_equal "and the counters" "$(counts af11)" 20/0
}

test_aggregates()
{
	ns_mplsds r qos set dev eth1 rate 4mbit
	ns_ip r link set eth1 gso_max_segs 1
	for phb in df af13; do
		echo "the largest aggregates fit at 4 Mbit/s" \
			"| r/socket dscp=$phb len=1400 gso=46 count=46 > h/eth1"
	done | cases
}

test_the_manual()
{
	local name="the manual's own tree" manual=$HERE/../docs/qos.md

	if [[ ! -r $manual ]]; then
		skip "$name" "docs/qos.md is not here"
		return
	fi
	ns_mplsds r qos del dev eth1
	sed -n '/^tc -batch/,/^END/p' "$manual" | grep ' dev ' | ns_tc r
	check_equal "$name weighs its average alike for each precedence" \
		"$(tc_tree eth1 | grep -o 'ewma [0-9]*' | uniq -c | xargs)" "3 ewma 2"
	overload "$name" 100
	check "its gred has dropped by precedence" prints 'vq 1 .*forced 0 .*vq 3 .*(forced|pdrop) [1-9]' \
		tc -n "${NS}r" -s qdisc show dev eth1 parent 3270:13
}

new_tree()
{
	ns_mplsds r <<<$'qos del dev eth1\n'"${TREE[*]}"
}

module_load
router_setup 3
# The router's own multicast would be counted.
ns_sysctl r net.ipv6.conf.all.disable_ipv6=1
ns_ip r route add 198.19.0.0/24 via 198.18.1.2
ns_ip r -M route add 101 as 200 via inet 198.18.1.2
ns_mplsds r <<-EOF
	map set default $MAP
	dev set eth0 core
	dev set eth1 core
	meter set spread cir 100kbit cbs 3000 pir 200kbit pbs 6000 red af13
	lsp add 100 nexthop via 198.18.1.2 dev eth1 as 200
	lsp add 102 meter spread nexthop via 198.18.1.2 dev eth1 as 200
EOF

test_settings
test_save
test_other_owners
ns_mplsds r "${TREE[@]}"
test_every_class
new_tree
test_overload
# 128 kbit/s is 12 frames a second, and 1% of the link is 3.
held "EF beyond its rate, on an idle link," ef 12 12
held "LE beside a flood of DF" le 3 60 "h/eth0 len=1400 rate=530 count=1060"
new_tree
test_order
new_tree
test_change_under_load
new_tree
test_aggregates
test_the_manual
finish
