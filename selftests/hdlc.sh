#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# DE on the kernel's own generic-HDLC Frame Relay (RFC 3270 sections 3.4.3 and 7).
#
#	 h           r              the first namespace
#	eth0 ---- eth0 pvc0 ------- hdlcsink

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

sink=${MPLSDS_KO-}
sink=${sink%/*}/hdlc_sink.ko

# check_de NAME WANTED <SENDS: the DE bit of each frame, as tcpdump reads it.
check_de()
{
	local pid

	tcpdump -i hdlcsink -y FRELAY -c ${#2} --immediate-mode -lnev >"$TMP/frames" 2>"$TMP/log" &
	pid=$!
	must poll grep -qs 'listening on' "$TMP/log"
	sed 's,.*,| h/eth0 & > h/eth0 none,; 1s/^/packets for "'"$1"'" leave /' | cases
	poll grep -qs 'captured' "$TMP/log" || kill $pid
	wait $pid
	rm "$TMP/log"
	check_equal "$1" \
		"$(sed -n 's/.*DLCI 100, Flags \[DE\].*/1/p; s/.*DLCI 100, Flags \[none\].*/0/p' \
			"$TMP/frames" | tr -d '\n')" "$2"
}

require hdlc_pvc tcpdump
require_modules hdlc_fr
require_module_unloaded
[[ -f $sink ]] || skip_all "there is no hdlc_sink.ko beside MPLSDS_KO"
must insmod "$sink"
at_exit rmmod hdlc_sink
must hdlc_pvc hdlcsink 100
must ip link set hdlcsink up
module_load

router_setup 1
must ip link set pvc0 netns "$NS"r
ns_sysctl r net.ipv6.conf.pvc0.disable_ipv6=1
ns_ip r <<-EOF
	link set pvc0 up
	address add 198.18.1.1/24 dev pvc0
EOF
ns_ip r -M route add 100 as 200 via inet 198.18.1.2
ns_mplsds r <<-EOF
	map set default $MAP
	dev set eth0 core
	dev set pvc0 core
	lsp add 101 nexthop dev pvc0 as 201
	lsp add 102 l-lsp af2 nexthop dev pvc0 as 202
EOF
links_wait r

printf 'mpls=100:%s\n' {0..7} | check_de "the kernel's LSP" 00110000
must ip link set hdlcsink down
must ip link set hdlcsink up
ns_ip r <<-EOF
	link set pvc0 up
	route add 198.19.1.0/24 dev pvc0
EOF
links_wait r
printf 'mpls=101:%s\n' {0..7} | check_de "an E-LSP, after the line was down" 00110000
printf 'mpls=102:%s\n' 1 2 3 | check_de "an L-LSP" 011
printf 'net=1 dscp=%s\n' af41 af42 af43 ef | check_de "IP" 0110
check_counters "nothing was dropped" r

finish
