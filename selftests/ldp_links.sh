#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# LDP signals an AF L-LSP across Ethernet, label-controlled ATM and Frame Relay, and Ethernet again.
# Its drop precedence and TTL are read from each wire. r3 is a pure switch.
#
#	 h         r1            r2           r3         r4             r5          h
#	in --0-- in eth1 --1-- eth0 atm --2-- atm fr --3-- fr eth1 --4-- eth0 out --99-- out

# shellcheck source=lib_ldp.sh
. "$(dirname "$0")/lib_ldp.sh"
# shellcheck source=lib_link.sh
. "$HERE/lib_link.sh"

readonly CORE=('' eth1 'eth0 atm' 'atm fr' 'fr eth1' eth0)

# print_router N: the batch for ip.
print_router()
{
	local m

	echo "link set lo up"
	echo "address add $ID.$1/32 dev lo"
	for ((m = 1; m <= 5; m++)); do
		((m >= $1)) || echo "route add $ID.$m via 198.18.$(($1 - 1)).1"
		((m <= $1)) || echo "route add $ID.$m via 198.18.$1.2"
	done
	echo "route add $FAR via 198.18.$(($1 < 5 ? $1 : 99)).2"
}

# print_daemon N: its configuration. Labels are distributed unsolicited on Ethernet.
print_daemon()
{
	local dev

	echo "router set id $ID.$1 model uniform labels ${1}000-${1}999"
	echo "map set default $MAP"
	for dev in ${CORE[$1]}; do
		echo "dev set $dev core"
		echo "ldp set dev $dev"
	done
	case $1 in
	1) echo "dev set in edge" ;;
	2) echo "fec add $FAR l-lsp af1" ;;
	5) echo "dev set out edge" ;;
	esac
}

# takes NAME NETNS DEV HOP_COUNT: whether the L-LSP leaves by that link, with the label L[NAME].
takes()
{
	local record

	lib_binding "$2" "$FAR" "l-lsp af1" &&
		[[ $record =~ \"dev\":\"$3\",\"label\":([0-9]+),\"in_use\":true,\"hop_count\":$4 ]] &&
		L[$1]=${BASH_REMATCH[1]}
}

# Capture what r3 gets and sends outside the control VCs.
wires_capture()
{
	spawn r3 tcpdump -ni any -Z root --immediate-mode -s 256 -lx \
		'udp and ((dst 192.0.2.10 and udp[8:4] >> 4 != 32) or
			  (dst 192.0.2.14 and udp[8:2] & 0xfcf0 != 0x0400))' \
		>"$TMP/wires" 2>"$TMP/wires.err"
	WIRES=$!
	must poll prints 'listening on' cat "$TMP/wires.err"
}

# print_shim HEX
print_shim()
{
	echo "label $((0x$1 >> 12)) exp $((0x$1 >> 9 & 7)) ttl $((0x$1 & 255))"
}

# print_wire DEV: a line for each cell or frame that was captured.
print_wire()
{
	local hex head

	awk -v dev="$1" '!/^\t/ { mine = $2 == dev; if (mine) print ""; next }
		mine { $1 = ""; gsub(/ /, ""); printf "%s", $0 } END { print "" }' "$TMP/wires" |
		while read -r hex; do
			[[ $hex ]] || continue
			# After the headers of IP and UDP.
			hex=${hex#*13881388????????}
			if [[ $1 == wire3 ]]; then
				head=$((0x${hex:0:4}))
				echo "dlci $((head >> 10 << 4 | head >> 4 & 15)) de $((head >> 1 & 1))" \
					"$(print_shim "${hex:4:8}")"
				continue
			fi
			# A veth pair may pass a packet's datagrams in one piece.
			while [[ $hex ]]; do
				head=$((0x${hex:0:8}))
				echo -n "vci $((head >> 4)) clp $((head & 1)) "
				if ((head & 2)); then echo last; else print_shim "${hex:10:8}"; fi
				hex=${hex:106}
			done
		done
}

require tcpdump
module_load
link_module_load
router_add r{1..5}
ns_add h
ns_sysctl h net.ipv6.conf.{all,default}.disable_ipv6=1
link_add 0 r1/in h/in
link_add 1 r1/eth1 r2/eth0
link_join 2 r2/atm r3/atm type atm labels 100-199 switch
link_join 3 r3/fr r4/fr type fr labels 100-299 switch
link_add 4 r4/eth1 r5/eth0
link_add 99 r5/out h/out
ldp_capture r3 links
for n in {1..5}; do
	print_router "$n" | ns_ip "r$n"
	print_daemon "$n" >"$TMP/r$n.conf"
	daemon_spawn "r$n"
done
for n in {1..5}; do
	daemon_wait "r$n"
done

eventually uses first r1 $FAR "l-lsp af1"
eventually uses last r4 $FAR "l-lsp af1"
check "the switch adds itself to the hop count" takes vci r2 atm 2
check "which the far edge starts at 1" takes dlci r3 fr 1
check_equal "each link has a label 100 of its own" "${L[vci]-} ${L[dlci]-}" "100 100"
check "a session has its link's labels, on demand" \
	neighbor_is r3 4 advertise=on-demand link_type=fr min=100 max=299

ns_mplsds r1 tunnel add voice to $ID.5 signal cr-ldp l-lsp ef route $FAR
eventually tunnel_is r1 voice up
wires_capture
for n in 1 2 3; do
	echo "AF1$n keeps its EXP on Ethernet, and loses a hop at each router | h/in dscp=af1$n" \
		"> r2/eth0 mpls=${L[first]}:$n:63 > r5/eth0 mpls=${L[last]}:$n:60 > h/out ttl=59"
done | cases
cases <<-EOF
	a CR-LDP tunnel crosses too | h/in dscp=ef > h/out ttl=59
	DF leaves its E-LSP at the edge, and is routed | h/in > r5/eth0 > h/out ttl=59
EOF
poll prints 'dlci 101' print_wire wire3
stop "$WIRES"
check_equal "every cell has CLP for AF12 and AF13, and the switch's hop is paid" \
	"$(print_wire wire2)" "$(
		cat <<-EOF
			vci 100 clp 0 label 0 exp 1 ttl 61
			vci 100 clp 0 last
			vci 100 clp 1 label 0 exp 2 ttl 61
			vci 100 clp 1 last
			vci 100 clp 1 label 0 exp 3 ttl 61
			vci 100 clp 1 last
			vci 101 clp 0 label 0 exp 0 ttl 61
			vci 101 clp 0 last
		EOF
	)"
check_equal "the switch makes DE of CLP, and leaves EXP and TTL" "$(print_wire wire3)" "$(
	cat <<-EOF
		dlci 100 de 0 label 0 exp 1 ttl 61
		dlci 100 de 1 label 0 exp 2 ttl 61
		dlci 100 de 1 label 0 exp 3 ttl 61
		dlci 101 de 0 label 0 exp 0 ttl 61
	EOF
)"

ns_mplsds r1 tunnel del voice
ns_mplsds r2 fec del $FAR l-lsp af1
check "the switch's LSPs go with the rule and the tunnel" poll not prints from ask r3 lsp show
stop "$CAPTURE"

finish
