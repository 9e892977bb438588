#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The daemon's file: its mistakes, devices that come later, reload and save.
#
#	   h               r               h
#	 eth0 ----0---- eth0 eth1 ----1---- eth1
#	                     eth2 ----2---- eth2	which comes and goes

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=lib_daemon.sh
. "$HERE/lib_daemon.sh"

require mplsdsd setpriv
require_module_unloaded
require_modules sch_htb sch_gred

readonly HEADER='# mplsds configuration, format 1' SECRET=correct-horse-battery

# Each line comes before what it refers to.
readonly FILE="tunnel set t bandwidth 1mbit
tunnel add t to $ID.9 map gold route 198.19.9.0/24
rsvp set dev eth2 key-file keys
lsp add 100 map gold meter m nexthop via 198.18.2.2 dev eth2 as 202 l-lsp ef \
nexthop via 198.18.1.2 dev eth1 as 201
lsp add 101 nexthop via 198.18.2.2 dev eth2 as 203
qos set dev eth2 rate 10mbit class ef rate 1mbit
qos set dev eth1 rate 20mbit
dev set eth2 core dscp 9:ef 3:df
dev set eth0 core
dev set eth0 map gold
meter set m cir 1gbit cbs 1m ebs 0
meter set m red pass
map set gold 5:ef 0:df
router set id 198.18.0.1"

readonly SAVED="$HEADER
map set gold 0:df 5:ef
meter set m cir 1Gbit cbs 1Mb ebs 0b blind yellow demote red pass
dev set eth0 core map gold model short-pipe
lsp add 100 e-lsp map gold model short-pipe meter m \
nexthop via 198.18.1.2 dev eth1 as 201 e-lsp map gold
qos set dev eth1 rate 20Mbit
dev set eth2 core map default model short-pipe dscp 3:df 9:ef
lsp replace 100 e-lsp map gold model short-pipe meter m \
nexthop via 198.18.2.2 dev eth2 as 202 l-lsp ef \
nexthop via 198.18.1.2 dev eth1 as 201 e-lsp map gold
lsp replace 101 e-lsp model short-pipe nexthop via 198.18.2.2 dev eth2 as 203 e-lsp
qos set dev eth2 rate 10Mbit class ef rate 1Mbit
router set id 198.18.0.1 labels 500000-999999 model short-pipe null implicit hold 180
rsvp set dev eth2 refresh 30 hello 3 key-file $TMP/keys
tunnel add t to $ID.9 e-lsp map gold model short-pipe bandwidth 1Mbit route 198.19.9.0/24"

# mistakes NAME COMMAND... <"LINE|WORDS": the file $TMP/bad has each line, and each is reported.
mistakes()
{
	local line words lines='' messages=''
	local -i number=0

	while IFS='|' read -r line words; do
		lines+=$line$'\n'
		number+=1
		[[ -z $words ]] || messages+="*bad:$number: *$words*"
	done
	printf %s "$lines" >"$TMP/bad"
	outcome "$1" 1 '' "${messages}nothing was changed" "${@:2}"
}

test_check()
{
	local check=(setpriv --reuid 65534 --clear-groups mplsdsd --check -f)

	outcome "--check needs neither module nor privilege, nor the keys" 0 '' \
		'*warning*keys*not checked' "${check[@]}" "$TMP/r.conf"
	mistakes "each bad line is named, with the word and what would be right" \
		"${check[@]}" "$TMP/bad" <<-EOF
		tunel add t|"tunel"; expected *map, *tunnel
		tunnel del t|"del"; expected add, set or replace
		tunnel add t to ff02::1|"ff02::1"; expected *unicast
		tunnel add t to $ID.2|
		tunnel add t to $ID.3|"t" exists already, from line 4
		tunnel add u to $ID.2 priority 1 2|SETUP priority 1*expected 2 to 7
		lsp add 100 model pipe nexthop via 198.18.1.2 dev eth1|"pipe"*expected as LABEL
		lsp add 101 nexthop via 198.18.1.2 dev eth1 as 3|label 3
		lsp add 102 nexthop via 198.18.1.2 dev eth1 for af1 as 20 l-lsp ef|expected for ef
		lsp add 103 local pop|"pop"*expected "nexthop"
		lsp add 104 nexthop via 224.0.0.1 dev eth1|"224.0.0.1"; expected a unicast
		lsp add 105 nexthop via 198.18.1.2 dev eth1 as 0 l-lsp ef|explicit null
		router set labels 20-19|"20-19"*expected 19-20
	EOF
	mistakes "and so is what only the whole file shows" "${check[@]}" "$TMP/bad" <<-EOF
		map set lone 1:ef/ce|"ef/ce"*expected
		map set marked 0:ef 1:ef/ce|
		meter set m cir 2mbit cbs 1k pir 1mbit pbs 1k|"m"*expected pir of at least cir
		meter set n cir 2mbit|"n"*expected cir, cbs
		dev set eth0 map lead|no map "lead"; expected
		dev set lo core|"lo" is not a link
		lsp add 100 meter gas pop|no meter "gas"
		link add fr0 type fr local 192.0.2.1:1 remote 192.0.2.2:1 labels 100-200|
		lsp add 100 from fr0 pop|"fr0"; expected l-lsp
		lsp add 101 l-lsp ef nexthop dev fr0 as 201|"fr0"; expected 100 to 200
		lsp add 102 nexthop dev fr0 hops 2|"fr0" has "hops"
		qos set dev eth0 rate 1mbit class ef rate 2mbit|rate
		router set id $ID.1|
		rsvp set dev eth0 key-file nokeys|nokeys": No such file
		tunnel add a to $ID.1|"$ID.1" is this router
		tunnel add b to $ID.2 map marked|"marked" has /ce
		tunnel add c to $ID.2 map tin|no map "tin"
		tunnel set d bandwidth 1mbit|"d"*expected to ADDR
		tunnel add e to $ID.2 l-lsp ef for af1|expected for ef
	EOF
	outcome "a missing file" 1 '' '*none*No such file*' mplsdsd -f "$TMP/none" --check
	# Where the module is installed, asking for it may load it.
	modprobe -qn mplsds ||
		outcome "the module is absent" 2 '' '*not loaded*modprobe*' mplsdsd -f "$TMP/r.conf"
}

test_refusals_of_the_kernel()
{
	ns_tc r qdisc add dev eth0 root handle 1: htb
	mistakes "what the kernel would refuse is found first" \
		ns_exec r mplsdsd -f "$TMP/bad" <<-EOF
		map set default 0:ef|
		dev set eth1 pcp ef:5|"eth1" has "pcp"; expected *VLAN
		lsp add 100 nexthop dev eth1 as 20|"eth1" is not point-to-point; expected via
		lsp add 101 pop vrf eth1|"eth1"*expected a VRF
		qos set dev eth0 rate 1mbit|htb
		tunnel add t to 198.18.1.1|is this router
	EOF
	check_equal "and nothing is applied" \
		"$(ask r save; ip -n "$NS"r rule show table 3270; ip -n "$NS"r link show mplsds0 2>&-)" \
		"$HEADER"
	ns_tc r qdisc del dev eth0 root
}

test_save()
{
	daemon_spawn r
	daemon_wait r
	outcome "a file in any order is applied, and saved with what waits" 0 "$SAVED" '' ask r save
	outcome "flush empties daemon and module" 0 "$HEADER" '' ask r -b - <<<$'flush\nsave'
	outcome "what was saved loads as a batch, and saves the same" 0 "$SAVED" '*waits for*' \
		ask r -b - <<<"$SAVED"$'\nsave'
	outcome "elsewhere a missing device is a mistake" 2 '' '*device*eth7*' ask r dev set eth7 core
	outcome "what waits can be deleted" 0 '*lsp replace 100 *map gold?qos set dev eth2*' '' \
		ask r -b - <<<$'lsp del 101\nsave'
	ns_mplsds r flush
	daemon_stop r
	daemon_start r <<<"$SAVED"
	outcome "and as the daemon's file" 0 "$SAVED" '' ask r save
}

eth2_is_in_use()
{
	prints 'dev set eth2 core.*lsp add 101.*qos set dev eth2' ask r save
}

test_late_device()
{
	local time

	cases <<<"an LSP has the next hops that it can | h/eth0 mpls=100:5 > h/eth1 mpls=201:5"
	for time in appears "is made anew"; do
		link_add 2 r/eth2 h/eth2
		links_wait r h
		check "a device that $time gets its settings" poll eth2_is_in_use
		cases <<-EOF
			and its LSPs | h/eth0 mpls=100:5 > h/eth2 mpls=202:0
			| h/eth0 mpls=101:0 > h/eth2 mpls=203:0
		EOF
		ns_ip r link del eth2
		check "they wait again when it goes" poll prints 'lsp replace 101' ask r save
	done
}

monitor_hears()
{
	ask r map set "$1" 0:df && prints "$1" cat "$TMP/monitor"
}

# changes COMMAND...: print what the module announces meanwhile, signaled maps aside.
changes()
{
	local mark=mark$((++marks))

	ns_mplsds r <<<"map set $mark 0:df"$'\n'"map del $mark"
	"$@"
	ns_mplsds r <<<"map set $mark 0:ef"$'\n'"map del $mark"
	poll prints "$mark 0:ef" cat "$TMP/monitor"
	sed -n "/$mark 0:df/,/$mark 0:ef/{/$mark\|mplsdsd/!p}" "$TMP/monitor"
}

test_reload()
{
	local monitor marks=0

	spawn r mplsds monitor >"$TMP/monitor"
	monitor=$!
	must poll monitor_hears mine

	echo "$FILE" >"$TMP/r.conf"
	outcome "a reload of the same objects changes nothing" 0 '' '' changes ask r reload

	ns_mplsds r <<<$'dev set eth0 edge\ntunnel add mine to 198.18.1.2\ntunnel set t fallback'
	printf '%s\n' "${FILE/qos set dev eth1 rate 20mbit/}" "lsp add 102 pop" >"$TMP/r.conf"
	outcome "otherwise only the difference" 0 \
		'set dev eth0 core *pipe?set lsp 102 e-lsp model short-pipe pop state up' '' \
		changes ask r reload
	outcome "signaling is then as in the file, and other objects stay" 0 \
		"*map set mine *lsp add 102 *pop?dev set eth2*keys?${SAVED##*$'\n'}" '' ask r save

	ask r save >"$TMP/before"
	printf 'lsp add 103 pop\ndev set eth0 cor\n' >"$TMP/r.conf"
	outcome "a bad file is reported to the command" 2 '' \
		'*r.conf:2: unknown keyword "cor"; expected core*nothing was changed' ask r reload
	echo 'dev set eth0 egde' >"$TMP/r.conf"
	kill -HUP "${DAEMON_PID[r]}"
	check "or after SIGHUP to the log" poll logged r 'r.conf:1: unknown keyword "egde"'
	check_equal "and changes nothing" "$(ask r save)" "$(<"$TMP/before")"

	echo 'lsp add 104 pop' >"$TMP/r.conf"
	kill -HUP "${DAEMON_PID[r]}"
	poll prints '^104 ' ask r lsp show
	outcome "SIGHUP deletes what the file no longer has" 0 \
		"$HEADER?map set mine 0:df?lsp add 104 e-lsp model short-pipe pop" '' ask r save
	stop "$monitor"
}

test_keys()
{
	echo "rsvp set dev eth1 key-file keys" >"$TMP/r.conf"
	outcome "an RSVP device that is not core is warned of" 0 '' '*"eth1" is not core*' ask r reload
	ns_sysctl r net.ipv4.conf.eth0.rp_filter=1
	outcome "and so is strict rp_filter" 0 '' '*"eth0" has strict rp_filter*' \
		ask r rsvp set dev eth0
	printf '1 %s\n1 %s\n' $SECRET $SECRET >"$TMP/keys"
	outcome "a reload reads the keys again" 2 '' '*keys" has an ID twice*' ask r reload
	ask r -j -s -force -b - <<<$'rsvp\nneighbor\nsave\nreload' >"$TMP/shown" 2>&1
	check_equal "no output or log has a key" "$(grep -c $SECRET "$TMP/shown" "$TMP/r.log")" \
		"$TMP/shown:0"$'\n'"$TMP/r.log:0"

	daemon_stop r
	check_equal "SIGTERM is a clean stop" $? 0
	outcome "which leaves the file's dataplane" 0 '*map set mine*' '' ask r save
}

chmod 755 "$TMP"
echo "$FILE" >"$TMP/r.conf"
(umask 077 && echo $SECRET >"$TMP/keys")
test_check

module_load
router_setup 2
test_refusals_of_the_kernel
test_save
test_late_device
test_reload
test_keys
finish
