#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Label spaces, and forwarding on label-controlled links (RFC 3270 sections 4.2 to 4.5, 8 and 9).
# s is a pure switch. No device of h is enabled, so it sends CLP 0 whatever the EXP.
#
#	 h          r                       s            h
#	eth0 ---- eth0 atm1 ------------ atm1 fr2 ------ fr2
#	eth1 ---- eth1                        atm3 ----- atm3
#	atm4 ---- atm4                        eth5 ----- eth5

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=lib_link.sh
. "$HERE/lib_link.sh"
# shellcheck source=lib_daemon.sh
. "$HERE/lib_daemon.sh"

# watch_bit NETNS WIRE CIRCUIT BIT: count the datagrams of a circuit by CLP or DE. Both are given as
# nft reads a payload.
watch_bit()
{
	must ns_exec "$1" nft -f - <<-EOF
		table ip bits {
			counter zero {}
			counter one {}
			chain input {
				type filter hook input priority 0
				iifname $2 udp dport 5000 $3 $4 0 counter name zero
				iifname $2 udp dport 5000 $3 $4 1 counter name one
			}
		}
	EOF
}

# bits NETNS: the values that have been seen since the last call.
bits()
{
	local pattern='zero \{[^}]*packets ([0-9]+).*one \{[^}]*packets ([0-9]+)'

	[[ $(ns_exec "$1" nft reset counters) =~ $pattern ]] || return
	((BASH_REMATCH[1] == 0)) || printf 0
	((BASH_REMATCH[2] == 0)) || printf 1
}

# refused NAME NETNS MESSAGE WORD...
refused()
{
	outcome "$1" 2 '' "*$3*" mplsds -n "$NS$2" "${@:4}"
}

require nft mplsdsd
require_modules nf_tables
module_load
link_module_load
router_setup 2
router_add s
link_join 6 r/atm1 s/atm1 type atm switch
link_join 2 s/fr2 h/fr2 type fr switch labels 100-300
link_join 3 s/atm3 h/atm3 type atm switch
link_join 4 r/atm4 h/atm4 type atm
link_add 5 s/eth5 h/eth5
ns_mplsds r <<-EOF
	map set default $MAP
	dev set eth0 core
	dev set eth1 core
	dev set atm1 core
	dev set atm4 core
	lsp add 100 l-lsp af1 nexthop dev atm1 as 100 hops 2
	lsp add 101 l-lsp af1 nexthop dev atm1 as 101
	lsp add 102 l-lsp af1 nexthop dev atm1 as 102
	lsp add 103 nexthop dev atm4 as 50 push 103 l-lsp ef ttl pipe hops 5
	lsp add 104 nexthop dev atm4
	lsp add 1000 local nexthop dev atm1 as 100 l-lsp af1 hops 2
	flow add to 198.19.3.1 proto udp dport 20000 lsp 1000
	lsp add 100 from atm4 l-lsp af2 nexthop via 198.18.0.2 dev eth0 as 400 e-lsp
	lsp add 101 from atm4 l-lsp ef pop
	lsp add 100 from eth1 nexthop via 198.18.0.2 dev eth0 as 500
	lsp add 200 nexthop via 198.18.0.2 dev eth0 as 600
EOF
{
	print_routes_via 0 0
	print_routes_via 3 1
	print_routes 1 encap mpls 1000 dev mplsds0
	print_routes 2 encap mpls 100 dev atm4
} | ns_ip r
ns_ip r -M route add 300 as 100 dev atm4
ns_mplsds s <<-EOF
	map set default $MAP
	dev set atm1 core
	dev set fr2 core
	dev set atm3 core
	meter set tight cir 8kbit cbs 1 ebs 100000
	lsp add 100 from atm1 l-lsp af1 nexthop dev fr2 as 200
	lsp add 101 from atm1 l-lsp af1 meter tight nexthop dev fr2 as 200
	lsp add 102 from atm1 l-lsp af1 nexthop via 198.18.5.2 dev eth5 as 202 e-lsp
	lsp add 100 from atm3 l-lsp af1 nexthop dev fr2 as 200
	lsp add 101 from atm3 l-lsp ef nexthop dev fr2 as 201
EOF
links_wait r s h
watch_bit s wire6 '@th,76,16 { 100, 101 }' @th,95,1
watch_bit h wire2 '@th,64,6 12 @th,72,4 8' @th,78,1

for exp in 1 2 3; do
	cases <<<"AF1$exp crosses a switch | h/eth0 mpls=100:$exp:9 > h/fr2 mpls=200:$exp:7"
	check_equal "with CLP and DE $((exp > 1))" "$(bits s) $(bits h)" "$((exp > 1)) $((exp > 1))"
done
check_equal "the switch took AF13 for AF12" \
	"$(json_get "$(mplsds -n "$NS"s -j stats show)" rx_packets '"atm1"' '"af12"')" 2
cases <<<"a switch reads no EXP and no TTL | h/atm3 mpls=100:3:1 > h/fr2 mpls=200:3:1"
check_equal "so CLP 0 becomes DE 0" "$(bits h)" 0
cases <<<"its meter leaves the shim alone | h/eth0 mpls=101:1:9 > h/fr2 mpls=200:1:8"
check_equal "and demotes by DE" "$(bits s) $(bits h)" "0 1"

cases <<-EOF
	a label means one thing on each link | h/atm3 mpls=101 > h/fr2 mpls=201
	| h/atm4 mpls=100:1:9 > h/eth0 mpls=400:7:8
	| h/eth1 mpls=100:5 > h/eth0 mpls=500:5
	Ethernet has the router's labels too | h/eth1 mpls=200:5 > h/eth0 mpls=600:5
	a label-controlled link has not | h/atm4 mpls=200 > h/eth0 none
	but for those under its own | h/atm4 mpls=101,200:5 > h/eth0 mpls=600:5
	a switch uses the shim towards Ethernet | h/eth0 mpls=102:3:9 > h/eth5 mpls=202:3:7
	an E-LSP crosses inside an L-LSP | h/eth0 mpls=103:5:3 > h/atm4 mpls=103:0:251,50:5:2
	a head end pays for the switch | h/eth0 ip=both net=1 dscp=af12 ttl=3 > h/fr2 mpls=200:2:1
	a pop sends IP by the control VC | h/eth0 ip=both mpls=104 > h/atm4
	but no label that it exposes | h/eth0 mpls=104,200 > h/atm4 none
	the kernel's LSPs do not enter | h/eth0 mpls=300 > h/atm4 none
	| h/eth0 net=2 > h/atm4 none
	what cannot cross expires before | h/eth0 mpls=100:1:2 > h/eth0 type=11 ext=100:1:2
	| h/eth0 net=1 dscp=af11 ttl=2 > h/eth0 type=11 > h/fr2 none
	| h/eth0 ip=6 net=1 dscp=af11 ttl=2 > h/eth0 type=3 > h/fr2 none
	also in a flow | h/eth0 net=3 dscp=af11 ttl=2 > h/eth0 type=11 > h/fr2 none
EOF
check_counters "each drop has its name" r ttl_expired=4 no_lsp=1 not_l_lsp=3
ns_ip s link set fr2 mtu 1280
cases <<<"a switch drops what does not fit | h/atm3 mpls=101 len=1277 > h/fr2 none"
check_counters "and nothing else" s too_big=1

refused "an E-LSP from such a link is refused" s "L-LSPs only" lsp add 200 from atm1 pop
refused "and one onto it" s "L-LSPs only" lsp add 200 nexthop dev fr2 as 200
refused "also around an L-LSP" s "L-LSPs only" lsp add 200 l-lsp ef nexthop dev fr2 as 200 push 201
refused "a label above its range" s "range" lsp add 301 from fr2 l-lsp ef pop
refused "or below" s "range" lsp add 200 l-lsp ef nexthop dev fr2 as 99
refused "a hop count on Ethernet" s "hop count" \
	lsp add 200 nexthop via 198.18.5.2 dev eth5 as 200 hops 2
refused "a local label from a device" s "local" \
	lsp add 200 from fr2 local l-lsp ef nexthop dev fr2 as 200
refused "the router's label is not a link's" s "no LSP" lsp del 100

saved=$(mplsds -n "$NS"r save | grep ^lsp)
ns_mplsds r <<-EOF
	lsp del 100 from eth1
	lsp del 100 from atm4
	lsp del 100
EOF
outcome "a deletion takes one LSP" 0 '101 from atm4 l-lsp ef *' '' \
	mplsds -n "$NS"r lsp show 101 from atm4
ns_mplsds r <<<"${saved//lsp add/lsp replace}"
check_equal "what is saved loads again" "$(mplsds -n "$NS"r save | grep ^lsp)" "$saved"
cases <<<"and forwards | h/eth0 mpls=100:1:9 > h/fr2 mpls=200:1:7"

ns_mplsds s link del atm1
check_equal "a link takes its LSPs with it" "$(mplsds -n "$NS"s lsp show | cut -d' ' -f1-3)" \
	$'100 from atm3\n101 from atm3'

daemon_start s <<-EOF
	lsp add 100 from atm3 l-lsp ef nexthop dev fr2 as 210
	lsp add 100 from fr2 l-lsp ef nexthop dev atm3 as 220
	lsp add 100 from later l-lsp ef pop
EOF
cases <<-EOF
	the daemon's file has such LSPs too | h/atm3 mpls=100 > h/fr2 mpls=210
	| h/fr2 mpls=100 > h/atm3 mpls=220
EOF
sed -i '/from atm3/d' "$TMP/s.conf"
ns_mplsds s reload
ns_mplsds s link add later type atm local 192.0.2.9:6000 remote 192.0.2.10:6000
poll prints later ask s lsp show
check_equal "and follows a reload, and a link that comes later" \
	"$(ask s lsp show | cut -d' ' -f1-3 | sort)" $'100 from fr2\n100 from later\n101 from atm3'

finish
