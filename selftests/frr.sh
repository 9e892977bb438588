#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# FRR builds the LSPs by LDP. Plain Linux loses their class, the module keeps it with no change to
# FRR, and unloading it leaves FRR forwarding as before.
#
#	 h          r1             r2             r3           h
#	in --0-- eth0 eth1 --1-- eth0 eth1 --2-- eth0 eth1 ---- out
#
# r3 advertises explicit null for net=0, so that r2 swaps, and implicit null for net=1, so that r2
# pops. staticd stands in for an IGP.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=lib_frr.sh
. "$HERE/lib_frr.sh"

routers=(r1 r2 r3)

configure_frr()
{
	printf 'ip route %s 198.18.1.2\n' 198.18.255.2/32 198.19.{0,1}.0/24 | frr_ldp r1 eth1
	{
		printf 'ip route %s 198.18.2.2\n' 198.18.255.3/32 198.19.{0,1}.0/24
		echo 'ip route 198.18.255.1/32 198.18.1.1'
	} | frr_ldp r2 eth0 eth1
	echo 'ip route 198.18.255.2/32 198.18.2.1' | frr_ldp r3 eth0
	sed -i -e '1i access-list null seq 5 permit 198.19.0.0/24' \
		-e '/transport-address/a label local advertise explicit-null for null' \
		"$TMP/r3/ldpd.conf"
}

# Set "labels" to what r1 pushes for each net, once r2 switches those.
lsps_are_up()
{
	local net pushes switched

	pushes=$(ip -n "$NS"r1 route show) switched=$'\n'$(ip -n "$NS"r2 -M route show)
	for net in 0 1; do
		[[ $pushes =~ 198.19.$net.0/24[^$'\n']*encap\ mpls\ +([0-9]+) ]] || return 1
		labels[net]=${BASH_REMATCH[1]}
		[[ $switched == *$'\n'"${labels[net]} "* ]] || return 1
	done
	[[ $switched == *$'\n'"${labels[0]} as to 0 "* ]]
}

# test_classes NAME EXP: the EXP on every labelled link.
test_classes()
{
	{
		each_class "$1: push, swap and pop" "h/in net=0 dscp=@P \
			> r2/eth0 mpls=${labels[0]}:$2 > r3/eth0 mpls=0:$2 > h/out"
		each_class "$1: push and penultimate hop popping" "h/in net=1 dscp=@P \
			> r2/eth0 mpls=${labels[1]}:$2 > r3/eth0 > h/out"
	} | cases
}

frr_require
require mplsds
require_module_unloaded
router_add "${routers[@]}"
ns_add h
link_add 0 r1/eth0 h/in
link_add 1 r1/eth1 r2/eth0
link_add 2 r2/eth1 r3/eth0
link_add 3 r3/eth1 h/out
for router in "${routers[@]}"; do
	ns_ip "$router" <<-EOF
		link set lo up
		address add 198.18.255.${router#r}/32 dev lo
	EOF
done
for net in 0 1; do
	echo "address add 198.19.$net.254/24 dev eth1"
	echo "neighbour add 198.19.$net.1 lladdr $MAC2 dev eth1"
done | ns_ip r3
links_wait "${routers[@]}" h

configure_frr
frr_start "${routers[@]}"
if ! POLL_SECONDS=600 poll lsps_are_up; then
	tail -n 10 "$TMP"/r?/*.{log,out} | sed 's/^/# /'
	bail "FRR built no LSPs"
fi
routes=$(ip -n "$NS"r2 -M route show)

test_classes "plain Linux sends EXP 0" 0

module_load
for router in "${routers[@]}"; do
	ns_mplsds "$router" <<-EOF
		map set default $MAP
		dev set eth0 core
		dev set eth1 core
	EOF
done
test_classes "the module keeps every class" @E

module_unload
test_classes "after rmmod, as before" 0
check_equal "FRR's labels never changed" "$(ip -n "$NS"r2 -M route show)" "$routes"

finish
