#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Every kind of LSP, under every tunneling model, through every operation, with every payload
# (RFC 3270 section 2.6). Each case checks the labels, the DSCP, and the PHB of the queue.
#
#	 h               r                 h
#	eth0 ---- eth0 (short-pipe)
#	eth2 ---- eth2 (pipe)    vlan10
#	eth3 ---- eth3 (uniform)   eth1 ---- eth1

# shellcheck source=lib_diffserv.sh
. "$(dirname "$0")/lib_diffserv.sh"

kinds=(kernel e-lsp signaled l-lsp-af1 l-lsp-ef l-lsp-df)
declare -A contexts=(
	[e-lsp]='e-lsp'
	[signaled]='e-lsp map reversed'
	[l-lsp-af1]='l-lsp af1'
	[l-lsp-ef]='l-lsp ef'
	[l-lsp-df]='l-lsp df'
)
# The PHB:EXP pairs that each kind carries.
declare -A classes=(
	[kernel]='df:0 af11:1 af12:2 af13:3 af41:4 ef:5 cs6:6 af21:7'
	[e-lsp]='df:0 af11:1 af12:2 af13:3 af41:4 ef:5 cs6:6 af21:7'
	[signaled]='df:7 af11:6 af12:5 af13:4 af41:3 ef:2 cs6:1 af21:0'
	[l-lsp-af1]='af11:1 af12:2 af13:3'
	[l-lsp-ef]='ef:0'
	[l-lsp-df]='df:0'
)
# An LSP's own model must win over that of the device.
declare -A other_model=([short-pipe]=uniform [pipe]=short-pipe [uniform]=pipe)

# The label of each operation, above the first of a kind and model.
declare -A offsets=([push]=0 [swap]=1 [swap-and-push]=2 [php]=3 [pop]=4 [pop-via]=5)

# each_lsp FUNCTION: call it with KIND MODEL LABEL NET. NET and the one after it are for pushes.
each_lsp()
{
	local kind model n=0

	for kind in "${kinds[@]}"; do
		for model in "${MODELS[@]}"; do
			n=$((n + 1))
			"$1" "$kind" "$model" $((1000 + n * 10)) $((n * 2))
		done
	done
}

print_kernel_lsps()
{
	[[ $1 == kernel ]] || return 0
	cat <<-EOF
		route add $(($3 + 1)) as 200 $KERNEL_VIA
		route add $(($3 + 2)) as 300/200 $KERNEL_VIA
		route add $(($3 + 3)) $KERNEL_VIA
		route add $(($3 + 4)) dev lo
	EOF
}

print_own_lsps()
{
	[[ $1 != kernel ]] || return 0
	local context=${contexts[$1]}

	echo "lsp add $3 local model $2 nexthop $VIA as 200 $context"
	echo "lsp add $(($3 + 1)) $context model $2 nexthop $VIA as 200"
	echo "lsp add $(($3 + 2)) $context nexthop $VIA as 200 push 300 $context model $2"
	[[ $2 == pipe ]] || echo "lsp add $(($3 + 3)) $context model $2 nexthop $VIA"
	echo "lsp add $(($3 + 4)) $context model $2 pop"
	echo "lsp add $(($3 + 5)) $context model $2 pop $VIA"
}

print_pushes()
{
	if [[ $1 == kernel ]]; then
		print_routes_via "$4" 10 encap mpls 200
		print_routes_via $(($4 + 1)) 10 encap mpls 200/70
	else
		print_routes "$4" encap mpls "$3" dev mplsds0
		print_routes $(($4 + 1)) encap mpls "$3/70" dev mplsds0
	fi
}

# print_operation KIND MODEL LABEL NET OPERATION ip|labelled PHB:EXP
#
# What lies under the label is marked AF41, or EF under AF41. A labelled payload's own IP header is
# CS3 with ECT(1), and must never change.
print_operation()
{
	local model=$2 operation=$5 phb=${7%:*} exp=${7#*:}
	local inner=af41 in=${IN[$model]} exposed=70 where=egress
	local label=$(($3 + ${offsets[$operation]}))
	local send tail=''

	[[ $phb != af41 ]] || inner=ef
	[[ $1 == kernel ]] || in=${IN[${other_model[$model]}]}
	[[ $operation != php ]] || where=penultimate
	if [[ $operation == pop ]]; then
		[[ $1 == kernel ]] && exposed=50 || exposed=60
	fi
	in+=' ip=both ecn=1'
	send="$in mpls=$label:$exp dscp=$inner"
	if [[ $6 == labelled ]]; then
		tail=,$exposed:${EXP[$inner]}
		send="$in mpls=$label:$exp$tail dscp=cs3"
	fi
	after_pop "$model" "$where" "$phb" "$inner"

	case $operation/$6 in
	push/ip)
		echo "$in net=$4 dscp=$phb > ${QUEUED[$phb]} mpls=200:$exp"
		;;
	push/labelled)
		echo "$in net=$(($4 + 1)) dscp=$phb > ${QUEUED[$phb]} mpls=200:$exp,70:${EXP[$phb]}"
		;;
	swap/*)
		echo "$send > ${QUEUED[$phb]} mpls=200:$exp$tail"
		;;
	swap-and-push/*)
		echo "$send > ${QUEUED[$phb]} mpls=300:$exp,200:$exp$tail"
		;;
	*/ip)
		echo "$send > ${QUEUED[$QUEUE]} dscp=$MARK"
		;;
	*/labelled)
		echo "$send > ${QUEUED[$QUEUE]} mpls=70:${EXP[$MARK]}"
		;;
	esac
}

print_cases()
{
	local operation payload class

	for operation in push swap swap-and-push php pop pop-via; do
		# The Pipe model has no penultimate hop popping, and the kernel's pop to a next hop
		# is its penultimate hop popping.
		[[ $1 == kernel || $2/$operation != pipe/php ]] || continue
		[[ $1/$operation != kernel/pop-via ]] || continue

		for payload in ip labelled; do
			for class in ${classes[$1]}; do
				echo -n "$1, $2, $operation, $payload payload | "
				print_operation "$@" "$operation" "$payload" "$class"
			done
		done
	done
}

diffserv_setup

# A pop that looks up a labelled payload finds 50 in the kernel's table, or 60 in the module's.
{
	echo "route add 50 as 70 $KERNEL_VIA"
	each_lsp print_kernel_lsps
} | ns_ip r -M
{
	echo "lsp add 60 nexthop $VIA as 70"
	each_lsp print_own_lsps
} | ns_mplsds r
each_lsp print_pushes | ns_ip r

each_lsp print_cases | cases
check_counters "nothing was dropped, and every EXP was mapped" r

ns_mplsds r lsp add 100 model uniform pop
cases <<-EOF
	Uniform keeps the ECN bits | h/eth0 ip=both mpls=100:5 ecn=0 > h/eth1 vlan=10 dscp=ef
	| h/eth0 ip=both mpls=100:5 ecn=2 > h/eth1 vlan=10 dscp=ef
	| h/eth0 ip=both mpls=100:5 ecn=3 > h/eth1 vlan=10 dscp=ef
	Uniform leaves a DSCP that already means DF \
		| h/eth0 ip=both mpls=100:0 dscp=5 > ${QUEUED[df]}
	but writes any other PHB over it \
		| h/eth0 ip=both mpls=100:1 dscp=5 > h/eth1 vlan=10 dscp=af11
EOF

finish
