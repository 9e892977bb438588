#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Devices go down, are renamed, moved, deleted and made again, a namespace is deleted and the module
# unloaded, all under traffic. An LSP never follows a stale device, and says why it is down.
#
#	 h          r            h
#	eth0 ---- eth0 eth1 ---- eth1
#	               eth2 ---- eth2	in the VRF red
#	        vlan10 eth3 ---- eth3

# shellcheck source=lib_traffic.sh
. "$(dirname "$0")/lib_traffic.sh"

readonly SWAP="lsp replace 100 nexthop via 198.18.1.2 dev eth1 as 200"
readonly SWAPPED="h/eth0 mpls=100:5 > h/eth1 mpls=200:5"
readonly STEERED="h/eth0 net=2 > h/eth1 mpls=200:5"
readonly TAGGED="h/eth0 mpls=102:5 > h/eth3 vlan=10:6 mpls=202:5"

# shows NAME PATTERN WORD...: what the command prints in r comes to match.
shows()
{
	if poll prints "$2" mplsds -n "${NS}r" "${@:3}"; then
		pass "$1"
	else
		fail "$1" "want: $2" " got: $(mplsds -n "${NS}r" "${@:3}" 2>&1)"
	fi
}

# is_down NAME LABEL REASON
is_down()
{
	shows "$1" "state down reason \"$3" lsp show "$2"
	cases <<<"and sends nothing | h/eth0 mpls=$2:5 ip=both > h none"
}

ifindex()
{
	local line

	line=$(ip -n "${NS}r" -oneline link show "$1")
	echo "${line%%:*}"
}

print_vrf()
{
	echo "link add red index 100 up type vrf table 10"
	echo "link set eth2 master red"
	echo "address flush dev eth2 scope global"
	print_link_end eth2 2
	print_routes_via 0 2 vrf red
}

configure()
{
	ns_mplsds r <<-EOF
		map set default $MAP
		map set spare $MAP
		meter set wide cir 10gbit cbs 10mb ebs 10mb
		dev set eth0 core
		dev set eth1 core map spare meter wide
		dev set vlan10 core pcp ef:6
		$SWAP
		lsp add 101 pop vrf red
		lsp add 102 nexthop via 198.18.10.2 dev vlan10 as 202
		lsp add 103 nexthop via 198.18.0.2 dev eth0 as 203
		lsp add 1000 local nexthop via 198.18.1.2 dev eth1 as 200
		flow add from 198.18.0.2 to 198.19.2.1 dscp df lsp 1000 phb ef rate 1gbit burst 1mb
	EOF
	print_routes 1 encap mpls 1000 dev mplsds0 | ns_ip r
	ns_ip r route replace 198.19.2.0/24 via 198.18.0.2
}

# Traffic that comes in by eth1, until that device goes.
traffic_from_eth1()
{
	traffic_start 1 "h/eth1 mpls=103:5 rate=50"
	traffic_reaches r 103
}

require taskset
require_modules vrf 8021q
require_module_unloaded
complaints=$(kernel_complaints)
module_load
router_setup 4
ns_add away
ns_sysctl r net.ipv4.conf.{all,eth0}.send_redirects=0
ns_ip r <<-EOF
	$(print_vrf)
	link add vlan10 link eth3 type vlan id 10
	$(print_link_end vlan10 10)
EOF
ns_ip r -M route add 300 as 400 via inet 198.18.0.2
configure
links_wait r h
traffic_start 0 "h/eth0 rate=20 "{mpls={100,101,102,300}:5,net={1,2}}
traffic_reaches r 101
traffic_from_eth1

# A VRF
cases <<<"a pop into a VRF works | h/eth0 mpls=101:5 ip=both > h/eth2"
ns_ip r link set red down
is_down "it is down with its VRF" 101 "VRF red is down"
ns_ip r <<-EOF
	link del red
	route flush table 10
	$(print_vrf)
EOF
links_wait r
is_down "it does not follow a new VRF of the same name and index" 101 "VRF red was deleted"
check "the drops have a name" test "$(counter r link_down)" -ge 4
ns_mplsds r lsp replace 101 pop vrf red
cases <<<"until it is replaced | h/eth0 mpls=101:5 ip=both > h/eth2"

# A next hop's device
ns_ip h link set eth1 down
is_down "a next hop is down without a carrier" 100 "device eth1 has no carrier"
ns_ip h link set eth1 up
traffic_from_eth1
ns_ip r link set eth1 down
is_down "and with its device" 100 "device eth1 is down"

ns_ip r <<-EOF
	link set eth1 name wan
	address flush dev wan
	$(print_link_end wan 1)
	link add eth1 up type veth peer name decoy netns ${NS}h
EOF
ns_ip h link set decoy up
links_wait r h
shows "it follows a rename" "dev wan .*state up" lsp show 100
shows "and so do the settings" "^wan core map spare" dev show wan
shows "which a device that takes the old name does not get" "no settings" dev show eth1
cases <<-EOF
	packets leave by the renamed device | $SWAPPED > h/decoy none
	and come in by it | h/eth1 mpls=103:5 > h/eth0 mpls=203:5
EOF

index=$(ifindex wan)
ns_ip r <<-EOF
	link del eth1
	link set wan netns ${NS}away name eth1
EOF
ns_ip away link set eth1 up
is_down "it does not follow its device to another namespace" 100 "device wan was deleted or moved"
cases <<<"nor does that device still feed the LSPs | h/eth1 mpls=103:5 > h none"
check_equal "the other namespace is untouched" \
	"$(ip -n "${NS}away" -oneline link | grep -c mplsds0)$(mplsds -n "${NS}away" dev show)" 0
check "the device has let go of its map and meter" mplsds -n "${NS}r" -b - <<-EOF
	map del spare
	meter del wide
EOF

ns_ip away link set eth1 netns "${NS}r"
print_link_end eth1 1 | ns_ip r
links_wait r h
is_down "it stays down when the device is back" 100 "device wan was deleted or moved"
shows "and the settings are gone" "no settings" dev show eth1
ns_mplsds r <<<"dev set eth1 core"$'\n'"$SWAP"
cases <<<"until both are made again | $SWAPPED"

traffic_from_eth1
ns_ip r <<-EOF
	link del eth1
	$(print_veth "eth1 index $index" h eth1)
	$(print_link_end eth1 1)
EOF
ns_ip h link set eth1 up
links_wait r h
is_down "it does not follow a new device of the same name and index" 100 "device eth1 was deleted"
cases <<<"nor does a head end | h/eth0 net=1 ip=both > h none"
cases <<<"or a flow | h/eth0 net=2 > h/eth1 none"
ns_mplsds r <<<"$SWAP"$'\n'"${SWAP/100/1000 local}"
cases <<<"until it is replaced | $SWAPPED"$'\n'"| $STEERED"

# The head-end device
check "mplsds0 cannot be deleted" prints "not supported" ip -n "${NS}r" link del mplsds0
check "or moved" prints "Invalid argument|immutable" \
	ip -n "${NS}r" link set mplsds0 netns "${NS}away"
ns_ip r <<-EOF
	link set mplsds0 down
	link set mplsds0 name head
	link set head up
	$(print_routes 1 encap mpls 1000 dev head)
EOF
cases <<<"it works under another name | h/eth0 net=1 ip=both dscp=ef > h/eth1 mpls=200:5"

# A VLAN's real device
cases <<<"a VLAN has its PCP | $TAGGED"
ns_ip r link set eth3 netns "${NS}away" name real
ns_ip away link set real up
print_link_end vlan10 10 | sed 's/address add/address replace/' | ns_ip r
links_wait away r h
cases <<<"also with its real device in another namespace | $TAGGED"
ns_ip away link del real
is_down "it goes with its real device" 102 "device vlan10 was deleted"
shows "and its settings too" '^eth0 core[^:]*short-pipe$' dev show

# The module
ns_ip r <<-EOF
	$(print_veth eth3 h eth3)
	link set eth3 up
	link add vlan10 link eth3 type vlan id 10
	$(print_link_end vlan10 10)
EOF
ns_ip h link set eth3 up
ns_mplsds r dev set vlan10 core pcp ef:6
module_unload
check "unloading removes the head-end device" prints "not exist" ip -n "${NS}r" link show head
cases <<-EOF
	and the module's LSPs | h/eth0 mpls=100:5 > h none
	and its flows | h/eth0 net=2 > h/eth0 dscp=df > h/eth1 none
	and leaves the kernel's as without it | h/eth0 mpls=300:5 > h/eth0 mpls=400:0
EOF
module_load
check_equal "a reloaded module has no settings" \
	"$(mplsds -n "${NS}r" -b - <<<$'lsp show\ndev show\nmeter show\nflow show')" ""
configure
links_wait r h
cases <<-EOF
	and works once it has | $SWAPPED
	| $TAGGED
	| $STEERED
	| h/eth0 mpls=300:5 > h/eth0 mpls=400:5
EOF

# The namespace
links_are_gone()
{
	! prints 'eth[0-9]' ip -n "${NS}h" link show
}

traffic_reaches r 100
must ip netns del "${NS}r"
check "a deleted namespace lets go of its devices" poll links_are_gone
module_unload
check_equal "the kernel has not complained" "$(kernel_complaints)" "$complaints"

finish
