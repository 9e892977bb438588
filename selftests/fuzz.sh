#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Random packets through every kind of LSP, and random netlink messages. MPLSDS_FUZZ_SEED picks
# another series, and MPLSDS_FUZZ_ROUNDS makes it longer.
#
#	 h          r            h
#	eth0 ---- eth0 eth1 ---- eth1	the module's next hops, with MTU 1,280
#	               eth2 ---- eth2	the kernel's
#
# nftables counts the packets that go into the module's hooks and mplsds0, and those that come out.
# The difference must be in the module's named counters.

# shellcheck source=lib_netlink.sh
. "$(dirname "$0")/lib_netlink.sh"

readonly SEED=${MPLSDS_FUZZ_SEED:-3270} ROUNDS=${MPLSDS_FUZZ_ROUNDS:-1}
readonly PACKETS=20000 MESSAGES=2000
readonly VIA="via 198.18.1.2 dev eth1"
readonly OWN=({100..109}) KERNEL=({300..306})
# The priorities that come before the module's egress hook, and after its ingress hook.
readonly FIRST=-2147483648 LAST=2147483647

# print_tally HOOK DEV PRIORITY COUNTER [MATCH]
print_tally()
{
	echo "chain $1_$2_$4 { type filter hook $1 device $2 priority $3; ${5-} counter name $4; }"
}

print_tallies()
{
	local dev

	echo "table netdev tally {"
	printf 'counter %s {}\n' entered left
	print_tally ingress eth0 0 entered
	print_tally ingress eth0 $LAST left
	print_tally egress mplsds0 0 entered
	print_tally egress eth1 0 left "ether daddr $MAC2"
	print_tally egress red 0 left
	for dev in eth2 lo blue; do
		print_tally egress $dev $FIRST entered
		print_tally egress $dev 0 left
	done
	echo "}"
}

# Prints "ENTERED UNEXPLAINED". A fragmented packet leaves twice.
balance()
{
	local pattern='entered \{[^}]*packets ([0-9]+).*left \{[^}]*packets ([0-9]+)'
	local entered missing pair

	[[ $(ns_exec r nft list counters) =~ $pattern ]] || bail "nft shows no counters"
	entered=${BASH_REMATCH[1]} missing=$((BASH_REMATCH[1] - BASH_REMATCH[2]))
	for pair in $(counters r); do
		case $pair in
		fragmented=*)				missing=$((missing + ${pair#*=})) ;;
		icmp_* | unmapped_exp=* | local_label=*) ;;
		*)					missing=$((missing - ${pair#*=})) ;;
		esac
	done
	echo "$entered $missing"
}

is_balanced()
{
	balance | read -r entered missing
	((missing == 0))
}

require nft
netlink_setup n
router_setup 3
ns_ip r <<-EOF
	link set eth1 mtu 1280
	link add red up type vrf table 10
	link add blue up type vrf table 11
	route add unreachable default vrf red
	route add unreachable ::/0 vrf red
	$(print_routes_via 0 2)
	$(print_routes_via 1 2 encap mpls 401)
	$(print_routes_via 2 2 encap mpls 402/403)
EOF
ns_ip r -M <<-EOF
	route add 300 as 400 via inet 198.18.2.2
	route add 301 as 401/402 via inet6 2001:db8:2::2
	route add 302 via inet 198.18.2.2
	route add 303 dev lo
	route add 304 dev blue
	route add 305 as 1000 dev lo
EOF
ns_mplsds r <<-EOF
	map set default 0:df 1:af11 2:af11/ce 3:af13 5:ef 6:cs6
	map set narrow 1:af11 5:ef
	meter set slow cir 8kbit cbs 3000 ebs 3000 yellow ecn
	lsp add 100 nexthop $VIA as 200
	lsp add 101 l-lsp af1 nexthop $VIA as 201 push 202 model pipe ttl pipe push 203
	lsp add 102 model uniform nexthop $VIA
	lsp add 103 nexthop $VIA push 204 e-lsp map narrow
	lsp add 104 nexthop $VIA as 205 l-lsp ef nexthop $VIA as 206 nexthop $VIA as 0 weight 3
	lsp add 105 model uniform pop
	lsp add 106 model pipe ttl pipe pop
	lsp add 107 pop via 2001:db8:1::2 dev eth1
	lsp add 108 model uniform pop vrf red
	lsp add 109 meter slow nexthop $VIA as 209
	lsp add 1000 local nexthop $VIA as 210 nexthop $VIA as 211 l-lsp af1
	lsp add 1001 local model uniform nexthop $VIA
EOF
ns_ip r <<-EOF
	$(print_routes 3 encap mpls 1000 dev mplsds0)
	$(print_routes 4 encap mpls 1001/500 dev mplsds0)
	$(print_routes 5 encap mpls 1001 dev mplsds0)
	$(print_routes 6 encap mpls 999 dev mplsds0)
EOF
ns_ip r -M route add 306 as 1000 dev mplsds0
# Of two hooks with one priority the later runs first, so these come before the module's.
print_tallies | must ns_exec r nft -f -

models=(uniform pipe short-pipe)
for ((seed = SEED; seed < SEED + ROUNDS; seed++)); do
	for model in "${models[@]}"; do
		ns_mplsds r <<<"dev set eth0 core model $model"$'\n'"dev set eth2 core"
		balance | read -r earlier _
		must ns_exec h noise eth0 $MAC1 $((3 * seed + ${#model})) $((PACKETS / 3)) \
			"${OWN[@]}" "${KERNEL[@]}" 1000 0 2
		POLL_SECONDS=10 poll is_balanced
		check_equal "seed $seed, $model: every packet is accounted for" \
			"$((entered - earlier >= PACKETS / 3)) $missing" "1 0"
	done
	print_sound_requests | check "seed $seed: random netlink messages" \
		ns_exec n nlreq fuzz "$seed" $MESSAGES
done

# Flows take packets from the middle of the router, so these are not in the balance.
for pair in 198.18.0.2/198.19.{0,1,3}.1 2001:db8::2/2001:db8:19:{0,1,3}::1; do
	for words in "1 lsp 1000 phb af11" "58 lsp 1001" "50 lsp 999" "esp spi 1 lsp 1000" \
		     "udp dport 1 lsp 1000"; do
		echo "flow add to ${pair#*/} proto $words"
	done
	for dscp in df af11 af21 af31 af41 ef; do
		echo "flow add from ${pair/\// to } dscp $dscp lsp 1000 rate 8bit burst 500"
	done
done | ns_mplsds r
must ns_exec h noise eth0 $MAC1 "$SEED" $((ROUNDS * PACKETS / 3)) 105 106 0 2
check "flows have taken random packets" prints '"packets":[1-9]' mplsds -n "${NS}r" -j -s flow show

idle=()
for label in "${OWN[@]}" 1000 1001; do
	lsp_counters r "$label" | read -r packets _ drops
	((packets > drops)) || idle+=("$label")
done
check_equal "every LSP has forwarded some" "${idle[*]}" ""

seen=$(counters r) unseen=()
echo "# $seen"
for name in truncated no_bottom too_deep reserved_label bad_payload ttl_expired no_lsp no_class \
	    too_big meter not_ect unmapped_exp local_label fragmented icmp_sent flow_excess; do
	[[ " $seen" == *" $name="* ]] || unseen+=("$name")
done
check_equal "every fate was met" "${unseen[*]}" ""

finish
