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

frr=${FRR_DIR:-/usr/lib/frr}
routers=(r1 r2 r3)

# print_ldp NUMBER DEV...
print_ldp()
{
	cat <<-EOF
		access-list null seq 5 permit 198.19.0.0/24
		mpls ldp
		 router-id 198.18.255.$1
		 discovery hello interval 1
		 discovery hello holdtime 600
		 address-family ipv4
		  discovery transport-address 198.18.255.$1
		  label local advertise explicit-null for null
	EOF
	printf '  interface %s\n' "${@:2}"
}

# daemon_start ROUTER DAEMON [OPTION...]
daemon_start()
{
	local dir=$TMP/$1

	spawn "$1" "$frr/$2" -f "$dir/$2.conf" -i "$dir/$2.pid" -z "$dir/zserv.api" \
		--vty_socket "$dir" -P 0 --log "file:$dir/$2.log" "${@:3}" >"$dir/$2.out" 2>&1
}

frr_start()
{
	local router

	mkdir "${routers[@]/#/$TMP/}"
	print_ldp 1 eth1 >"$TMP/r1/ldpd.conf"
	print_ldp 2 eth0 eth1 >"$TMP/r2/ldpd.conf"
	print_ldp 3 eth0 >"$TMP/r3/ldpd.conf"
	printf 'ip route %s 198.18.1.2\n' 198.18.255.2/32 198.19.{0,1}.0/24 >"$TMP/r1/staticd.conf"
	printf 'ip route %s 198.18.2.2\n' 198.18.255.3/32 198.19.{0,1}.0/24 >"$TMP/r2/staticd.conf"
	echo 'ip route 198.18.255.1/32 198.18.1.1' >>"$TMP/r2/staticd.conf"
	echo 'ip route 198.18.255.2/32 198.18.2.1' >"$TMP/r3/staticd.conf"
	touch "$TMP"/r{1,2,3}/zebra.conf
	must chown -R frr: "$TMP"

	for router in "${routers[@]}"; do
		daemon_start "$router" zebra
	done
	for router in "${routers[@]}"; do
		must poll test -S "$TMP/$router/zserv.api"
		daemon_start "$router" staticd
		daemon_start "$router" ldpd --ctl_socket "$TMP/$router"
	done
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

require "$frr"/{zebra,staticd,ldpd} mplsds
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

# The package makes this directory at boot.
if [[ ! -d /run/frr ]]; then
	must install -d -o frr -g frr /run/frr
	at_exit rm -r /run/frr
fi
frr_start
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
