#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The limits of uapi/mplsds.h, at each bound and past it, and dumps of a table that is changing.

# shellcheck source=lib_netlink.sh
. "$(dirname "$0")/lib_netlink.sh"

readonly LONGEST=abcdefghijklmnopqrstuvwxyz_.-01

# bound NAME REQUEST GOOD BAD: the request is accepted with each GOOD value for @, and with no BAD.
bound()
{
	local value

	{
		for value in $3; do
			echo "${2//@/$value}"
		done
		for value in $4; do
			echo "${2//@/$value} > ERANGE"
		done
	} | check "$1" ns_exec r nlreq check
}

# repeat COUNT TEXT
repeat()
{
	local spaces

	printf -v spaces '%*s' "$1" ''
	echo "${spaces// /$2 }"
}

netlink_setup r full

lsp="lsp_replace label=100"
hop="$lsp nexthop{ $TO_ETH0"
meter="meter_set name=t cir=1 cbs=1"
bound "incoming labels" "lsp_replace label=@ pop{ }" "16 1048575" "0 15 1048576 0xffffffff"
bound "outgoing labels" "$hop as{ value=@ } push{ value=@ } }" "0 2 16 1048575" 1048576
bound "weights" "$hop weight=@ }" "1 65535" "0 65536"
bound "sets of classes" "$hop for=@ }" "1 0x7fff" "0 0x8000"
bound "an LSP's PSC" "$lsp psc=@ pop{ }" "0 14" "15 255"
bound "an LSP's model" "$lsp model=@ pop{ }" 2 3
bound "an LSP's TTL model" "$lsp ttl=@ pop{ }" 2 3
bound "a label's PSC" "$hop push{ value=16 psc=@ } }" 14 15
bound "a label's model" "$hop push{ value=16 model=@ } }" 2 3
bound "a label's TTL model" "$hop push{ value=16 ttl=@ } }" 2 3
bound "names" "map_set name=@ $ONE_EXP" "a $LONGEST" ""
bound "EXP" "map_set name=m exp{ entry{ code=@ phb=0 } }" 7 "8 255"
bound "PHB" "map_set name=m exp{ entry{ code=0 phb=@ } }" 22 "23 255"
bound "DSCP" "dev_set ifname=eth0 dscp{ entry{ code=@ phb=0 } }" 63 64
bound "PCP" "dev_set ifname=vlan0 pcp{ entry{ code=@ phb=0 } }" 7 8
bound "roles" "dev_set ifname=eth0 role=@" 2 3
bound "a device's model" "dev_set ifname=eth0 model=@" 2 3
bound "cir" "meter_set name=t cir=@ cbs=1 ebs=1" "1 1250000000000" "0 1250000000001"
bound "pir" "$meter pir=@ pbs=1" "1 1250000000000" "0 1250000000001"
bound "cbs" "meter_set name=t cir=1 cbs=@ ebs=1" "0 2147483648" 2147483649
bound "ebs" "$meter ebs=@" "0 2147483648" 2147483649
bound "pbs" "$meter pir=1 pbs=@" "1 2147483648" 2147483649
bound "colour awareness" "$meter aware=@" 1 2
bound "the yellow action" "$meter yellow_action=@" 3 5
bound "the red action" "$meter red_action=@" 3 5

push="push{ value=1048575 map=$LONGEST }"
wide="nexthop{ ifname=vlan0 via6=2001:db8::2 for=0x7fff backup meter=$LONGEST"
wide+=" $(repeat 4 "$push") }"
largest="$lsp map=$LONGEST meter=$LONGEST local owner=255 $(repeat 64 "$wide")"
check "a name of 32 characters" ns_exec r nlreq check <<-EOF
	map_set name=${LONGEST}2 $ONE_EXP > EINVAL
	meter_set name=${LONGEST}2 cir=1 cbs=1 ebs=1 > EINVAL
EOF
check "64 next hops" ns_exec r nlreq check <<-EOF
	$lsp $(repeat 64 "nexthop{ $TO_ETH0 }")
	$lsp $(repeat 65 "nexthop{ $TO_ETH0 }") > E2BIG 64 next hops
EOF
check "30 labels of a next hop" ns_exec r nlreq check <<-EOF
	$hop $(repeat 30 "$push") }
	$hop $(repeat 31 "$push") } > E2BIG 30 labels
	$hop as{ value=16 } $(repeat 29 "$push") }
	$hop as{ value=16 } $(repeat 30 "$push") } > E2BIG 30 labels
EOF
check "the largest LSP is announced, read and dumped" ns_exec r nlreq check <<-EOF
	meter_set name=$LONGEST cir=1 cbs=1 ebs=1
	$largest
	lsp_get label=100
	${largest/push/as\{ value=16 \} push} > E2BIG 256 outgoing labels
EOF
check_equal "also as the first object on a new socket" \
	"$(mplsds -n "${NS}r" lsp del 16 && ns_exec r nlreq dump lsp_get 32768 </dev/null)" \
	$'100\n1048575'

# dumps NAME OBJECT PREFIX LAST LINE ADD DEL: fill a table by LINE, for each number @ from 20 to
# LAST. While it is dumped, odd objects come and go on both sides of the dump's position and even
# ones are replaced, by the requests ADD and DEL. Each even one must appear exactly once.
dumps()
{
	local n key got=()

	{
		echo flush
		for ((n = 20; n <= $4; n++)); do
			echo "${5//@/$n}"
		done
	} | ns_mplsds r
	printf '%s\n' "${7//@/21}" "${7//@/23}" "${6//@/20}" "${7//@/$(($4 - 1))}" "${6//@/$4}" \
		"${7//@/25}" "${6//@/21}" "${6//@/23}" "${6//@/$(($4 - 1))}" |
		ns_exec r nlreq dump "$2_get" 4096 >"$TMP/keys" || got=(failed)
	while read -r key; do
		[[ $key != *[02468] ]] || got+=("$key")
	done <"$TMP/keys"
	check_equal "$1" "${got[*]}" "$(seq -s ' ' -f "$3%.0f" 20 2 "$4")"
}

dumps "a dump of LSPs during change" lsp "" 300 "lsp add @ pop" \
	"lsp_replace label=@ model=1 pop{ }" "lsp_del label=@"
dumps "of maps" map m 300 "map set m@ 0:df 1:ef" "map_set name=m@ $ONE_EXP" "map_del name=m@"
dumps "of meters" meter t 200 "meter set t@ cir 1mbit cbs 1000 ebs 1000" \
	"meter_set name=t@ cir=1 cbs=1 ebs=1" "meter_del name=t@"
printf 'link add d%s type dummy\n' {20..30} | ns_ip r
dumps "of devices" dev d 30 "dev set d@ dscp $(echo {0..63}:ef)" \
	"dev_set ifname=d@ model=1" "dev_del ifname=d@"

# fills OBJECT WORDS: the table takes 65,536 and no more, until one is deleted.
fills()
{
	local in_full=(mplsds -n "${NS}full" "$1")
	local words

	read -ra words <<<"$2"
	seq -f "$1 set n%.0f $2" 65536 | check "65,536 of $1" mplsds -n "${NS}full" -b -
	check "and no more" prints "65536 $1s" "${in_full[@]}" set extra "${words[@]}"
	ns_mplsds full "$1" del n777
	check "until one is deleted" "${in_full[@]}" set extra "${words[@]}"
	ns_mplsds full flush
}

fills map 0:df
fills meter "cir 1mbit cbs 1000 ebs 1000"

finish
