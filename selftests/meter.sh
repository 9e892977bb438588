#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Meters, wherever they can stand, judged by EXP, the DSCP and the queue. unit/test_tcm.c checks
# the rates. Here a meter earns a byte a second and a packet has 1,000, so only the bursts count.
#
#	 h                         r                h
#	eth0 ---- eth0 (core)
#	eth2 ---- eth2 (edge, metered)   vlan10
#	eth3 ---- eth3 (core, metered)     eth1 ---- eth1

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

# Each place has a meter of its name, and sends label 200.
readonly PLACES=(lsp head hop edge kernel)
declare -A TITLES=([lsp]="an LSP" [head]="a head end" [edge]="an edge device"
		   [kernel]="a kernel LSP's device" [hop]="a next hop")

readonly SINGLE='cir 8bit cbs 2000 ebs 3000' DOUBLE='cir 8bit cbs 2000 pir 16bit pbs 5000'
# Two PHBs that nothing is sent with, to tell the colours by.
readonly SHOW='yellow af21 red af41'

# print_meter NAME WORD...: a meter with full buckets, and the default of whatever is not named.
print_meter()
{
	echo "meter set $1 cir 8bit cbs 1 ebs 1 blind yellow demote red drop"
	echo "meter set $*"
}

# print_send PLACE PHB
print_send()
{
	case $1 in
	lsp)	echo -n "h/eth0 mpls=100:${EXP[$2]}" ;;
	head)	echo -n "h/eth0 net=1" ;;
	hop)	echo -n "h/eth0 net=3" ;;
	edge)	echo -n "h/eth2 net=2" ;;
	kernel)	echo -n "h/eth3 mpls=50:${EXP[$2]}" ;;
	esac
	echo -n " dscp=$2 len=1000"
}

# everywhere NAME METER STEP...: a STEP is "PHB COUNT [WORD...] > PHB COUNT [WORD...] > ...": what is
# sent, and what arrives. The DSCP must arrive as it was sent.
everywhere()
{
	local place step parts part phb count words

	for place in "${PLACES[@]}"; do
		print_meter "$place" "$2"
	done | ns_mplsds r
	for place in "${PLACES[@]}"; do
		for step in "${@:3}"; do
			IFS='>' read -ra parts <<<"$step"
			read -r phb count words <<<"${parts[0]}"
			echo -n "$1, on ${TITLES[$place]} | "
			print_send "$place" "$phb"
			echo -n " count=$count $words"
			for part in "${parts[@]:1}"; do
				read -r phb count words <<<"$part"
				echo -n " > ${QUEUED[$phb]} mpls=200:${EXP[$phb]} count=$count $words"
			done
			echo
		done
	done | cases
}

# colours METER: print the packets and the bytes of green, yellow and red.
colours()
{
	mplsds -n "${NS}r" -s meter show "$1" | grep -oE '_(packets|bytes) [0-9]+' | cut -d' ' -f2 | xargs
}

# RFC 2697 and RFC 2698, section 3.
test_colours()
{
	everywhere "srTCM, blind" "$SINGLE $SHOW" 'af13 1 > af13 1' 'af11 6 > af11 1 > af21 3 > af41 2'
	check_equal "each colour is counted, without the labels" "$(colours lsp)" "2 2000 3 3000 2 2000"
	everywhere "srTCM, IPv6" "$SINGLE $SHOW" 'af11 7 ip=6 > af11 2 > af21 3 > af41 2'
	everywhere "srTCM, aware" "$SINGLE aware $SHOW" 'af13 2 > af41 2' \
		'af12 4 > af21 3 > af41 1' 'ef 1 > ef 1' 'af11 2 > af11 1 > af41 1'
	everywhere "srTCM without an excess burst" "cbs 2000 ebs 0 $SHOW" 'ef 3 > ef 2 > af41 1'
	everywhere "trTCM, blind" "$DOUBLE $SHOW" 'af13 1 > af13 1' 'af11 6 > af11 1 > af21 3 > af41 2'
	everywhere "trTCM, aware" "$DOUBLE aware $SHOW" 'af13 2 > af41 2' 'af12 2 > af21 2' \
		'af11 4 > af11 2 > af21 1 > af41 1'
	everywhere "trTCM: the peak bucket comes first" "cbs 4000 pir 8bit pbs 2000 $SHOW" \
		'af11 4 > af11 2 > af41 2'
}

test_actions()
{
	local all_yellow='cbs 0 ebs 10000' before

	before=$(counter r meter)
	everywhere "by default yellow is demoted and red dropped" "$SINGLE" 'af11 7 > af11 2 > af12 3'
	check_equal "and the drops are counted" $(($(counter r meter) - before)) 10
	everywhere "pass" "$SINGLE yellow pass red pass" 'af11 7 > af11 7'
	everywhere "yellow drop, red demote" "$SINGLE yellow drop red demote" 'af11 7 > af11 2 > af12 2'
	everywhere "demote" "$all_yellow" 'af12 1 > af13 1' 'af13 1 > af13 1' 'ef 1 > df 1' \
		'cs6 1 > df 1' 'df 1 > df 1'
	# This map has no codepoint for the mark. ecn.sh has one.
	everywhere "ecn" "$SINGLE yellow ecn" 'af11 3 ecn=2 > af11 2 ecn=2 > af11 1 ecn=3' \
		'af11 1 ecn=0 > af11 0'
}

label=300

# print_lsp WORD...: the next label, with a meter that demotes every AF11 packet.
print_lsp()
{
	label=$((label + 1))
	echo "lsp add $label meter yellow $*" >>"$TMP/lsps"
}

# RFC 3270 section 2.6: the DSCP takes the outgoing PHB at a Uniform pop, and nowhere else.
print_models()
{
	local send="dscp=af11 ip=both" in=${EXP[af11]} out=${EXP[af12]} model inner

	for model in "${MODELS[@]}"; do
		print_lsp model "$model" pop
		after_pop "$model" egress af12 af11
		echo "$model: a demotion at the egress | h/eth0 mpls=$label:$in $send" \
			"> ${QUEUED[$QUEUE]} dscp=$MARK"

		print_lsp model "$model" nexthop "$VIA" as 200
		echo "$model: at a swap it shows in EXP alone | h/eth0 mpls=$label:$in,77:$in $send" \
			"> ${QUEUED[af12]} mpls=200:$out,77:$in"

		inner=$in
		[[ $model != uniform ]] || inner=$out
		print_lsp nexthop "$VIA" as 200 push 201 model "$model"
		echo "$model: the swapped label under a push | h/eth0 mpls=$label:$in $send" \
			"> ${QUEUED[af12]} mpls=201:$out,200:$inner"

		print_lsp local model "$model" nexthop "$VIA" as 200
		print_routes $((label - 290)) encap mpls $label/77 dev mplsds0 >>"$TMP/routes"
		echo "$model: the label under a head end's | h/eth0 net=$((label - 290)) $send" \
			"> ${QUEUED[af12]} mpls=200:$out,77:$inner"

		[[ $model != pipe ]] || continue
		print_lsp model "$model" nexthop "$VIA"
		after_pop "$model" penultimate af12 af11
		echo "$model: at the penultimate hop | h/eth0 mpls=$label:$in $send" \
			"> ${QUEUED[$QUEUE]} dscp=$MARK"
	done

	print_lsp l-lsp af1 nexthop "$VIA" as 200
	echo "an L-LSP shows the new precedence | h/eth0 mpls=$label:2 > ${QUEUED[af13]} mpls=200:3"
	print_lsp nexthop "$VIA" as 200 l-lsp ef nexthop "$VIA" as 201
	echo "the new PHB picks the next hop | h/eth0 mpls=$label:${EXP[ef]}" \
		"> ${QUEUED[df]} mpls=201:${EXP[df]}"
	echo "IP from an edge device is queued by it, and keeps its DSCP | h/eth2 $send" \
		"> ${QUEUED[af12]}"
}

test_models()
{
	{
		print_meter yellow cbs 0 ebs 1mb
		print_meter edge cbs 0 ebs 1mb
	} >"$TMP/lsps"
	print_models >"$TMP/table"
	ns_mplsds r <"$TMP/lsps"
	ns_ip r <"$TMP/routes"
	cases <"$TMP/table"
}

test_sharing()
{
	local send="h/eth0 mpls=100:${EXP[ef]} len=1000" want="${QUEUED[ef]} mpls=200"

	{
		print_meter lsp cbs 3000 ebs 0
		echo "lsp add 101 meter lsp nexthop $VIA as 200"
	} | ns_mplsds r
	cases <<-EOF
		two LSPs share a meter | $send count=2 > $want
		| h/eth0 mpls=101:${EXP[ef]} len=1000 count=2 > $want count=1
	EOF
	ns_mplsds r meter set lsp yellow pass
	cases <<<"a new action does not refill it | $send > h none"
	ns_mplsds r meter set lsp cbs 2000
	cases <<<"a new size does | $send count=3 > $want count=2"
}

test_next_hops()
{
	local ef="${EXP[ef]} len=1000" df="${EXP[df]} len=1000" af="${EXP[af11]} len=1000"
	local voice="nexthop $VIA as 201 l-lsp ef police"

	{
		print_meter voice cbs 3000 ebs 0
		print_meter spill cbs 1000 ebs 0 red df
		print_meter rest cbs 2000 ebs 0
		print_meter there cbs 0 ebs 1mb yellow df
		print_meter back cbs 0 ebs 1mb yellow ef
		print_meter first cbs 2000 ebs 0
		print_meter second cbs 1000 ebs 0
		echo "lsp add 110 nexthop $VIA as 200 $voice voice"
		echo "lsp add 111 $voice voice"
		echo "lsp add 112 $voice spill nexthop $VIA as 200 police rest"
		echo "lsp add 113 $voice there nexthop $VIA as 200 police back"
		echo "lsp add 114 meter first nexthop $VIA as 200 police second"
	} | ns_mplsds r
	cases <<-EOF
		a next hop's meter spares the others | h/eth0 mpls=110:$df count=5 \
			> ${QUEUED[df]} mpls=200:${EXP[df]} count=5
		and what no next hop takes | h/eth0 mpls=111:$af count=5 > h none
		next hops of two LSPs share a meter | h/eth0 mpls=110:$ef count=2 \
			> ${QUEUED[ef]} mpls=201:0 count=2
		| h/eth0 mpls=111:$ef count=3 > ${QUEUED[ef]} mpls=201:0 count=1
		a new class picks another next hop, and meets its meter | h/eth0 mpls=112:$ef count=6 \
			> ${QUEUED[ef]} mpls=201:0 count=1 > ${QUEUED[df]} mpls=200:${EXP[df]} count=2
		but none twice | h/eth0 mpls=113:$ef > ${QUEUED[ef]} mpls=201:0
		an LSP and its next hop both meter | h/eth0 mpls=114:$df count=5 \
			> ${QUEUED[df]} mpls=200:${EXP[df]} count=1
	EOF
	check_equal "the LSP first" "$(colours second)" "1 1000 0 0 1 1000"
}

# Three aggregates of four segments. The first leaves too little only if each segment's headers are
# paid for. The second is larger than the excess burst, and leaves that bucket in debt.
test_aggregates()
{
	local ip

	ns_ip r link set eth1 gso_max_segs 1
	for ip in 4 6; do
		print_meter "gso$ip" cbs 4920 ebs 1000 "$SHOW"
		echo "lsp replace 1000 local meter gso$ip nexthop $VIA as 200"
	done >"$TMP/lsps"
	for ip in 4 6; do
		grep "gso$ip" "$TMP/lsps" | ns_mplsds r
		cases <<-EOF
			IPv$ip: an aggregate has one colour, and pays for every segment \
				| r/socket ip=$ip net=1 dscp=af11 len=1000 gso=4 count=12 \
				> ${QUEUED[af11]} mpls=200:${EXP[af11]} count=4 \
				> ${QUEUED[af21]} mpls=200:${EXP[af21]} count=4 \
				> ${QUEUED[af41]} mpls=200:${EXP[af41]} count=4
		EOF
		check_equal "and is counted by them" "$(colours "gso$ip")" "4 4000 4 4000 4 4000"
	done
}

diffserv_setup
{
	for place in "${PLACES[@]}"; do
		print_meter "$place" "$SINGLE"
	done
	echo "lsp add 100 meter lsp nexthop $VIA as 200"
	echo "lsp add 1000 local meter head nexthop $VIA as 200"
	echo "lsp add 1001 local nexthop $VIA police hop as 200"
	echo "dev set eth2 edge meter edge"
	echo "dev set eth3 core meter kernel"
} | ns_mplsds r
{
	print_routes 1 encap mpls 1000 dev mplsds0
	print_routes 3 encap mpls 1001 dev mplsds0
	print_routes_via 2 10 encap mpls 200
} | ns_ip r
ns_ip r -M <<<"route add 50 as 200 $KERNEL_VIA"

test_colours
test_actions
test_models
test_sharing
test_next_hops
test_aggregates
finish
