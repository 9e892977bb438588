#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# LDP builds an L-LSP for a FEC from one line at the egress, over IPv4 with MD5 and then dual stack.
#
#	 h         r1              r2              r3          h
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- eth0  out --99-- out

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=lib_daemon.sh
. "$HERE/lib_daemon.sh"

readonly NET4=198.19.0.0/16 NET6=2001:db8:19::/48 SECRET=not-for-any-log

# label_get NETNS PREFIX CONTEXT: set $label to the one that the next hop has given.
label_get()
{
	local record="\"context\":\"$3\"[^]]*\"label\":([0-9]+),\"in_use\":true"

	[[ $(ask "$1" -j binding show "$2") =~ $record ]] && label=${BASH_REMATCH[1]}
}

label_is_gone()
{
	! label_get "$@"
}

# test_classes NAME PREFIX IP_VERSION
test_classes()
{
	local in="h/in ip=$3" plain ef1 ef2

	must poll label_get r1 "$2" "l-lsp ef"
	ef1=$label
	must poll label_get r1 "$2" e-lsp
	plain=$label
	must poll label_get r2 "$2" "l-lsp ef"
	ef2=$label
	cases <<-EOF
		$1: EF takes its L-LSP | $in dscp=ef > r2/eth0 mpls=$ef1:0 > r3/eth0 mpls=$ef2:0 > h/out
		$1: the rest takes the E-LSP | $in dscp=af11 > r2/eth0 mpls=$plain:1 > r3/eth0 > h/out
		$1: in transit the PHB chooses | r1/eth1 ip=$3 mpls=$plain:5 > r3/eth0 mpls=$ef2:0 > h/out
	EOF
}

module_load
routers_line 3
(umask 077 && echo $SECRET >"$TMP/key")
for router in r1 r2 r3; do
	config=$(print_config $router key-file key)
	echo "${config//rsvp set/ldp set}" >"$TMP/$router.conf"
	daemon_spawn $router
done
daemon_wait r1
daemon_wait r2
daemon_wait r3

ns_mplsds r3 fec add $NET4 l-lsp ef
test_classes IPv4 $NET4 4
check "both sessions have MD5 and GTSM" \
	prints "passive md5 gtsm.*active md5 gtsm|active md5 gtsm.*passive md5 gtsm" \
	ask r2 neighbor show

ask r3 save >"$TMP/r3.conf"
check "the rule is saved" prints "fec add $NET4 l-lsp ef" cat "$TMP/r3.conf"
check_equal "the key is not" "$(cat "$TMP"/r?.{conf,log} | grep -c $SECRET)" 0
ns_mplsds r3 reload
check_equal "what is saved loads again" "$(ask r3 save)" "$(<"$TMP/r3.conf")"
check "and resets no session" prints "sessions_closed 0" ask r3 ldp stats

for n in 1 2 3; do
	{
		echo "address add 2001:db8:ff::$n/128 dev lo"
		((n == 1)) || echo "route add 2001:db8:ff::$((n - 1)) via 2001:db8:$((n - 1))::1"
		((n == 3)) || echo "route add 2001:db8:ff::$((n + 1)) via 2001:db8:$n::2"
	} | ns_ip r$n
	echo "ldp set transport 2001:db8:ff::$n" >>"$TMP/r$n.conf"
	ns_mplsds r$n reload
done
echo "fec add $NET6 l-lsp ef" >>"$TMP/r3.conf"
daemon_stop r3
daemon_spawn r3
daemon_wait r3
test_classes IPv6 $NET6 6
check "a new session takes IPv6" prints "transport 2001:db8:ff::2 active md5 gtsm family both" \
	ask r3 neighbor show

ns_mplsds r3 fec del $NET4 l-lsp ef
must poll label_is_gone r1 $NET4 e-lsp
cases <<<"without the rule the prefix is no FEC | h/in dscp=ef > r2/eth0 > h/out"

finish
