#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Flows in the command and in the daemon's file, and those that an earlier daemon left. No packet
# moves.

# shellcheck source=lib_netlink.sh
. "$(dirname "$0")/lib_netlink.sh"
# shellcheck source=lib_daemon.sh
. "$HERE/lib_daemon.sh"

readonly LONG=2001:db8:1111:2222:3333:4444:5555:666
readonly CALL="from ${LONG}6 to ${LONG}7 proto udplite sport 65535 dport 6553"
readonly SAVED="flow add ${CALL}5 lsp 1000 phb ef rate 80Kbit burst 1000b bucket 3
flow add ${CALL}4 lsp 1000
flow add to 198.19.0.1 proto esp spi 0xfffffffe lsp 1001
flow add from 198.18.0.2 to 198.19.0.1 dscp 18 lsp 1002"

saved()
{
	ask r save | grep '^flow'
}

# left N LABEL: print the request for a flow with the daemon's mark.
left()
{
	echo "flow_add key{ dst4=198.19.1.$1 protocol=47 } owner=70 label=$2"
}

marked()
{
	ask r flow show | sed -n 's/^to 198.19.1.\([0-9]*\) .* owner mplsdsd$/\1/p' | xargs
}

hears_flows()
{
	ask r -b - <<<$'flow add to 198.19.0.2 proto 1 lsp 16\nflow del to 198.19.0.2 proto 1' &&
		[[ $(<"$TMP/events") == *"del flow"* ]]
}

netlink_setup r

ns_mplsds r <<-EOF
	flow add lsp 1000 bucket 3 burst 1000 rate 80kbit phb EF ${CALL}5
	flow add ${CALL}4 lsp 1000
	flow add spi 4294967294 proto 50 to 198.19.0.1 lsp 1001
	flow replace from 198.18.0.2 to 198.19.0.1 dscp af23 lsp 1002
EOF
check_equal "save prints each kind of flow" "$(saved)" "$SAVED"
check_equal "JSON has numbers" "$(ask r -j -s flow show to 198.19.0.1 proto esp spi 0xfffffffe)" \
	'[{"to":"198.19.0.1","proto":50,"spi":4294967294,"lsp":1001,"packets":0,"bytes":0,'\
'"excess_packets":0,"excess_bytes":0}]'
outcome "help has the keywords" 0 '*flow del KEY*bucket NUMBER*mplsds-flow(8)*' '' \
	ask r flow help
outcome "any DSCP of an AF class is the same key" 2 '' '*has this key already*' \
	ask r flow add from 198.18.0.2 to 198.19.0.1 dscp 20 lsp 16

lines='' messages=''
while IFS='|' read -r line message; do
	lines+="flow $line"$'\n' messages+="*$message*"
done <<-EOF
	add proto 47 lsp 16|expected to ADDR
	add to 224.0.0.1 proto 47 lsp 16|"224.0.0.1"; expected a unicast
	add from 2001:db8::1 to 198.19.0.1 proto 47 lsp 16|of one family
	add to 198.19.0.1 lsp 16|proto PROTO or dscp DSCP
	add to 198.19.0.1 proto 47 dscp ef lsp 16|only one of proto or dscp
	add to 198.19.0.1 proto 0 lsp 16|invalid PROTO "0"
	add to 198.19.0.1 proto udp lsp 16|expected dport PORT
	add to 198.19.0.1 proto udp dport 65536 lsp 16|invalid PORT "65536"
	add to 198.19.0.1 proto udp sport 1 dport 2 lsp 16|both from ADDR and sport PORT
	add to 198.19.0.1 proto esp dport 2 lsp 16|with a port
	add to 198.19.0.1 proto 47 spi 256 lsp 16|proto esp or proto ah
	add to 198.19.0.1 proto ah spi 0 lsp 16|invalid SPI "0"
	add to 198.19.0.1 dscp ef lsp 16|from ADDR with dscp
	add to 198.19.0.1 proto 47|expected lsp LABEL
	add to 198.19.0.1 proto 47 lsp 16 rate 1mbit|burst SIZE
	add to 198.19.0.1 proto 47 lsp 16 bucket 1|rate RATE
	del to 198.19.0.1 proto 47 lsp 16|unexpected "lsp"
	del to 198.19.0.1 proto 47|no such flow
EOF
outcome "each mistake is named" 2 '' "$messages" ask r -force -b - <<<"$lines"
check_equal "and changes nothing" "$(saved)" "$SAVED"

spawn r mplsds monitor >"$TMP/events"
monitor=$!
poll hears_flows
stop $monitor
check "monitor hears of a flow, and of its deletion" \
	prints $'set flow to 198.19.0.2 proto 1 lsp 16\ndel flow to 198.19.0.2 proto 1($|\n)' \
	cat "$TMP/events"

ns_mplsds r flush
must ns_exec r nlreq check <<-EOF
	lsp_add label=500000 local owner=70 nexthop{ $TO_ETH0 as{ value=200 } }
	$(left 1 500000)
	$(left 2 500001)
EOF
check_equal "save leaves out the daemon's" "$(saved)" ""
daemon_start r <<<"router set id $ID.1"$'\n'"$SAVED"
check_equal "the daemon's file takes what save printed" "$(saved)" "$SAVED"
check_equal "an earlier run's flow is kept, unless its LSP is gone" "$(marked)" 1
ns_mplsds r router set hold 1
must poll logged r retired
check_equal "until the hold time ends" "$(marked)" ""

ns_mplsds r flow add to 198.19.0.3 proto 47 lsp 16
sed -i '/dport 65534/d; s/lsp 1001/lsp 1003/' "$TMP/r.conf"
ns_mplsds r reload
wanted=$(grep '^flow' "$TMP/r.conf" | sort - <(echo "flow add to 198.19.0.3 proto 47 lsp 16"))
check_equal "a reload changes and deletes the file's flows, and no other" "$(saved | sort)" "$wanted"
check "the daemon stops cleanly" daemon_stop r
check_equal "and leaves them" "$(saved | sort)" "$wanted"

finish
