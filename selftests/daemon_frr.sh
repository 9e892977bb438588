#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The daemon shares its routers with FRR's zebra and ldpd, and even their range of labels.
#
#	 h         r1              r2              r3          h
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- eth0  out --99-- out
#
# A tunnel takes EF for net=0. The other classes go by the route that FRR has labelled.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=lib_daemon.sh
. "$HERE/lib_daemon.sh"
# shellcheck source=lib_frr.sh
. "$HERE/lib_frr.sh"

# Sets "ldp" to the label that FRR pushes for net=0, once r2 switches it.
ldp_is_up()
{
	[[ $(ip -n "$NS"r1 route show 198.19.0.0/24) =~ encap\ mpls\ +([0-9]+) ]] || return 1
	ldp=${BASH_REMATCH[1]}
	[[ $'\n'$(ip -n "$NS"r2 -M route show) == *$'\n'"$ldp "* ]]
}

# Sets "rsvp" to the tunnel's label, once that is not one of FRR's and FRR's is the backup.
both_are_up()
{
	ldp_is_up && rsvp=$(tunnel_get r1 t out_label) &&
		[[ $'\n'$(ip -n "$NS"r2 -M route show) != *$'\n'"$rsvp "* ]] &&
		prints "backup as $ldp " ask r1 lsp show
}

frr_state()
{
	ip -n "$NS"r1 route show
	ip -n "$NS"r2 -M route show
}

test_classes()
{
	cases <<-EOF
		$1: EF takes the tunnel | h/in dscp=ef > r2/eth0 mpls=$rsvp:0 > h/out
		$1: the rest takes FRR's LSP | h/in dscp=af11 > r2/eth0 mpls=$ldp:1 > h/out
	EOF
}

frr_require
module_load
routers_line 3
mpls_input r2 eth0 eth1
ns_ip r3 <<-EOF
	address add 198.19.0.254/24 dev out
	neighbour add 198.19.0.1 lladdr $MAC2 dev out
EOF
daemons_start r1 r2 r3
ns_mplsds r2 router set labels 16-999
ns_mplsds r1 tunnel add t to $ID.3 l-lsp ef route 198.19.0.0/24
must poll tunnel_is r1 t up
first=$(tunnel_get r1 t out_label)

frr_ldp r1 eth1 <<<"ip route 198.19.0.0/24 198.18.1.2"
frr_ldp r2 eth0 eth1 <<<"ip route 198.19.0.0/24 198.18.2.2"
frr_ldp r3 eth0 </dev/null
frr_start r1 r2 r3
POLL_SECONDS=600 must poll both_are_up
check "a label that FRR takes is given up" logged r2 "taken signaled label $first"
test_classes "FRR comes second"

before=$(frr_state)
for router in r1 r2; do
	daemon_stop $router
done
cases <<<"without the daemon FRR carries all | h/in dscp=ef > r2/eth0 mpls=$ldp:5 > h/out"
echo "router set labels 16-999" >>"$TMP/r2.conf"
echo "tunnel add t to $ID.3 l-lsp ef route 198.19.0.0/24" >>"$TMP/r1.conf"
for router in r2 r1; do
	daemon_spawn $router
	daemon_wait $router
done
must poll both_are_up
test_classes "FRR comes first"
check_equal "its labels are passed over" "$(grep -c taken "$TMP/r2.log")" 0
check_equal "and its routes never changed" "$(frr_state)" "$before"

finish
