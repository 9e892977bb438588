#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The next hop follows the class (RFC 3270 section 2.4), and a microflow stays on one.
#
#	 h           r           h
#	eth0 ---- eth0 eth1 ---- eth1
#	               eth2 ---- eth2
#	               eth3 ---- eth3

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

one='nexthop via 198.18.1.2 dev eth1'
two='nexthop via 198.18.2.2 dev eth2'
three='nexthop via 198.18.3.2 dev eth3'

module_load
router_setup 4

# The better next hop is never the first, so that the order of the command cannot pass for a choice.
ns_mplsds r <<-EOF
	map set default $MAP
	map set plain 0:df
	map set two 0:df 4:af11 5:af12
	map set voice 7:ef
	map set later 0:df
	dev set eth0 core
	dev set eth1 core
	dev set eth2 core
	lsp add 100 $one $one as 203 e-lsp map plain $one as 202 e-lsp map two $one as 201 \
		$one as 200 l-lsp ef
	lsp add 101 $one $one as 203 e-lsp map plain $one as 202 e-lsp map two
	lsp add 102 $one $one as 203 l-lsp df $one as 200 l-lsp af1
	lsp add 103 $one $one as 200 e-lsp map voice
	lsp add 104 $one as 201 $one for ef,af4 as 200
	lsp add 105 $one for ef as 200 $one as 201 l-lsp ef $one as 202
	lsp add 106 $one as 201 e-lsp map two push 301 $one as 200 push 300
	lsp add 107 $one as 201 $one as 200 push 300 l-lsp ef
	lsp add 108 $one as 201 e-lsp map plain $one as 200 l-lsp af1 push 300 l-lsp ef
	lsp add 109 $one as 201 e-lsp map two $one as 200 e-lsp map later
	lsp add 110 $one as 200 $two as 201 $three as 202
	lsp add 111 $one weight 1 as 200 $one weight 3 as 201
	lsp add 112 $three as 202 $two as 201 l-lsp ef
	lsp add 113 $one as 200 l-lsp af1 $two as 201 l-lsp af1 $three as 202 l-lsp af1
	lsp add 114 $one as 201 push 301 e-lsp map two $one as 200 e-lsp map two push 300
	lsp add 1000 local $one as 200 $two as 201 $three as 202
EOF
print_routes 0 encap mpls 1000 dev mplsds0 | ns_ip r

in='h/eth0 flows=32'
cases <<-EOF
	an L-LSP of the class goes first | $in mpls=100:5 > h/eth1 mpls=200:0
	| $in mpls=102:3 > h/eth1 mpls=200:3
	then the E-LSP with the most of its PHBs | $in mpls=100:1 > h/eth1 mpls=201:1
	| $in mpls=101:1 > h/eth1 mpls=202:4
	also for the PHB that it lacks | $in mpls=101:3 > h/eth1 mpls=202:5
	then an LSP that carries DF | $in mpls=102:5 > h/eth1 mpls=203:0
	| $in mpls=101:5 total=32 > h/eth1 mpls=202:0 count=0- > h/eth1 mpls=203:0 count=0-
	then a next hop that sends no label | $in mpls=103:1 > h/eth1
	| $in mpls=103:5 > h/eth1 mpls=200:7
	"for" draws its classes | $in mpls=104:5 > h/eth1 mpls=200:5
	| $in mpls=104:4 > h/eth1 mpls=200:4
	and takes no other | $in mpls=104:1 > h/eth1 mpls=201:1
	| $in mpls=104:0 > h/eth1 mpls=201:0
	"for" and an L-LSP are equals | h/eth0 flows=200 total=200 mpls=105:5 \
		> h/eth1 mpls=200:5 count=50- > h/eth1 mpls=201:0 count=50-
	the weakest label ranks a next hop | $in mpls=106:1 > h/eth1 mpls=300:1,200:1
	and then its outermost | $in mpls=114:1 > h/eth1 mpls=300:1,200:4
	an L-LSP tunnel draws its class | $in mpls=107:5 > h/eth1 mpls=300:0,200:5
	and takes no other | $in mpls=107:1 > h/eth1 mpls=201:1
	every label must carry the class | $in mpls=108:1 > h/eth1 mpls=201:0
	| $in mpls=108:5 > h/eth1 mpls=201:0
	before a map grows | $in mpls=109:1 > h/eth1 mpls=201:4
EOF

ns_mplsds r map set later 0:df 1:af11 2:af12 7:af13
cases <<<"a changed map changes the choice | $in mpls=109:3 > h/eth1 mpls=200:7"

# The bounds on shares are six standard deviations, or more, from the mean.
thirds='> h/eth1 mpls=* count=130- > h/eth2 mpls=* count=130- > h/eth3 mpls=* count=130-'
many='h/eth0 flows=600 total=600'
cases <<-EOF
	equals share UDP flows | $many ip=both mpls=110:1 $thirds
	and TCP flows | $many ip=both mpls=110:1 proto=tcp $thirds
	and flows under more labels | $many ip=both mpls=110:1,50,51 $thirds
	and the head end's flows | $many ip=both $thirds
	weights divide them | h/eth0 flows=2000 total=2000 mpls=111:0 \
		> h/eth1 mpls=200 count=380-620 > h/eth1 mpls=201 count=1380-1620
EOF

# spread FILE WORD...: send 120 flows, and list in FILE the link that each takes.
spread()
{
	echo "| h/eth0 flows=120 total=120 log=$TMP/$1 ${*:2}" \
		"> h/eth1 mpls=* count=0- > h/eth2 mpls=* count=0- > h/eth3 mpls=* count=0-"
}

# paths FILE...: print how many different pairs of a flow and a link the files hold.
paths()
{
	sort -u "${@/#/$TMP/}" | wc -l
}

{
	echo -n "every drop precedence of every flow arrives "
	for n in 1 2 3; do
		spread "e$n" "mpls=110:$n:$((60 + n)) dscp=af1$n ecn=$n ttl=$((n * 9)) len=${n}00"
		spread "l$n" "mpls=113:$n,50:$n:$((60 + n)) dscp=af1$n ip=6 ecn=$n"
		spread "head$n" "dscp=af1$n ecn=$n"
	done
	spread fragments mpls=110:1 mf=1
} | cases
check_equal "a microflow keeps its E-LSP across drop precedences" "$(paths e{1,2,3})" 120
check_equal "and its L-LSP" "$(paths l{1,2,3})" 120
check_equal "and its LSP at the head end" "$(paths head{1,2,3})" 120
check_equal "the ports in a first fragment do not count" \
	"$(cut -d ' ' -f 2 "$TMP/fragments" | sort -u | wc -l)" 1

# test_failure NAME: with link 2 down, and once it is up again.
test_failure()
{
	local moved

	must poll prints 'state (LOWERLAYER)?DOWN' ns_ip r link show eth2
	cases <<-EOF
		$1: an L-LSP's class moves to the E-LSP | $in mpls=112:5 > h/eth3 mpls=202:5
		$1: the other next hops take all flows \
			| h/eth0 flows=120 total=120 mpls=110:1 log=$TMP/down \
			> h/eth1 mpls=200 count=20- > h/eth2 none > h/eth3 mpls=202 count=20-
	EOF
	moved=$(grep -c ' 1$' "$TMP/e1")
	check_equal "$1: only that link's flows move" "$(paths e1 down)" $((120 + moved))

	ns_ip h link set eth2 up
	print_link_end eth2 2 | ns_ip r
	links_wait r h
	{
		echo "$1: the L-LSP is used again | $in mpls=112:5 > h/eth2 mpls=201:0"
		spread back mpls=110:1
	} | cases
	check_equal "$1: every flow returns to its link" "$(paths e1 back)" 120
}

ns_ip h link set eth2 down
test_failure "carrier lost"
ns_ip r link set eth2 down
test_failure "link set down"
check_counters "nothing was dropped" r

finish
