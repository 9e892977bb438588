#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Diff-Serv contexts: the mandatory mappings of L-LSPs (RFC 3270 sections 4.2.1.1 and 4.4.1.1),
# every mix of contexts from one label to the next, and PHBs and EXP values that a context lacks.
#
#	 h           r           h
#	eth0 ---- eth0 eth1 ---- eth1

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

via='via 198.18.1.2 dev eth1'
kinds=(l-lsp signaled preconfigured)

# The PHB of each EXP on an L-LSP, and each PSC's place in $PSCS.
declare -A l_phb index

# Each PSC has a signaled map of its own name, with its PHBs at 7 less their EXP on an L-LSP.
print_maps()
{
	local -A maps
	local row psc phb exp

	for row in "${MANDATORY[@]}"; do
		IFS=: read -r psc phb exp <<<"$row"
		l_phb[$psc:$exp]=$phb
		maps[$psc]+=" $((7 - exp)):$phb"
	done
	for psc in "${PSCS[@]}"; do
		echo "map set $psc ${maps[$psc]}"
	done
}

# each_mix FUNCTION: call it with a label and the kinds of the incoming, swapped and pushed label.
each_mix()
{
	local label=10000 in out push

	for in in "${kinds[@]}"; do
		for out in "${kinds[@]}"; do
			for push in none "${kinds[@]}"; do
				"$1" $((label += 100)) "$in" "$out" "$push"
			done
		done
	done
}

print_mix_lsps()
{
	local -A context
	local psc push

	for psc in "${PSCS[@]}"; do
		context=([l-lsp]="l-lsp $psc" [signaled]="e-lsp map $psc" [preconfigured]=e-lsp)
		[[ $4 == none ]] && push='' || push="push 300 ${context[$4]}"
		echo "lsp add $(($1 + ${index[$psc]})) ${context[$2]}" \
			"nexthop $via as 200 ${context[$3]} $push"
	done
}

print_mix_cases()
{
	local -A exp
	local row phb push

	for row in "${MANDATORY[@]}"; do
		phb=${row#*:} phb=${phb%:*}
		[[ $* != *preconfigured* || ${EXP[$phb]-} ]] || continue
		exp=([l-lsp]=${row##*:} [signaled]=$((7 - ${row##*:})))
		exp[preconfigured]=${EXP[$phb]-}
		[[ $4 == none ]] && push='' || push=300:${exp[$4]},
		echo "$2 to $3, tunnel $4 | h/eth0 mpls=$(($1 + ${index[${row%%:*}]})):${exp[$2]}" \
			"> h/eth1 mpls=${push}200:${exp[$3]}"
	done
}

for n in "${!PSCS[@]}"; do
	index[${PSCS[n]}]=$n
done

module_load
router_setup 2
{
	echo "map set default $MAP"
	echo "dev set eth0 core"
	echo "dev set eth1 core"
	print_maps
	each_mix print_mix_lsps

	head='lsp add 1000 local'
	for n in "${!PSCS[@]}"; do
		echo "lsp add $((100 + n)) l-lsp ${PSCS[n]} model uniform pop $via"
		head+=" nexthop $via as $((200 + n)) l-lsp ${PSCS[n]}"
	done
	echo "$head"
} >"$TMP/batch"
ns_mplsds r <"$TMP/batch"
print_routes 0 encap mpls 1000 dev mplsds0 | ns_ip r

# A Uniform pop shows the incoming PHB in the DSCP.
for row in "${MANDATORY[@]}"; do
	IFS=: read -r psc phb exp <<<"$row"
	n=${index[$psc]}
	[[ $phb == cs7 ]] && other=ef || other=cs7
	echo "4.2.1.1: EXP $exp of $psc is $phb" \
		"| h/eth0 ip=both mpls=$((100 + n)):$exp dscp=$other > h/eth1 dscp=$phb"
	echo "4.4.1.1: $phb is EXP $exp" \
		"| h/eth0 ip=both dscp=$phb > h/eth1 mpls=$((200 + n)):$exp"
	echo "| r/socket ip=both dscp=$phb > h/eth1 mpls=$((200 + n)):$exp"
done | cases
each_mix print_mix_cases | cases
check_counters "nothing was dropped, and every EXP was mapped" r

for psc in "${PSCS[@]}"; do
	for exp in {0..7}; do
		[[ ${l_phb[$psc:$exp]-} ]] ||
			echo "any other EXP of $psc is its highest drop precedence" \
				"| h/eth0 mpls=$((100 + ${index[$psc]})):$exp dscp=af42" \
				"> h/eth1 dscp=${l_phb[$psc:3]-$psc}"
	done
done | cases
check_counters "and is counted" r unmapped_exp=$((8 * ${#PSCS[@]} - ${#MANDATORY[@]}))

ns_mplsds r <<-EOF
	map set twice 6:ef 2:ef 4:df 7:df
	map set ends 1:df 4:af11 6:af13
	map set low 1:df 4:af11 5:af12
	map set middle 1:df 7:af12
	lsp add 500 nexthop $via as 200 e-lsp map twice
	lsp add 501 e-lsp map twice nexthop $via as 200
	lsp add 502 nexthop $via as 200 e-lsp map ends
	lsp add 503 nexthop $via as 200 e-lsp map low
	lsp add 504 nexthop $via as 200 e-lsp map middle
	lsp add 505 nexthop $via as 200 l-lsp df
	lsp add 506 nexthop $via as 200 push 300 e-lsp map ends
	lsp add 507 l-lsp af2 nexthop $via as 200 push 300
	lsp add 508 e-lsp map ends model uniform pop $via
EOF
cases <<-EOF
	a PHB with two EXP values is sent with the lower | h/eth0 mpls=500:5 > h/eth1 mpls=200:2
	| h/eth0 mpls=500:0 > h/eth1 mpls=200:4
	| h/eth0 mpls=501:6 > h/eth1 mpls=200:2
	a missing PHB is sent as the next higher drop precedence \
		| h/eth0 mpls=502:2 > h/eth1 mpls=200:6
	| h/eth0 mpls=504:1 > h/eth1 mpls=200:7
	else as the highest there is | h/eth0 mpls=503:3 > h/eth1 mpls=200:5
	| h/eth0 mpls=504:3 > h/eth1 mpls=200:7
	else as DF | h/eth0 mpls=502:5 > h/eth1 mpls=200:1
	| h/eth0 mpls=505:2 > h/eth1 mpls=200:0
	each label falls back by itself | h/eth0 mpls=506:2 > h/eth1 mpls=300:6,200:2
	| h/eth0 mpls=506:5 > h/eth1 mpls=300:1,200:5
	"as" inherits the context, and "push" does not | h/eth0 mpls=507:1 > h/eth1 mpls=300:7,200:1
	an EXP that a map lacks is DF | h/eth0 mpls=508:5 dscp=ef > h/eth1 dscp=df
	| h/eth0 mpls=501:3 > h/eth1 mpls=200:4
EOF
check_counters "and is counted" r unmapped_exp=2

finish
