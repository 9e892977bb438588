# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A whole path, for tests that run real programs from end to end.
#
#	a ----0---- pe1 ----1---- p ----2---- pe2 ----3---- b
#
# A link joins eth1 on its left to eth0 on its right. b has the address of each net:
#
#	net	LSP				link 1		link 2
#	1	the module's			101		201
#	2	the same, with PHP		102		IP
#	3	the same, over a VPN label	103,503		203,503
#	4	the kernel's			104		204
#	5	the same, with PHP		105		IP
#
# The core links have just the room for their labels. p knows no far address, and the way back is
# an LSP too.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

readonly CHAIN=(a pe1 p pe2 b)

# far_address VERSION NET: set $address.
# shellcheck disable=SC2034
far_address()
{
	address=198.19.$2.1
	(($1 == 4)) || address=2001:db8:19:$2::1
}

lib_chain_routes()
{
	local net

	case $1 in
	a)
		echo "route add default via 198.18.0.2"
		echo "route add default via 2001:db8::2"
		;;
	pe1)
		print_routes 1 encap mpls 1001 dev mplsds0
		print_routes 2 encap mpls 1002 dev mplsds0
		print_routes 3 encap mpls 1003/503 dev mplsds0
		print_routes_via 4 1 encap mpls 104
		print_routes_via 5 1 encap mpls 105
		;;
	pe2)
		for net in 1 2 4 5; do
			print_routes_via $net 3
		done
		echo "route add default encap mpls 900 via 198.18.2.1"
		echo "route add default encap mpls 900 via 2001:db8:2::1"
		;;
	b)
		for net in 1 2 3 4 5; do
			echo "address add 198.19.$net.1/32 dev lo"
			echo "address add 2001:db8:19:$net::1/128 dev lo"
		done
		echo "route add default via 198.18.3.1"
		echo "route add default via 2001:db8:3::1"
		;;
	esac
}

lib_chain_lsps()
{
	local to_p="nexthop via 198.18.1.2 dev eth1" to_pe2="nexthop via 198.18.2.2 dev eth1"
	local roles="map set default $MAP"$'\n'"dev set eth0 core"$'\n'"dev set eth1 core"

	ns_mplsds pe1 <<-EOF
		${roles/eth0 core/eth0 edge}
		lsp add 1001 local $to_p as 101
		lsp add 1002 local $to_p as 102
		lsp add 1003 local $to_p as 103
	EOF
	ns_mplsds p <<-EOF
		$roles
		lsp add 101 $to_pe2 as 201
		lsp add 102 $to_pe2
		lsp add 103 $to_pe2 as 203
	EOF
	ns_mplsds pe2 <<-EOF
		${roles/eth1 core/eth1 edge}
		lsp add 201 pop
		lsp add 203 pop
		lsp add 503 pop via 198.18.3.2 dev eth1
	EOF
	ns_ip p -M <<-EOF
		route add 104 as 204 via inet 198.18.2.2
		route add 105 via inet 198.18.2.2
		route add 900 via inet 198.18.1.1
	EOF
	ns_ip pe2 -M route add 204 dev lo
}

chain_setup()
{
	local mtus=(1500 1508 1508 1500)
	local n

	router_add "${CHAIN[@]}"
	for n in "${!CHAIN[@]}"; do
		{
			echo "link set lo up"
			if ((n > 0)); then
				echo "link set eth0 mtu ${mtus[n - 1]}"
				print_link_end eth0 $((n - 1)) 2
			fi
			if ((n < 4)); then
				print_veth eth1 "${CHAIN[n + 1]}" eth0
				echo "link set eth1 mtu ${mtus[n]}"
				print_link_end eth1 "$n"
			fi
		} | ns_ip "${CHAIN[n]}"
	done
	mpls_input p eth0 eth1
	mpls_input pe2 eth0
	lib_chain_lsps
	links_wait "${CHAIN[@]}"
	for n in a pe1 pe2 b; do
		lib_chain_routes $n | ns_ip $n
	done
}
