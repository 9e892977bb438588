#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A capture holds a clone of each packet, and reads it after the router has forwarded it. It must
# still see what arrived. Frames larger than a page arrive with only their link header in the linear
# part of the buffer.
#
#	 h           r           h
#	eth0 ---- eth0 eth1 ---- eth1
#	           |
#	        capture

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

via='via 198.18.1.2 dev eth1'

require_modules bridge ip_gre
module_load
router_setup 2
printf 'link set %s mtu 9000\n' eth0 eth1 | tee "$TMP/mtu" | ns_ip r
ns_ip h <"$TMP/mtu"

# A frame without headroom is copied in any case. A bridge makes its ports leave room for a tunnel.
ns_ip h <<-EOF
	link add br0 type bridge
	link add tun0 master br0 type gretap remote 198.18.9.1
	link set eth0 master br0
EOF
ns_mplsds r <<-EOF
	map set default $MAP
	map set other 0:df 2:ef
	dev set eth0 core model uniform
	dev set eth1 core map other
	lsp add 100 nexthop $via as 200
	lsp add 101 nexthop $via as 200 push 300 push 301
	lsp add 102 model uniform nexthop $via
	lsp add 103 model uniform pop
	lsp add 104 model uniform pop $via
	lsp add 1000 local nexthop $via as 200
EOF
{
	print_routes_via 0 1
	print_routes_via 1 1 encap mpls 200
	print_routes 2 encap mpls 1000 dev mplsds0
} | ns_ip r
ns_ip r -M <<-EOF
	route add 110 as 200 via inet 198.18.1.2
	route add 112 via inet 198.18.1.2
	route add 113 dev lo
EOF

# NAME|LABELS|MORE OF THE SEND|WANT
operations=(
	'swap|100:5:20||mpls=200:2:19'
	'swap and push|101:5:20,50:1:9||mpls=301:2,300:2,200:2,50:1:9'
	'penultimate hop|102:5:20||dscp=ef ttl=19'
	'penultimate hop over a label|102:5:20,50:1:9||mpls=50:2:19'
	'pop|103:5:20||dscp=ef ttl=19'
	'pop to a next hop|104:5:20||dscp=ef ttl=19'
	'pop, then swap|103:5:20,100:1:9||mpls=200:2:19'
	'explicit null, then a kernel swap|0:5:20,110:1:9||mpls=200:2:19'
	'kernel swap|110:5:20||mpls=200:2:19'
	'kernel penultimate hop|112:5:20||dscp=ef ttl=19'
	'kernel penultimate hop over a label|112:5:20,50:1:9||mpls=50:2'
	'kernel pop|113:5:20||dscp=ef'
	'kernel push||net=1 dscp=ef|mpls=200:2'
	'head end||net=2 dscp=ef|mpls=200:2'
)

# print_operations NAME LENGTH [captured]
print_operations()
{
	local operation name labels more want capture=''

	for operation in "${operations[@]}"; do
		IFS='|' read -r name labels more want <<<"$operation"
		[[ ! ${3-} ]] || capture="> r/eth0 mpls=$labels ttl=64 dmac=$MAC1"
		echo "$1: $name | h/eth0 ip=both len=$2 mpls=$labels $more > h/eth1 $want $capture"
	done
}

print_operations "not linear" 5000 | cases
{
	print_operations "cloned" 100 captured
	print_operations "cloned and not linear" 5000 captured
} | cases
check_counters "nothing was dropped" r

finish
