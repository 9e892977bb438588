# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# lib.sh, with the tables of RFC 3270 and a router that shows by which PHB it queues a packet.

# shellcheck source=lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

readonly MODELS=(short-pipe pipe uniform)
readonly PSCS=(df ef va le cs{1..7} af{1..4})

# "PSC:PHB:EXP", from sections 4.2.1.1 and 4.4.1.1. VA and LE are younger than the RFC. They have
# one PHB each, like the classes that it gives 000.
readonly MANDATORY=(
	df:df:0 ef:ef:0 va:va:0 le:le:0
	cs1:cs1:0 cs2:cs2:0 cs3:cs3:0 cs4:cs4:0 cs5:cs5:0 cs6:cs6:0 cs7:cs7:0
	af1:af11:1 af1:af12:2 af1:af13:3
	af2:af21:1 af2:af22:2 af2:af23:3
	af3:af31:1 af3:af32:2 af3:af33:3
	af4:af41:1 af4:af42:2 af4:af43:3
)

# For the PHBs of $MAP: their EXP there, and their PCP in $PCP_TABLE, which is never the same.
declare -A EXP PCP
PCP_TABLE=''

lib_fill_tables()
{
	local exp phb

	for exp in "${!MAP_PHBS[@]}"; do
		phb=${MAP_PHBS[exp]}
		EXP[$phb]=$exp
		PCP[$phb]=$(((exp + 1) % 8))
		PCP_TABLE+=" $phb:${PCP[$phb]}"
	done
}

lib_fill_tables

# What diffserv_setup makes: where to send for each model, and the way out.
declare -A IN=([short-pipe]=h/eth0 [pipe]=h/eth2 [uniform]=h/eth3)
readonly VIA='via 198.18.10.2 dev vlan10' KERNEL_VIA='via inet 198.18.10.2 dev vlan10'

# For each PHB, where a packet arrives that was queued by it.
declare -A QUEUED

#	 h               r                 h
#	eth0 ---- eth0 (short-pipe)
#	eth2 ---- eth2 (pipe)    vlan10
#	eth3 ---- eth3 (uniform)   eth1 ---- eth1
#
# The default map is $MAP, and "reversed" is $REVERSED. net=0 is routed out of vlan10, whose tag
# shows the PHB that a packet is queued by.
diffserv_setup()
{
	local model phb

	require_modules 8021q
	module_load
	router_setup 4
	{
		print_vlan 10 eth1
		print_routes_via 0 10
	} | ns_ip r
	{
		echo "map set default $MAP"
		echo "map set reversed $REVERSED"
		echo "dev set vlan10 core pcp $PCP_TABLE"
		for model in "${MODELS[@]}"; do
			echo "dev set ${IN[$model]#h/} core model $model"
		done
	} | ns_mplsds r
	links_wait r

	for phb in "${MAP_PHBS[@]}"; do
		QUEUED[$phb]="h/eth1 vlan=10:${PCP[$phb]}"
	done
}

# after_pop MODEL egress|penultimate OUTER EXPOSED: given the PHBs of the popped label and of what
# it exposes, set QUEUE and MARK to the PHB that treats the packet and the one that the exposed
# header then has (sections 2.6.2, 2.6.2.1 and 2.6.3).
after_pop()
{
	case $1/$2 in
	pipe/* | short-pipe/penultimate)	QUEUE=$3 MARK=$4 ;;
	short-pipe/egress)			QUEUE=$4 MARK=$4 ;;
	uniform/*)				QUEUE=$3 MARK=$3 ;;
	esac
}
