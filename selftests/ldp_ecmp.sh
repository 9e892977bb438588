#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A route with two next hops gives each of a FEC's LSPs two, with each neighbour's own label.
#
#	 h         r1              r2              r3          h
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- eth0  out --99-- out
#	         eth0 -------------3--------------- eth1

# shellcheck source=lib_ldp.sh
. "$(dirname "$0")/lib_ldp.sh"

# shared NAME DSCP LSP EXP: of 200 flows, each way takes at least 50.
shared()
{
	echo "$1 | h/in dscp=$2 flows=200 total=200 log=$TMP/$2" \
		"> r2/eth0 mpls=${L[${3}2]}:$4 count=50- > r3/eth1 mpls=${L[${3}3]}:$4 count=50-"
}

module_load
routers_ring 3
ns_ip r1 route replace $FAR metric 10 nexthop via 198.18.1.2 nexthop via 198.18.3.1
ns_ip r1 route add $ID.3 via 198.18.3.1
ns_ip r3 route add $ID.1 via 198.18.3.2
ldp_start r1 r2 r3 <<-EOF
	r2 router set labels 2000-2999
	r3 router set labels 3000-3999 null none
	r3 fec add $FAR l-lsp af1
EOF
eventually uses transit r2 $FAR e-lsp
for n in 2 3; do
	eventually uses e$n r1 $FAR e-lsp $n
	eventually uses af$n r1 $FAR "l-lsp af1" $n
done

{
	shared "flows share the two E-LSPs" ef e 5
	shared "and the two L-LSPs" af11 af 1
	shared "" af13 af 3
} | cases
check_equal "a flow's way does not depend on its drop precedence" \
	"$(sort "$TMP/af13")" "$(sort "$TMP/af11")"

ns_mplsds r3 ldp del dev eth1
eventually not uses e3 r1 $FAR e-lsp 3
cases <<-EOF
	a next hop without a session gets nothing | h/in dscp=ef flows=50 \
		> r2/eth0 mpls=${L[e2]}:5 > r3/eth1 none > h/out
EOF

ns_mplsds r3 ldp set dev eth1
eventually uses af3 r1 $FAR "l-lsp af1" 3
ns_ip r1 route replace $FAR metric 10 via 198.18.3.1
eventually not uses e2 r1 $FAR e-lsp 2
cases <<-EOF
	nor does one that has left the route | h/in dscp=af12 flows=50 \
		> r3/eth1 mpls=${L[af3]}:2 > r2/eth0 none > h/out
EOF

finish
