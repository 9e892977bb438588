#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each level of a label stack has its own model (RFC 3270 section 2.6.4), whichever table holds it.
#
#	 h               r                 h
#	eth0 ---- eth0 (short-pipe)
#	eth2 ---- eth2 (pipe)    vlan10
#	eth3 ---- eth3 (uniform)   eth1 ---- eth1

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

# The module's labels. The kernel's take the model of the incoming device.
declare -A pop=([short-pipe]=100 [pipe]=101 [uniform]=102 [kernel]=103)
declare -A php=([short-pipe]=110 [uniform]=112 [kernel]=113)
declare -A swap=([own]=120 [kernel]=123)

diffserv_setup
ns_ip r -M <<-EOF
	route add ${pop[kernel]} dev lo
	route add ${php[kernel]} $KERNEL_VIA
	route add ${swap[kernel]} as 200 $KERNEL_VIA
EOF
{
	for model in "${MODELS[@]}"; do
		echo "lsp add ${pop[$model]} model $model pop"
		[[ $model == pipe ]] || echo "lsp add ${php[$model]} model $model nexthop $VIA"
	done
	cat <<-EOF
		lsp add ${swap[own]} nexthop $VIA as 200
		lsp add 130 nexthop $VIA as 201 l-lsp ef nexthop $VIA as 202 l-lsp af1
		lsp add 131 l-lsp af1 nexthop $VIA as 200 push 300 e-lsp map reversed model pipe \
			push 301 l-lsp af1 model uniform push 302 model short-pipe
		lsp add 132 model uniform nexthop $VIA push 300 e-lsp map reversed
		lsp add 133 model short-pipe nexthop $VIA push 300 e-lsp map reversed
		lsp add 134 l-lsp ef nexthop $VIA as 200 e-lsp
		lsp add 1000 local nexthop $VIA as 201 l-lsp ef nexthop $VIA as 202 l-lsp af1
	EOF
} | ns_mplsds r
{
	print_routes_via 1 10 encap mpls 200
	print_routes 2 encap mpls 1000 dev mplsds0
} | ns_ip r

# The PHB of each header, from the top.
phbs=(ef af12 af41 cs6)

# print_pops DEVICE_MODEL LAST LEVEL...: pop one label for each LEVEL, a model or "kernel". Then
# LAST is "ip", "swap-TABLE" or "php-LEVEL", and says what becomes of the header that is exposed.
print_pops()
{
	local device=$1 last=$2 n=0 phb=${phbs[0]} stack='' pinned=''
	local level model dscp want

	for level in "${@:3}"; do
		stack+=,${pop[$level]}:${EXP[${phbs[n]}]}
		model=${level/kernel/$device}
		n=$((n + 1))
		after_pop "$model" egress "$phb" "${phbs[n]}"
		# Of several Pipe pops, the outermost decides the queue.
		[[ $model != pipe ]] || pinned=${pinned:-$QUEUE}
		phb=$MARK
	done

	QUEUE=$phb dscp=${phbs[n]} want="dscp=$phb"
	case $last in
	swap-*)
		stack+=,${swap[${last#swap-}]}:${EXP[${phbs[n]}]}
		dscp=cs3 want="mpls=200:${EXP[$phb]}"
		;;
	php-*)
		level=${last#php-}
		stack+=,${php[$level]}:${EXP[${phbs[n]}]}
		dscp=${phbs[n + 1]}
		after_pop "${level/kernel/$device}" penultimate "$phb" "$dscp"
		want="dscp=$MARK"
		;;
	esac
	echo "| ${IN[$device]} ip=both mpls=${stack#,} dscp=$dscp" \
		"> ${QUEUED[${pinned:-$QUEUE}]} $want"
}

# print_levels LEVEL...: those pops, from each device and with each end.
print_levels()
{
	local device last lasts=(ip swap-{own,kernel})

	(($# == 3)) || lasts+=(php-{short-pipe,uniform,kernel})
	echo -n "pop $* "
	for device in "${MODELS[@]}"; do
		for last in "${lasts[@]}"; do
			print_pops "$device" "$last" "$@"
		done
	done
}

for outer in "${MODELS[@]}" kernel; do
	print_levels "$outer"
	for middle in "${MODELS[@]}" kernel; do
		print_levels "$outer" "$middle"
		[[ $outer$middle != *kernel* ]] || continue
		for inner in "${MODELS[@]}"; do
			print_levels "$outer" "$middle" "$inner"
		done
	done
done | cases

in='h/eth0 ip=both'
cases <<-EOF
	after a Pipe pop, the exposed label picks the next hop \
		| $in mpls=101:5,130:2 > ${QUEUED[ef]} mpls=202:2
	after a Uniform pop, the popped one does | $in mpls=102:5,130:2 > ${QUEUED[ef]} mpls=201:0
	after a Pipe pop, the DSCP goes into a kernel push \
		| $in mpls=101:5 net=1 dscp=af13 > ${QUEUED[ef]} mpls=200:3
	| ${IN[pipe]} ip=both mpls=103:5 net=1 dscp=af13 > ${QUEUED[ef]} mpls=200:3
	and picks the head end's next hop \
		| $in mpls=101:5 net=2 dscp=af13 > ${QUEUED[ef]} mpls=202:3
	| ${IN[pipe]} ip=both mpls=103:5 net=2 dscp=af13 > ${QUEUED[ef]} mpls=202:3
	after a Uniform pop, the popped label does both \
		| $in mpls=102:5 net=1 dscp=af13 > ${QUEUED[ef]} mpls=200:5 dscp=ef
	| $in mpls=102:5 net=2 dscp=af13 > ${QUEUED[ef]} mpls=201:0 dscp=ef
	| ${IN[uniform]} ip=both mpls=103:5 net=2 dscp=af13 > ${QUEUED[ef]} mpls=201:0 dscp=ef
	after a Short Pipe pop, an exposed L-LSP is read as one \
		| $in mpls=100:2,134:0 > ${QUEUED[ef]} mpls=200:5
	three tunnels, each with its own context \
		| $in mpls=131:2,50:7 > ${QUEUED[af12]} mpls=302:2,301:2,300:5,200:2,50:7
	a Uniform penultimate hop into a tunnel \
		| $in mpls=132:5 dscp=af11 > ${QUEUED[ef]} mpls=300:2 dscp=ef
	| $in mpls=132:5,50:1 > ${QUEUED[ef]} mpls=300:2,50:5
	a Short Pipe penultimate hop into a tunnel \
		| $in mpls=133:5 dscp=af11 > ${QUEUED[ef]} mpls=300:2
	| $in mpls=133:5,50:1 > ${QUEUED[ef]} mpls=300:2,50:1
EOF
check_counters "nothing was dropped, and every EXP was mapped" r

finish
