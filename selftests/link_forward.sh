#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Packets cross each kind of ATM and Frame Relay link, and queue for it.
#
#	 h          r            h
#	eth0 ---- eth0 wan1 ---- wan1	ATM, a PVC
#	               wan2 ---- wan2	Frame Relay, a PVC
#	               wan3 ---- wan3	ATM, label controlled
#	               wan4 ---- wan4	Frame Relay, label controlled

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"
# shellcheck source=lib_link.sh
. "$HERE/lib_link.sh"

readonly LINKS=(1 2 3 4)

require ethtool tc
require_modules sch_htb sch_gred sch_ingress cls_flower act_mirred
module_load
link_module_load
router_setup 1
link_join 1 r/wan1 h/wan1 type atm pvc 1/100 mtu 9180
link_join 2 r/wan2 h/wan2 type fr pvc 100 mtu 9180
link_join 3 r/wan3 h/wan3 type atm
link_join 4 r/wan4 h/wan4 type fr dlci-bits 23
for n in 0 "${LINKS[@]}"; do
	print_routes_via "$n" "$n"
done | ns_ip r
{
	echo "map set default $MAP"
	echo "dev set eth0 core"
	for n in "${LINKS[@]}"; do
		echo "dev set wan$n core"
		echo "lsp add 10$n l-lsp af1 nexthop dev wan$n as 200"
		echo "lsp add 100 from wan$n l-lsp af1 nexthop via 198.18.0.2 dev eth0 as 30$n"
	done
} | ns_mplsds r
links_wait r h

test_both_ways()
{
	local n

	for n in "${LINKS[@]}"; do
		cat <<-EOF
			wan$n carries IP | h/eth0 ip=both net=$n len=1500 > h/wan$n
			| h/wan$n ip=both len=1500 > h/eth0
			and labels | h/eth0 mpls=10$n:2:9,50:1 > h/wan$n mpls=200:2:8,50:1
			| h/wan$n mpls=100:3:9,50:1 > h/eth0 mpls=30$n:3:8,50:1
		EOF
	done | cases
}

test_lengths()
{
	local len

	{
		echo -n "every length of padding "
		for ((len = 80; len < 128; len++)); do
			echo "| r/wan1 len=$len > h/wan1"
		done
		cat <<-EOF
			a packet of 64 cells, of 65, and the longest | r/wan1 len=3056 > h/wan1
			| r/wan1 len=3057 > h/wan1
			| r/wan1 len=9180 > h/wan1
			a frame that the network below must fragment | r/wan2 len=9180 > h/wan2
		EOF
	} | cases

	# The kernel now makes each cell a datagram, and the other end checks its sum.
	must ns_exec r ethtool -K wire1 tx off >/dev/null
	must ns_exec h ethtool -K wire1 rx off >/dev/null
	cases <<<"cells leave by a device with no offloads | r/wan1 len=9180 > h/wan1"
}

test_wire()
{
	local to='dst=192.0.2.9 sport=5000 dport=5000 len=200'

	ns_ip r link set wan1 mtu 100
	ns_tc r qdisc add dev eth0 clsact
	ns_tc r filter add dev eth0 ingress protocol mpls_uc flower mpls_label 999 \
		action mirred egress redirect dev wan1
	cases <<-EOF
		strangers and damaged datagrams get nowhere \
			| h/wire2 src=192.0.2.99 $to > r/wan2 none
		| h/wire2 src=192.0.2.10 $to poke=100:0123 > r/wan2 none
		nor does what tc sends past the MTU | h/eth0 mpls=999 len=97 > h/wan1 none
		| h/eth0 mpls=999 len=96 > h/wan1 mpls=999
	EOF
	check_link_drops "the first are counted" r/wan2 rx_wrong_remote=1 rx_bad_checksum=1
	check_link_drops "and so is the last" r/wan1 tx_too_long=1
	ns_ip r link set wan1 mtu 1500
}

# AF12 and AF13, which have CLP or DE, each offer twice the rate of the link.
test_overload()
{
	local flood='len=1400 rate=180 count=180' n

	printf 'qos set dev wan%s rate 1mbit\n' 3 4 | ns_mplsds r
	for n in 3 4; do
		cat <<-EOF
			an overloaded wan$n drops only packets with CLP or DE, and whole \
				| h/eth0 mpls=10$n:1 len=400 rate=15 count=15 wait=1000 \
				+ h/eth0 mpls=10$n:2 $flood + h/eth0 mpls=10$n:3 $flood \
				> h/wan$n mpls=200:1 count=15 ordered=1 \
				> h/wan$n mpls=200:2 count=5-179 > h/wan$n mpls=200:3 count=0-179
		EOF
	done | cases
	check_link_drops "the far end has no broken PDU" h/wan3
}

test_no_route()
{
	ns_ip r <<-EOF
		route add unreachable 192.0.2.6/32
		route add 192.0.2.10/32 dev wan2
		route add 192.0.2.14/32 encap mpls 1000 dev mplsds0
	EOF
	ns_mplsds r lsp add 1000 local nexthop dev wan3 as 200 l-lsp df
	cases <<-EOF
		a link needs a route to its remote end | h/eth0 net=1 > h/wan1 none
		which must not be by such a link | h/eth0 net=2 > h/wan2 none
		nor by an LSP over one | h/eth0 net=3 > h/wan3 none
	EOF
	check "each is counted" prints '(wan[123] .*tx_no_route.*){3}wan4' \
		mplsds -n "$NS"r -s link show
	ns_ip r route del 192.0.2.6/32
	cases <<<"it works again when the route is back | h/eth0 net=1 > h/wan1"
}

test_both_ways
test_lengths
test_wire
test_overload
test_no_route

finish
