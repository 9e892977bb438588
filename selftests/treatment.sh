#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# skb->priority and skb->tc_index, as a user's own tree of qdiscs sees them.
#
#	 h               r                 h
#	eth0 ---- eth0 (short-pipe)
#	eth2 ---- eth2 (pipe)      eth1 ---- eth1
#	eth3 ---- eth3 (uniform)    |
#	eth4 ---- eth4 (off)       htb 3270:, with a gred of four virtual queues in each class

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

via='via 198.18.1.2 dev eth1'

# The classes that the manual promises.
declare -A minors=(
	[df]=10 [le]=11 [cs1]=12 [af1]=13 [cs2]=14 [ef]=16 [cs6]=17 [af2]=18
	[af3]=19 [af4]=1a [cs3]=1b [cs4]=1c [cs5]=1d [va]=1e [cs7]=1f
)
declare -A totals=()

print_tree()
{
	local minor vq gred

	# The router's own multicast would count as DF.
	echo "qdisc add dev eth1 clsact"
	echo "filter add dev eth1 egress protocol ipv6 flower dst_ip ff00::/8 action drop"

	echo "qdisc add dev eth1 root handle 3270: htb"
	for minor in "${minors[@]}"; do
		gred="dev eth1 parent 3270:$minor handle $minor: gred"
		echo "class add dev eth1 parent 3270: classid 3270:$minor htb rate 1gbit" \
			"quantum 1514"
		echo "qdisc add $gred setup vqs 4 default 0 limit 1m"
		for vq in 0 1 2 3; do
			echo "qdisc change $gred vq $vq limit 1m min 100k max 300k avpkt 1000" \
				"burst 200 bandwidth 1gbit"
		done
	done
}

# Set "queues_used" to "PSC/VQ=PACKETS ..." for what has passed since the last call.
read_queues()
{
	local -A rise=()
	local words minor vq psc count

	tc -n "$NS"r -s qdisc show dev eth1 |
		grep -E '^qdisc gred|^ vq|Total packets' >"$TMP/queues"
	while read -ra words; do
		case ${words[0]} in
		qdisc)	minor=${words[2]%:} ;;
		vq)	vq=${words[1]} ;;
		Total)	rise[$minor/$vq]=$((words[2] - ${totals[$minor/$vq]:-0}))
			totals[$minor/$vq]=${words[2]} ;;
		esac
	done <"$TMP/queues"

	queues_used=''
	for psc in "${PSCS[@]}"; do
		for vq in 0 1 2 3; do
			minor=${minors[$psc]}
			count=${rise[$minor/$vq]}
			((count == 0)) || queues_used+=" $psc/$vq=$count"
		done
	done
}

# queued NAME QUEUES <TABLE
queued()
{
	{ echo -n "$1: the packets arrive "; cat; } | cases
	read_queues
	check_equal "$1: through the right queues" "${queues_used# }" "$2"
}

# every_phb NAME CASE: a different number of packets for each PHB. In the case, @P is the PHB, @L
# the label of its L-LSP and @E its EXP there, which is also its drop precedence.
every_phb()
{
	local count=0 queues='' row psc phb exp line

	for row in "${MANDATORY[@]}"; do
		IFS=: read -r psc phb exp <<<"$row"
		line=${2//@P/$phb} line=${line//@E/$exp} line=${line//@L/$((0x1${minors[$psc]}))}
		echo "| ${line/>/count=$((++count)) >}"
		queues+=" $psc/$exp=$count"
	done >"$TMP/table"
	queued "$1" "${queues# }" <"$TMP/table"
}

require tc
require_modules sch_htb sch_gred sch_ingress cls_flower act_gact
module_load
router_setup 5
print_tree | ns_tc r
{
	echo "map set default $MAP"
	echo "dev set eth1 core"
	for model in "${MODELS[@]}"; do
		echo "dev set ${IN[$model]#h/} core model $model"
	done
	for psc in "${PSCS[@]}"; do
		echo "lsp add $((0x1${minors[$psc]})) l-lsp $psc nexthop $via as 200"
	done
	cat <<-EOF
		lsp add 1000 local nexthop $via as 200
		lsp add 110 model short-pipe pop
		lsp add 111 model pipe pop
		lsp add 112 model uniform pop
		lsp add 113 model short-pipe nexthop $via
		lsp add 114 model short-pipe pop $via
	EOF
} | ns_mplsds r
{
	print_routes_via 0 1
	print_routes_via 1 1 encap mpls 200
	print_routes 2 encap mpls 1000 dev mplsds0
} | ns_ip r
ns_ip r -M <<-EOF
	route add 100 as 200 via inet 198.18.1.2
	route add 101 via inet 198.18.1.2
	route add 102 dev lo
EOF

every_phb "forwarded IPv4" "h/eth0 dscp=@P > h/eth1"
every_phb "IPv6 from a device that is not enabled" "h/eth4 ip=6 dscp=@P > h/eth1"
every_phb "local traffic, whatever its priority" "r/socket dscp=@P priority=6 > h/eth1"
every_phb "L-LSPs" "h/eth0 mpls=@L:@E > h/eth1 mpls=200:@E"
every_phb "a kernel push, even of PHBs that the map lacks" \
	"h/eth0 net=1 dscp=@P > h/eth1 mpls=200"
every_phb "the head end, likewise" "h/eth0 ip=6 net=2 dscp=@P > h/eth1 mpls=200"

map_queues='df/0=1 ef/0=1 cs6/0=1 af1/1=1 af1/2=1 af1/3=1 af2/1=1 af4/1=1'
each_class "" "h/eth0 mpls=100:@E dscp=cs3 > h/eth1 mpls=200:@E" |
	queued "a kernel swap" "$map_queues"
each_class "" "r/eth1 mpls=200:@E dscp=cs3 > h/eth1 mpls=200:@E" |
	queued "labelled frames from a packet socket" "$map_queues"
echo "| h/eth4 mpls=100:5 > h/eth1 mpls=200:0" |
	queued "a swap from a device that is not enabled" df/0=1

# The label says AF13, and the payload AF22.
in='ip=both dscp=af22'
queued "a Pipe egress" af1/3=5 <<-EOF
	| h/eth0 $in mpls=111:3 > h/eth1
	| ${IN[pipe]} $in mpls=102:3 > h/eth1
	| ${IN[pipe]} dscp=af22 mpls=0:3 > h/eth1
EOF
queued "a Short Pipe egress" af2/2=7 <<-EOF
	| h/eth2 $in mpls=110:3 > h/eth1
	| h/eth2 $in mpls=114:3 > h/eth1
	| ${IN[short-pipe]} $in mpls=102:3 > h/eth1
	| ${IN[short-pipe]} dscp=af22 mpls=0:3 > h/eth1
EOF
queued "a Short Pipe penultimate hop" af1/3=4 <<-EOF
	| h/eth0 $in mpls=113:3 > h/eth1
	| ${IN[short-pipe]} $in mpls=101:3 > h/eth1
EOF
queued "a Uniform egress" af1/3=4 <<-EOF
	| h/eth0 $in mpls=112:3 > h/eth1 dscp=af13
	| ${IN[uniform]} $in mpls=102:3 > h/eth1 dscp=af13
EOF

finish
