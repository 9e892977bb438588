#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Packets cross each kind of ATM and Frame Relay link, in both directions.
#
#	 h          r            h
#	eth0 ---- eth0 wan1 ---- wan1	ATM, a PVC
#	               wan2 ---- wan2	Frame Relay, a PVC
#	               wan3 ---- wan3	ATM, label controlled
#	               wan4 ---- wan4	Frame Relay, label controlled

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=lib_link.sh
. "$HERE/lib_link.sh"

module_load
link_module_load
router_setup 1
link_join 1 r/wan1 h/wan1 type atm pvc 1/100
link_join 2 r/wan2 h/wan2 type fr pvc 100
link_join 3 r/wan3 h/wan3 type atm
link_join 4 r/wan4 h/wan4 type fr dlci-bits 23
for n in 0 1 2 3 4; do
	print_routes_via $n $n
done | ns_ip r
for n in 1 2 3 4; do
	echo "route add 10$n as 200 via inet 198.18.$n.2"
done | ns_ip r -M
ns_ip r -M route add 100 as 200 via inet 198.18.0.2
links_wait r h

for n in 1 2 3 4; do
	cat <<-EOF
		wan$n carries IP | h/eth0 ip=both net=$n len=1500 > h/wan$n
		| h/wan$n ip=both len=1500 > h/eth0
		wan$n carries labels | h/eth0 mpls=10$n:0:9,50:1 > h/wan$n mpls=200:0:8,50:1
		| h/wan$n mpls=100:0:9,50:1 > h/eth0 mpls=200:0:8,50:1
	EOF
done | cases
for n in 1 2 3 4; do
	check_link_drops "wan$n dropped nothing" r/wan$n
done

finish
