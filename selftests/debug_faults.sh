#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Allocations fail: each one of each netlink request in turn, and then at random under traffic.
#
#	 h          r            h
#	eth0 ---- eth0 eth1 ---- eth1	MTU 1,400
#	 atm ---- atm
#	  fr ---- fr

# shellcheck source=lib_netlink.sh
. "$(dirname "$0")/lib_netlink.sh"
# shellcheck source=lib_link.sh
. "$HERE/lib_link.sh"

readonly FAULTS=/sys/kernel/debug
readonly COUNT=100

write()
{
	echo "$2" >"$FAULTS/$1" || bail "cannot set $1"
}

# tune FILE VALUE: until the script ends.
tune()
{
	at_exit write "$1" "$(<"$FAULTS/$1")"
	write "$@"
}

require_root
[[ -d $FAULTS/failslab && -e /proc/self/fail-nth ]] || skip_all "the kernel injects no faults"
require_modules dummy 8021q vrf
module_load
for kind in failslab fail_page_alloc; do
	tune $kind/verbose 0
	tune $kind/ignore-gfp-wait N
done

# fails_cleanly NAME SETUP <REQUESTS
fails_cleanly()
{
	check "$1" nlreq faults "$2"
	sed 's/^/# /' "$TMP/check.out"
}

print_sound_requests | fails_cleanly "each request fails cleanly" \
	"echo '$DEVICES' | ip -batch - && mplsds dev set eth0 off && mplsds flush"
fails_cleanly "so does a namespace's first, which makes mplsds0" \
	"ip link add eth0 type dummy" <<<"dev_set ifname=eth0 role=1"
fails_cleanly "and a first flow, which attaches the hooks" true \
	<<<"flow_add key{ dst4=198.19.0.1 protocol=47 } label=100 rate=1 burst=1 bucket=1"

router_setup 2
ns_mplsds r <<-EOF
	map set default $MAP
	dev set eth0 core model uniform
	dev set eth1 core
	lsp add 100 nexthop via 198.18.1.2 dev eth1 as 200 push 201
	lsp add 101 model uniform nexthop via 198.18.1.2 dev eth1
	lsp add 102 model uniform pop
	lsp add 1000 local nexthop via 198.18.1.2 dev eth1 as 200
	flow add to 198.19.0.1 proto udp dport 5004 lsp 1000 phb ef
EOF
ns_ip r <<-EOF
	link set eth1 mtu 1400
	$(print_routes_via 0 1)
	$(print_routes 1 encap mpls 1000 dev mplsds0)
EOF

# From here on, only allocations that the module has asked for fail.
grep ' [tT] .*\[mplsds\]' /proc/kallsyms | sort | mapfile -t symbols
tune failslab/require-start "0x${symbols[0]%% *}"
tune failslab/require-end "0x${symbols[-1]%% *}"
tune failslab/stacktrace-depth 32
tune failslab/times -1
tune failslab/probability 0

# under_faults CASE: run it while a third of the allocations fail. Set $arrived, and $lost to the
# drops that were counted meanwhile. Watching r/eth0 clones each packet, so it must be copied.
under_faults()
{
	local before lines

	before=$(counter r no_memory)
	write failslab/probability 33
	cases <<<"${1/>/log=$TMP/log >}"
	write failslab/probability 0
	lost=$(($(counter r no_memory) - before))
	grep ' 0$' "$TMP/log" | mapfile -t lines
	arrived=${#lines[@]}
}

# accounted NAME STACK WANT
accounted()
{
	under_faults "$1 | h/eth0 mpls=$2 count=$COUNT > h/eth1 $3 count=1- > r/eth0 mpls=$2"
	check_equal "and the rest are counted" "$((lost > 0)) $((arrived + lost))" "1 $COUNT"
}

accounted "a swap sends only sound packets" 100:5 mpls=201:5,200:5
accounted "a penultimate hop does" 101:5 dscp=ef
accounted "a pop does" 102:5 dscp=ef

under_faults "fragmenting does | h/eth0 mpls=100:5 len=1468 count=$COUNT \
	> h/eth1 mpls=201:5,200:5 frag=1368 len=100 count=1- \
	> h/eth1 mpls=201:5,200:5 mf=1 len=1388 count=1-"
check_equal "and the rest are counted" "$((lost > 0)) $((arrived + lost))" "1 $COUNT"

under_faults "fragmenting a GSO packet does | r/socket net=1 dscp=ef len=1468 gso=2 count=$COUNT \
	> h/eth1 mpls=200:5 frag=1376 len=92 count=0- > h/eth1 mpls=200:5 mf=1 len=1396 count=0-"
check_equal "and the rest are counted" "$((arrived + lost + $(counter r offload)))" $COUNT

under_faults "fragmenting a flow does | h/eth0 dport=5004 len=1468 count=$COUNT \
	> h/eth1 mpls=200:5 frag=1376 len=92 count=1- > h/eth1 mpls=200:5 mf=1 len=1396 count=1-"
check_equal "and the rest are counted" "$((lost > 0)) $((arrived + lost))" "1 $COUNT"

under_faults "ICMP does | h/eth0 mpls=100:5:1 count=50 > h/eth0 type=11 ext=100:5:1 count=1-49"
under_faults "ICMPv6 does | h/eth0 mpls=100:5:1 ip=6 count=50 \
	> h/eth0 type=3 ext=100:5:1 count=1-49"

cases <<-EOF
	with memory, nothing is lost | h/eth0 mpls=100:5 count=$COUNT \
		> h/eth1 mpls=201:5,200:5 > r/eth0 mpls=100:5
EOF

link_module_load
link_join 2 r/atm h/atm type atm pvc 100 mtu 4000
link_join 3 r/fr h/fr type fr pvc 100
links_wait r h
grep ' [tT] .*\[mplsds_link\]' /proc/kallsyms | sort | mapfile -t symbols
write failslab/require-start "0x${symbols[0]%% *}"
write failslab/require-end "0x${symbols[-1]%% *}"

# link_accounted DEV LENGTH RX_COUNTER
link_accounted()
{
	local sent unsent

	under_faults "$1 loses whole packets | h/$1 mpls=999 len=$2 count=$COUNT > r/$1 mpls=999 count=1-"
	sent=$(link_counter "h/$1" tx_packets)
	# Looking up the route allocates too.
	unsent=$(($(link_counter "h/$1" tx_no_memory) + $(link_counter "h/$1" tx_no_route)))
	check_equal "and counts them at each end" \
		"$((sent + unsent)) $((arrived + $(link_counter "r/$1" "$3")))" \
		"$COUNT $sent"
}

# A PDU that loses its first cell for want of memory then fails its CRC.
link_accounted atm 3900 rx_bad_crc
link_accounted fr 1000 rx_no_memory

finish
