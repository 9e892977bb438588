#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Congestion marks in EXP. Section numbers are RFC 5129's. The model makes no difference (4.7).
#
#	 h               r                 h
#	eth0 ---- eth0 (short-pipe)
#	eth2 ---- eth2 (pipe)    vlan10
#	eth3 ---- eth3 (uniform)   eth1 ---- eth1

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

# AF11's two codepoints in the default map. EF has one, 5.
readonly CLEAR=1 CM=2
readonly NOT_ECT=0 ECT1=1 ECT0=2 CE=3
readonly AF11='dscp=af11 ip=both'

# Packets that the tables expect to be dropped as not_ect.
drops=0

# dropped NAME SEND: of IPv4 and IPv6.
dropped()
{
	echo "$1 | $2 ecn=$NOT_ECT > h none"
	drops=$((drops + 2))
}

# print_push NAME SEND LABEL...: section 4.1.
print_push()
{
	local ecn exp labels=("${@:3}") stack

	for ecn in $NOT_ECT $ECT1 $ECT0 $CE; do
		exp=$((ecn == CE ? CM : CLEAR))
		stack=${labels[*]/%/:$exp}
		echo "$1 | $2 $AF11 ecn=$ecn > $OUT mpls=${stack// /,}"
	done
	stack=${labels[*]/%/:5}
	echo "$1, of a PHB without a codepoint | $2 dscp=ef ip=both ecn=$CE" \
		"> ${QUEUED[ef]} mpls=${stack// /,}"
}

# print_swap NAME PLACE LABEL OUTLABEL...: section 4.2. The labels below and the payload are left.
print_swap()
{
	local ecn exp labels=("${@:4}") stack

	for exp in $CLEAR $CM; do
		stack=${labels[*]/%/:$exp} stack=${stack// /,}
		for ecn in $NOT_ECT $ECT0 $CE; do
			echo "$1 | $2 mpls=$3:$exp $AF11 ecn=$ecn > $OUT mpls=$stack"
		done
		echo "$1 | $2 mpls=$3:$exp,77:$CLEAR $AF11 ecn=$ECT0 > $OUT mpls=$stack,77:$CLEAR"
	done
}

# print_last_pop NAME PLACE LABEL: section 4.6.
print_last_pop()
{
	local ecn

	for ecn in $NOT_ECT $ECT1 $ECT0 $CE; do
		echo "$1 leaves ECN alone without a mark | $2 mpls=$3:$CLEAR $AF11 ecn=$ecn > $OUT"
	done
	for ecn in $ECT1 $ECT0 $CE; do
		echo "$1 turns the mark into CE | $2 mpls=$3:$CM $AF11 ecn=$ecn > $OUT ecn=$CE"
	done
	dropped "$1 drops a marked packet that is not ECT" "$2 mpls=$3:$CM $AF11"
}

# print_inner_pop NAME PLACE LABEL INNER OUTLABEL: section 4.5. INNER leaves as OUTLABEL.
print_inner_pop()
{
	local outer inner ecn

	for outer in $CLEAR $CM; do
		for inner in $CLEAR $CM; do
			for ecn in $NOT_ECT $ECT0; do
				echo "$1 hands the mark to the label below" \
					"| $2 mpls=$3:$outer,$4:$inner $AF11 ecn=$ecn" \
					"> $OUT mpls=$5:$((outer == CM ? CM : inner))"
			done
		done
	done
}

# print_own MODEL BASE
print_own()
{
	local name="$1, own LSP:" in=h/eth0 base=$2

	print_push "$name push" "$in net=$((base / 100))" 200
	print_push "$name push of three" "$in net=$((base / 100 + 10))" 201 200 77
	print_swap "$name swap" $in $((base + 1)) 200
	print_swap "$name swap and push" $in $((base + 2)) 201 200
	print_last_pop "$name the egress" $in $((base + 3))
	print_inner_pop "$name the egress, before its own swap," $in $((base + 3)) $((base + 1)) 200
	print_inner_pop "$name the egress, before the kernel's," $in $((base + 3)) 50 200
	echo "$name two pops | $in mpls=$((base + 3)):$CM,$((base + 3)):$CLEAR $AF11 ecn=$ECT0" \
		"> $OUT ecn=$CE"
	echo "$name a pop and a new push | $in mpls=$((base + 3)):$CM net=4 $AF11 ecn=$ECT0" \
		"> $OUT mpls=200:$CM ecn=$CE"
	[[ $1 != pipe ]] || return 0
	print_last_pop "$name the penultimate hop" $in $((base + 4))
	print_inner_pop "$name the penultimate hop" $in $((base + 4)) 77 77
}

# print_kernel MODEL
print_kernel()
{
	local name="$1, kernel LSP:" in=${IN[$1]}

	print_push "$name push" "$in net=4" 200
	print_push "$name push of two" "$in net=5" 201 200
	print_swap "$name swap" "$in" 50 200
	print_swap "$name swap and push" "$in" 51 201 200
	print_last_pop "$name the penultimate hop" "$in" 52
	print_inner_pop "$name the penultimate hop" "$in" 52 77 77
	print_last_pop "$name the egress" "$in" 53
	print_inner_pop "$name the egress" "$in" 53 50 200
	print_inner_pop "$1: explicit null" "$in" 0 50 200
	echo "$1: explicit null at the bottom | $in mpls=0:$CM dscp=af11 ecn=$ECT0 > $OUT ecn=$CE"
	echo "| $in mpls=2:$CM ip=6 dscp=af11 ecn=$ECT1 > $OUT ecn=$CE"
}

# print_boundary NAME SEND WANT: section 4.4, where the next label cannot carry the mark.
print_boundary()
{
	echo "$1, the mark goes into the IP header | $2 ecn=$ECT0 > $3 ecn=$CE"
	dropped "$1, a packet that is not ECT is dropped" "$2"
}

print_boundaries()
{
	local exp

	for exp in $CLEAR $CM; do
		echo "another map has its own codepoints | h/eth0 mpls=900:$exp $AF11 ecn=$ECT0" \
			"> $OUT mpls=200:$((exp + 5))"
	done
	print_boundary "to a map without a codepoint" "h/eth0 mpls=901:$CM $AF11" "$OUT mpls=200:4"
	print_boundary "with a label below" "h/eth0 mpls=901:$CM,77:0 $AF11" "$OUT mpls=200:4,77:0"
	print_boundary "to an L-LSP" "h/eth0 mpls=902:$CM $AF11" "$OUT mpls=200:1"
	print_boundary "to an exposed label of EF" "h/eth0 mpls=104:$CM,77:5 $AF11" "$OUT mpls=77:5"
	print_boundary "from the kernel's pop to one" "h/eth0 mpls=52:$CM,77:5 $AF11" "$OUT mpls=77:5"
	print_boundary "from the kernel's swap to a device's map" "h/eth0 mpls=54:$CM $AF11" \
		"h/eth2 mpls=200:4"
	echo "a marked payload that is not IP is dropped" \
		"| h/eth0 mpls=901:$CM raw=00000000ffffffffffff020000000001 > h none"
	drops=$((drops + 1))
	echo "and an unmarked one is not" \
		"| h/eth0 mpls=901:$CLEAR raw=00000000ffffffffffff020000000001 > $OUT mpls=200:4"
}

# Section 4.3. The meter finds every packet yellow.
print_meters()
{
	local ecn exp

	for ecn in $NOT_ECT $ECT0; do
		for exp in $CLEAR $CM; do
			echo "a meter marks EXP alone | h/eth0 mpls=910:$exp $AF11 ecn=$ecn" \
				"> $OUT mpls=200:$CM"
		done
		echo "also at a head end | h/eth0 net=6 $AF11 ecn=$ecn > $OUT mpls=200:$CM"
		echo "also for a kernel LSP | h/eth3 mpls=50:$CLEAR $AF11 ecn=$ecn > $OUT mpls=200:$CM"
	done | sort -s -t'|' -k1,1
	print_boundary "from a meter at the egress" "h/eth0 mpls=911:$CLEAR $AF11" "$OUT"
	print_boundary "from a meter on EF" "h/eth0 mpls=910:5 $AF11" "${QUEUED[ef]} mpls=200:5"
	print_boundary "from a device's meter on IP" "h/eth3 net=4 $AF11" "$OUT mpls=200:$CM"
	echo "a demoted packet keeps its mark | h/eth0 mpls=912:$CM $AF11 ecn=$ECT0" \
		"> ${QUEUED[af12]} mpls=200:4"
}

diffserv_setup
readonly OUT=${QUEUED[af11]}
{
	echo "map set default 0:df $CLEAR:af11 $CM:af11/ce 3:af12 4:af12/ce 5:ef"
	echo "map set other 0:df 6:af11 7:af11/ce"
	echo "map set plain 0:df 4:af11"
	echo "meter set marker cir 8bit cbs 0 ebs 1mb yellow ecn"
	echo "meter set demoter cir 8bit cbs 0 ebs 1mb"
	for i in "${!MODELS[@]}"; do
		base=$((100 * i + 100)) model="model ${MODELS[i]}"
		echo "lsp add $base local $model nexthop $VIA as 200"
		echo "lsp add $((base + 1)) $model nexthop $VIA as 200"
		echo "lsp add $((base + 2)) nexthop $VIA as 200 push 201 $model"
		echo "lsp add $((base + 3)) $model pop"
		[[ ${MODELS[i]} == pipe ]] || echo "lsp add $((base + 4)) $model nexthop $VIA"
		echo "lsp add $((base + 5)) local $model nexthop $VIA as 200 push 201 $model"
	done
	echo "lsp add 900 nexthop $VIA as 200 e-lsp map other"
	echo "lsp add 901 nexthop $VIA as 200 e-lsp map plain"
	echo "lsp add 902 nexthop $VIA as 200 l-lsp af1"
	echo "lsp add 910 meter marker nexthop $VIA as 200"
	echo "lsp add 911 meter marker pop"
	echo "lsp add 912 meter demoter nexthop $VIA as 200"
	echo "lsp add 913 local meter marker nexthop $VIA as 200"
} | ns_mplsds r
{
	for i in 1 2 3; do
		print_routes $i encap mpls ${i}00 dev mplsds0
		print_routes 1$i encap mpls ${i}05/77 dev mplsds0
	done
	print_routes_via 4 10 encap mpls 200
	print_routes_via 5 10 encap mpls 201/200
	print_routes 6 encap mpls 913 dev mplsds0
} | ns_ip r
ns_ip r -M <<-EOF
	route add 50 as 200 $KERNEL_VIA
	route add 51 as 201/200 $KERNEL_VIA
	route add 52 $KERNEL_VIA
	route add 53 dev lo
	route add 54 as 200 via inet 198.18.2.2
EOF

for i in "${!MODELS[@]}"; do
	ns_mplsds r dev set vlan10 model "${MODELS[i]}"
	{
		print_own "${MODELS[i]}" $((100 * i + 100))
		print_kernel "${MODELS[i]}"
	} >"$TMP/table"
	cases <"$TMP/table"
done

ns_mplsds r <<-EOF
	dev set eth2 map plain
	dev set eth3 meter marker
EOF
{
	print_boundaries
	print_meters
} >"$TMP/table"
cases <"$TMP/table"
check_equal "every drop is counted as not_ect" "$(counters r)" "not_ect=$drops"
finish
