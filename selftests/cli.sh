#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The command, against the real module. unit/ covers the grammar word by word.
#
#	   h               r               h
#	 eth0 ----0---- eth0 eth1 ----1---- eth1
#	                     eth2 ----2---- eth2
#
# r also has the VLAN eth1.7, the VRF red, a point-to-point tun0, and a device with an awkward name.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

require jq mplsds setpriv
require_module_unloaded
require_modules 8021q dummy tun vrf

readonly ODD=$'#"\\\e\xff\xc3\xa9' ODD_QUOTED='"#\"\\\x1b\xff'$'\xc3\xa9"'

readonly CONFIG="# mplsds configuration, format 1
map set default 0:df 1:af11 2:af12 5:ef 6:cs6
map set gold 0:df 1:af41 2:af41/ce
meter set one cir 1500Kbit cbs 64Kb ebs 1500b blind yellow demote red drop
meter set two cir 8Kbit cbs 3000b pir 100Gbit pbs 2Gb aware yellow ecn red af13
dev set eth0 core map default model short-pipe
dev set eth1.7 edge map gold model uniform dscp 3:ef 10:df pcp ef:5 af41:4 meter one
dev set $ODD_QUOTED off map default model pipe
lsp add 100 e-lsp model short-pipe nexthop via 198.18.1.2 dev eth1 as 200 e-lsp
lsp add 101 e-lsp map gold model uniform ttl pipe local meter two \
nexthop via 198.18.1.2 dev eth1 weight 3 backup as 0 e-lsp \
nexthop via 2001:db8:2::2 dev eth2 for ef police one as 201 l-lsp ef \
push 300 e-lsp map gold model pipe ttl uniform push 301 e-lsp model short-pipe
lsp add 102 l-lsp af1 model pipe pop
lsp add 103 e-lsp model short-pipe pop vrf red
lsp add 104 e-lsp model short-pipe pop dev tun0
lsp add 1048575 e-lsp model short-pipe nexthop via 192.0.2.1 dev $ODD_QUOTED"

in_r() { mplsds -n "${NS}r" "$@"; }
to_full() { "$@" >/dev/full; }
to_closed() { "$@" >&-; }

# shows NAME TEXT WORD...: the command succeeds, and prints exactly that.
shows()
{
	check_equal "$1" "$(in_r "${@:3}" 2>&1 || echo "status $?")" "$2"
}

# has FILE TEXT
has()
{
	[[ $(<"$1") == *"$2"* ]]
}

test_without_module()
{
	outcome "-V" 0 'mplsds [0-9]*' '' mplsds -V
	outcome "no arguments" 1 '' 'Usage: *' mplsds
	outcome "help at every level" 0 'Usage: *Objects:*lsp del*l-lsp PSC*dev set*ACTION *' '' \
		mplsds -b - <<<$'help\nlsp help\ndev set eth0 help\nmeter set help'
	outcome "an unknown option" 1 '' '*"-x"; expected -j, *' mplsds -x lsp
	outcome "a dash from a word processor" 1 '' '*typographic dash*' mplsds $'\xe2\x80\x93j' lsp
	outcome "no abbreviations" 1 '' '*command "sh"; expected add, replace, del or show' \
		mplsds lsp sh
	outcome "a missing batch file" 1 '' "*$TMP/none*No such file*" mplsds -b "$TMP/none"
	outcome "a missing namespace" 2 '' "*${NS}none*No such file*" mplsds -n "${NS}none" lsp

	# Where the module is installed, asking for it may load it.
	modprobe -qn mplsds ||
		outcome "the module is absent" 2 '' '*not loaded*modprobe mplsds*' mplsds -j lsp show
}

test_save()
{
	shows "a new namespace saves nothing" "${CONFIG%%$'\n'*}" save
	shows "an empty list" '[]' -j lsp

	ns_mplsds r <<-EOF
		map set default 6:CS6 5:ef 0:be 1:af11 2:af12
		map set gold 0:df 1:af41 2:af41/ce
		meter set one cir 1.5mbit cbs 64k ebs 1500
		meter set two cir 8000 cbs 3000 pir 100gbit pbs 2g aware red AF13 yellow ecn
		dev set eth0 core
		dev set eth1.7 edge meter one pcp af41:4 ef:5 dscp af11:df 0x3:ef model uniform map gold
		dev set '$ODD' model pipe
		lsp add 1048575 nexthop dev '$ODD' via 192.0.2.1
		lsp add 100 nexthop via 198.18.1.2 dev eth1 as 200
		lsp add 101 e-lsp map gold nexthop via 198.18.1.2 dev eth1 as 0 model uniform \
			ttl pipe backup weight 3 nexthop via 2001:db8:2::2 dev eth2 for ef as 201 l-lsp ef \
			push 300 e-lsp map gold model pipe ttl uniform push 301 local meter two police one
		lsp add 102 l-lsp af1 model pipe pop
		lsp add 103 pop vrf red
		lsp replace 104 pop dev tun0
	EOF
	shows "save prints every setting" "$CONFIG" save
	shows "flush leaves nothing" "${CONFIG%%$'\n'*}" -b - <<<$'flush\nsave'
	shows "what was saved loads and saves the same" "$CONFIG" -b - <<<"$CONFIG"$'\nsave'
	check_equal "-n touches no other namespace" "$(mplsds -n "${NS}h" save)" "${CONFIG%%$'\n'*}"
}

test_show()
{
	cases <<-EOF
		an LSP from the file forwards | h/eth0 mpls=100:5 > h/eth1 mpls=200:5:63
		and drops | h/eth0 mpls=100:5:1 > h/eth1 none
	EOF

	shows "show by key" "gold 0:df 1:af41 2:af41/ce users 3
one cir 1500Kbit cbs 64Kb ebs 1500b blind yellow demote red drop users 2
$ODD_QUOTED off map default model pipe
103 e-lsp model short-pipe pop vrf red state up" \
		-b - <<<$'map show gold\nmeter show one\ndev show '"$ODD_QUOTED"$'\nlsp show 103'
	outcome "-s may end a show" 0 '100 *state up?	packets 2 bytes * drops 1' '' \
		in_r lsp show 100 -s
	outcome "stats leaves out zeroes" 0 'drop ttl_expired packets 1*dev eth0 phb ef rx_packets *' \
		'' in_r stats
	outcome "but not with -s" 0 'drop truncated packets 0*event unmapped_exp packets 0*' '' \
		in_r -s stats show

	printf '%s\n' map meter dev lsp stats "stats show dev eth0" >"$TMP/shows"
	in_r -j -s -b "$TMP/shows" >"$TMP/json"
	in_r -j -p -s -b "$TMP/shows" >"$TMP/pretty"
	jq -nr --slurpfile all "$TMP/json" --slurpfile pretty "$TMP/pretty" '
		$all as [$map, $meter, $dev, $lsp, $stats, $eth0] | {
		"every show is an array of objects": ([$all[] | type, (.[] | type)] | unique ==
			["array", "object"]),
		"-p prints the same": ($all[:2] + [$lsp] == $pretty[:2] + [$pretty[3]]),
		"a map": ($map[1] | .name == "gold" and .entries[2] == {exp: 2, phb: "af41", ce: true}),
		"a meter": ($meter[1] == {name: "two", cir: 1000, cbs: 3000, pir: 12500000000,
			pbs: 2147483648, aware: true, yellow: "ecn", red: "af13", users: 1,
			green_packets: 0, green_bytes: 0, yellow_packets: 0, yellow_bytes: 0,
			red_packets: 0, red_bytes: 0}),
		"a device": ($dev[1] | del(.ifindex, .stats) == {dev: "eth1.7", role: "edge",
			map: "gold", model: "uniform", meter: "one",
			dscp: [{dscp: 3, phb: "ef"}, {dscp: 10, phb: "df"}],
			pcp: [{phb: "ef", pcp: 5}, {phb: "af41", pcp: 4}]}),
		"an awkward name": ($dev[2].dev == "#\"\\\u001b\ufffd\u00e9"),
		"an LSP": ($lsp[0] | [.label, .state, .packets, .drops, .nexthops[0].as.label] ==
			[100, "up", 2, 1, 200]),
		"the classes of a next hop": ($lsp[1].nexthops[1].carries == ["ef"]),
		"a backup": ([$lsp[1].nexthops[].backup] == [true, false]),
		"a pop": ($lsp[2].pop == {} and $lsp[2].nexthops == [] and $lsp[3].pop.vrf == "red"),
		"a counter": any($stats[]; . == {counter: "ttl_expired", drop: true, packets: 1}),
		"a counter at zero": any($stats[]; . == {counter: "fragmented", drop: false, packets: 0}),
		"traffic by PHB": any($eth0[]; .dev == "eth0" and .phb == "ef" and .rx_packets > 0)
		} | to_entries[] | "\(.value) \(.key)"' >"$TMP/verdicts" || bail "jq failed"
	while read -r verdict name; do
		check_equal "JSON: $name" "$verdict" true
	done <"$TMP/verdicts"
}

test_refusals()
{
	local line words lines='' messages=''
	local -i number=0

	while IFS='|' read -r line words; do
		lines+=$line$'\n'
		messages+="mplsds: -:$((++number)):*$words*"
	done <<-EOF
		lsp add 100 pop|already
		lsp replace 100 nexthop via 198.18.1.2 dev eth1 nexthop via ::2 dev eth9|device: "eth9"
		lsp replace 100 e-lsp map lead pop|map: "lead"
		lsp replace 100 model pipe nexthop via 198.18.1.2 dev eth1|Pipe
		lsp replace 100 nexthop dev eth1 as 200|point-to-point
		lsp del 999|no LSP
		lsp show 999|no LSP
		map del gold|in use
		map set mplsdsd.a 0:df|kept for a signaled map
		meter del one|in use
		meter set two cir 200gbit yellow pass|pir
		meter set three cir 1mbit|cbs
		dev set eth0 edge pcp ef:5|VLAN
		dev del eth2|no settings
		lsp del 100 101|"101"
		flush now|"now"
	EOF
	outcome "-force reports every refusal in words" 2 '' "$messages" in_r -j -force -b - <<<"$lines"
	shows "and none changed anything" "$CONFIG" save

	outcome "a change needs privilege" 2 '' '*CAP_NET_ADMIN' \
		ns_exec r setpriv --bounding-set -net_admin mplsds flush
	outcome "reading does not" 0 '102 *' '' \
		ns_exec r setpriv --bounding-set -net_admin mplsds lsp show 102
	outcome "a full disk" 2 '' '*cannot write*' to_full in_r save
	outcome "a closed output" 2 '' '*cannot write*' to_closed in_r save
}

test_batch()
{
	printf '\xef\xbb\xbf# caf\xe9\r\n\r\nlsp add 500 \\\r\n\tpop\r\nlsp add 501 pip\r\nlsp add 502 pop' \
		>"$TMP/file"
	outcome "a batch names the file, the line and the word" 1 '' \
		"mplsds: $TMP/file:5: unknown keyword \"pip\"; expected *pop*" in_r -b "$TMP/file"
	outcome "and has stopped there" 2 '' 'mplsds: -:2: *' in_r -b - <<<$'lsp del 500\nlsp del 502'
	outcome "-force goes on" 1 '' 'mplsds: *:5: *' in_r -force -b "$TMP/file"
	outcome "to the last line" 0 '' '' in_r -b - <<<$'lsp del 500\nlsp del 502'
	outcome "a later format is refused, even with -force" 1 '' 'mplsds: -:1: *format 2*' \
		in_r -force -b - <<<$'# mplsds configuration, format 2\nlsp'
}

test_changes()
{
	shows "set changes only what it names" "eth1.7 core map gold model uniform \
dscp 5:le pcp ef:5 af41:4 meter one
eth1.7 core map default model uniform
two cir 16Kbit cbs 3000b pir 100Gbit pbs 2Gb blind yellow ecn red af13 users 1" -b - <<-EOF
		dev set eth1.7 core dscp 5:le
		dev show eth1.7
		dev set eth1.7 dscp none pcp none meter none map default
		dev show eth1.7
		meter set two cir 16kbit blind
		meter show two
	EOF

	ns_ip r link set eth2 down
	outcome "a next hop says why it is down" 0 \
		'101 *state up*eth1*carries df,ef,*eth2*state down reason "device eth2 is down"' '' \
		in_r lsp show 101
	ns_ip r <<<$'link del eth2\nlink del red'
	outcome "and so does an LSP" 0 '*"state":"down","reason":"VRF red was deleted*' '' \
		in_r -j lsp show 103
	outcome "save keeps a lost device in a comment" 0 \
		'*# *lsp add 101 *eth2*?lsp add 101 *as 0 e-lsp?lsp add 102 *# *lsp add 103 *' \
		'*warning*101*warning*103*' in_r save
	outcome "and the file loads" 0 '' '' in_r -b - <<<$'flush\n'"$(<"$TMP/out")"
}

# Whether both monitors have seen a change that is made now.
monitors_hear()
{
	in_r map set "$1" 0:df && has "$TMP/text" "$1" && has "$TMP/events" "$1"
}

test_monitor()
{
	local text json lsps

	spawn r mplsds monitor >"$TMP/text" 2>&1
	text=$!
	spawn r mplsds -j -p monitor >"$TMP/events"
	json=$!
	must poll monitors_hear first

	ns_mplsds r <<-EOF
		flush
		meter set m cir 8kbit cbs 1k ebs 0
		dev set eth0 edge
		lsp add 16 nexthop via 198.18.0.2 dev eth0 for ef nexthop via 198.18.1.2 dev eth1 for df
		lsp del 16
		dev del eth0
		meter del m
		map set last 0:ef
		map del last
	EOF
	poll has "$TMP/text" "del map last"
	check "monitor prints a line for each change" has "$TMP/text" "flush
set meter m cir 8Kbit cbs 1Kb ebs 0b blind yellow demote red drop users 0
set dev eth0 edge map default model short-pipe
set lsp 16 e-lsp model short-pipe state up nexthop via 198.18.0.2 dev eth0 for ef state up \
carries ef nexthop via 198.18.1.2 dev eth1 for df state up carries df
del lsp 16
del dev eth0
del meter m
set map last 0:ef users 0
del map last"
	check "or a JSON object" poll has "$TMP/events" $'\n{"event":"del","object":"lsp","label":16}\n'

	kill -STOP "$text" "$json"
	printf 'lsp add %d pop\n' {1000..5999} | ns_mplsds r
	kill -CONT "$text" "$json"
	check "it reports an overrun" poll has "$TMP/events" '{"event":"overrun"}'
	check "and goes on" poll monitors_hear again
	stop "$json"
	check "every line is JSON" jq -R 'fromjson | .event | strings' "$TMP/events"

	in_r lsp show | mapfile -t lsps
	check_equal "a long dump is whole" "${#lsps[@]}" 5000

	module_unload
	poll has "$TMP/text" unloaded || kill "$text"
	reap "$text"
	check_equal "monitor ends when the module goes" $? 2
}

test_without_module

module_load
router_setup 3
ns_ip r <<-EOF
	link add eth1.7 link eth1 type vlan id 7
	link add red up type vrf table 10
	tuntap add tun0 mode tun
EOF
ns_ip r link add "$ODD" type dummy

test_save
test_show
test_refusals
test_batch
test_changes
test_monitor
finish
