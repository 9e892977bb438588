#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What the netlink family refuses, and whom. nlreq sees to it that every refusal is in words,
# changes nothing and announces nothing, and that every change is announced as a dump then shows it.

# shellcheck source=lib_netlink.sh
. "$(dirname "$0")/lib_netlink.sh"

readonly BUCKETS="cir=1000 cbs=2000 ebs=3000"
readonly TO=dst4=198.19.0.1 FROM=src4=198.18.0.2
readonly GRE="key{ $TO protocol=47 }"
readonly NOBODY=(setpriv --reuid 65534 --regid 65534 --clear-groups)

# requests NAME <TABLE
requests()
{
	check "$1" ns_exec r nlreq check
}

has_no_head()
{
	! ip -n "$NS$1" link show mplsds0
}

require setpriv unshare
netlink_setup r other

requests "a first request that only reads or is refused" <<-EOF
	map_get name=default
	stats_get
	lsp_get label=100 > ENOENT
	flow_add $GRE > EINVAL
	dev_get ifname=eth0 > ENOENT
	map_set name=m > EINVAL
	meter_set name=t cir=1000 > EINVAL
	dev_set ifname=eth0 role=1 map=m > ENOENT
	lsp_add label=100 nexthop{ $TO_ETH0 } nexthop{ ifname=eth9 } > ENODEV
EOF
check "makes no head-end device" has_no_head r

ns_ip r link add mplsds0 type dummy
requests "nothing is kept if another device has its name" <<-EOF
	map_set name=m $ONE_EXP > EEXIST mplsds0
	dev_set ifname=eth0 role=1 > EEXIST mplsds0
	lsp_add label=100 nexthop{ $TO_ETH0 } > EEXIST mplsds0
	flow_add $GRE label=100 rate=1 burst=1 bucket=1 > EEXIST mplsds0
EOF
ns_ip r link del mplsds0

print_sound_requests | requests "every command works, and every change is announced"
print_sound_requests |
	check "unknown, reply-only and wrongly sized attributes are refused" ns_exec r nlreq strict

requests "maps" <<-EOF
	map_set name=m $ONE_EXP
	map_set $ONE_EXP > EINVAL name
	map_set name= $ONE_EXP > EINVAL name
	map_set name=a/b $ONE_EXP > EINVAL letters
	map_set name=é $ONE_EXP > EINVAL letters
	map_set name=m > EINVAL entry
	map_set name=m exp{ } > EINVAL entry
	map_set name=m exp{ entry{ code=1 } } > EINVAL PHB
	map_set name=m exp{ entry{ phb=1 } } > EINVAL code
	map_set name=m exp{ entry{ code=1 phb=1 } entry{ code=1 phb=2 } } > EINVAL twice
	map_set name=m exp{ entry{ code=1 phb=1 ce } } > EINVAL unmarked
	map_get > EINVAL name
	map_get name=absent > ENOENT map
	map_del name=absent > ENOENT map
EOF

requests "meters" <<-EOF
	meter_set name=t $BUCKETS
	meter_set $BUCKETS > EINVAL name
	meter_set name=none $BUCKETS > EINVAL none
	meter_set name=new cir=1000 cbs=2000 > EINVAL ebs
	meter_set name=new cbs=2000 ebs=3000 > EINVAL cir
	meter_set name=t aware=1 ebs=1 pir=2000 pbs=1 > EINVAL either
	meter_set name=t aware=1 pir=2000 > EINVAL pbs
	meter_set name=t aware=1 pir=999 pbs=1 > EINVAL at least cir
	meter_set name=t aware=1 pir=2000 pbs=0 > EINVAL above 0
	meter_set name=t aware=1 cbs=0 ebs=0 > EINVAL above 0
	meter_set name=t cir=5 yellow_action=4 > EINVAL PHB
	meter_set name=t cir=5 red_action=1 red_phb=0 > EINVAL PHB
	meter_get name=absent > ENOENT meter
	meter_del name=absent > ENOENT meter
EOF

requests "a name does not end early" <<-EOF
	meter_set name=none~x $BUCKETS > EINVAL
EOF

requests "devices" <<-EOF
	dev_set ifname=eth0 role=1
	dev_set role=1 > EINVAL device
	dev_set ifname=eth0 ifindex=10 role=2 > EINVAL either
	dev_set ifname=eth9 role=1 > ENODEV device
	dev_set ifindex=99 role=1 > ENODEV device
	dev_set ifname=lo role=1 > EINVAL lo
	dev_set ifname=red role=1 > EINVAL VRF
	dev_set ifname=mplsds0 role=1 > EINVAL head end
	dev_set ifname=eth0 role=2 map=absent > ENOENT map
	dev_set ifname=eth0 role=2 map=m meter=absent > ENOENT meter
	dev_set ifname=eth0 role=2 pcp{ entry{ code=5 phb=1 } } > EINVAL VLAN
	dev_set ifname=eth0 dscp{ entry{ code=5 phb=1 ce } } > EINVAL congestion
	dev_set ifname=eth0 dscp{ entry{ code=5 phb=1 } entry{ code=5 phb=2 } } > EINVAL twice
	dev_set ifname=vlan0 pcp{ entry{ code=5 phb=1 } entry{ code=6 phb=1 } } > EINVAL twice
	dev_get ifname=eth1 > ENOENT settings
	dev_del ifname=eth1 > ENOENT settings
EOF

# A refused replacement has taken a map and a meter by then, and a dump shows their users.
replace="lsp_replace label=100 map=m meter=t"
requests "LSPs" <<-EOF
	lsp_add label=100 pop{ }
	lsp_add label=100 pop{ } > EEXIST already
	lsp_add pop{ } > EINVAL label
	lsp_get label=101 > ENOENT label
	lsp_del label=101 > ENOENT label
	lsp_replace label=100 map=absent pop{ } > ENOENT map
	lsp_replace label=100 map=m meter=absent pop{ } > ENOENT meter
	$replace > EINVAL next hops or a pop
	$replace pop{ } nexthop{ $TO_ETH0 } > EINVAL next hops or a pop
	$replace psc=1 pop{ } > EINVAL L-LSP
	$replace local pop{ } > EINVAL local
	$replace model=1 nexthop{ $TO_ETH0 } > EINVAL Pipe
	$replace pop{ ifname=eth0 vrf } > EINVAL not a VRF
	$replace pop{ ifname=red vrf via4=198.18.0.2 } > EINVAL no address
	$replace pop{ $TO_ETH0 weight=1 } > EINVAL
	$replace pop{ $TO_ETH0 backup } > EINVAL
	$replace pop{ $TO_ETH0 meter=t } > EINVAL
	$replace pop{ $TO_ETH0 as{ value=200 } } > EINVAL
EOF

# Each of these follows a sound next hop.
while read -r line; do
	echo "$replace nexthop{ $TO_ETH0 meter=t as{ value=200 } } nexthop{ ${line/>/\} >}"
done <<-EOF | requests "next hops"
	via4=198.18.0.2 > EINVAL device
	ifname=eth9 via4=198.18.0.2 > ENODEV device
	ifname=eth1 > EINVAL address
	ifname=lo via4=198.18.0.2 > EINVAL link
	ifname=red via4=198.18.0.2 > EINVAL link
	ifname=mplsds0 via4=198.18.0.2 > EINVAL link
	ifname=red vrf > EINVAL pop
	$TO_ETH0 via6=2001:db8::2 > EINVAL one address
	ifname=eth1 via4=0.0.0.0 > EINVAL unicast
	ifname=eth1 via4=224.0.0.2 > EINVAL unicast
	ifname=eth1 via4=255.255.255.255 > EINVAL unicast
	ifname=eth1 via6=:: > EINVAL unicast
	ifname=eth1 via6=ff02::2 > EINVAL unicast
	$TO_ETH0 meter=absent > ENOENT meter
	$TO_ETH0 meter= > EINVAL name
	$TO_ETH0 meter=t as{ psc=1 } > EINVAL value
	$TO_ETH0 as{ value=3 } > EINVAL implicit null
	$TO_ETH0 push{ value=1 } > EINVAL reserved
	$TO_ETH0 as{ value=0 map=m } > EINVAL explicit null
	$TO_ETH0 as{ value=200 model=1 } > EINVAL swapped
	$TO_ETH0 as{ value=200 psc=1 map=m } > EINVAL L-LSP
	$TO_ETH0 as{ value=200 } push{ value=201 map=absent } > ENOENT map
	$TO_ETH0 for=4 as{ value=200 psc=1 } > EINVAL class
EOF

requests "flows" <<-EOF
	flow_add $GRE label=100 rate=1000 burst=2000 bucket=1
	flow_add $GRE label=100 rate=5 burst=5 bucket=1 > EEXIST already
	flow_add label=100 > EINVAL key
	flow_get > EINVAL key
	flow_get key{ $FROM $TO protocol=47 } > ENOENT flow
	flow_del key{ $TO protocol=46 } > ENOENT flow
	flow_replace $GRE > EINVAL label
	flow_replace $GRE label=15 > ERANGE
	flow_replace $GRE label=1048576 > ERANGE
	flow_replace $GRE label=100 phb=23 > ERANGE
	flow_replace $GRE label=100 rate=1 > EINVAL burst
	flow_replace $GRE label=100 burst=1 > EINVAL rate
	flow_replace $GRE label=100 bucket=1 > EINVAL rate
	flow_replace $GRE label=100 rate=0 burst=1 > ERANGE
	flow_replace $GRE label=100 rate=1 burst=0 > ERANGE
	flow_replace $GRE label=100 rate=1 burst=1 bucket=0 > ERANGE
	flow_replace $GRE label=100 empty > EINVAL rate
	flow_add key{ dst6=fe80::1 protocol=47 } label=100 > EINVAL link-local
EOF

requests "an owner touches only its own flows" <<-EOF
	flow_replace $GRE owner=7 label=101 > EEXIST another owner
	flow_del $GRE owner=7 > ENOENT flow
	flow_del $GRE
	flow_replace $GRE owner=7 label=101
	flow_replace $GRE owner=7 label=102
	flow_replace $GRE owner=8 label=103 > EEXIST another owner
	flow_get $GRE owner=8 > ENOENT flow
	flow_replace $GRE label=104
	flow_del $GRE owner=7 > ENOENT flow
EOF

while read -r line; do
	echo "flow_add label=100 key{ ${line/>/\} >}"
done <<-EOF | requests "the keys of flows"
	$FROM protocol=47 > EINVAL destination
	$TO dst6=2001:db8::1 protocol=47 > EINVAL one destination
	$TO src6=2001:db8::1 protocol=47 > EINVAL families
	$FROM dst6=2001:db8::1 protocol=47 > EINVAL families
	dst4=0.0.0.0 protocol=47 > EINVAL unicast
	dst4=224.0.0.1 protocol=47 > EINVAL unicast
	dst4=255.255.255.255 protocol=47 > EINVAL unicast
	dst6=:: protocol=47 > EINVAL unicast
	dst6=ff02::1 protocol=47 > EINVAL unicast
	$FROM $TO > EINVAL either
	$FROM $TO protocol=47 dscp=46 > EINVAL either
	$TO protocol=0 > ERANGE
	$TO protocol=17 > EINVAL port
	$TO protocol=17 sport=1 dport=2 > EINVAL port
	$FROM $TO protocol=17 dport=2 > EINVAL port
	$TO protocol=50 dport=2 > EINVAL ports
	$FROM $TO dscp=46 sport=1 > EINVAL ports
	$TO protocol=17 dport=2 spi=256 > EINVAL SPI
	$TO protocol=50 spi=0 > ERANGE
	$TO dscp=46 > EINVAL source
	$FROM $TO dscp=64 > ERANGE
EOF

requests "what is in use cannot be deleted" <<-EOF
	$replace pop{ }
	map_del name=m > EBUSY in use
	meter_del name=t > EBUSY in use
	lsp_replace label=100 nexthop{ $TO_ETH0 meter=t push{ value=200 map=m } }
	map_del name=m > EBUSY in use
	meter_del name=t > EBUSY in use
	dev_set ifname=eth0 map=m meter=t
	lsp_del label=100
	map_del name=m > EBUSY in use
	meter_del name=t > EBUSY in use
	dev_del ifname=eth0
	map_del name=m
	meter_del name=t
EOF

print_sound_requests | grep -v -e _del -e flush >"$TMP/fill"
requests "a flush leaves nothing" <<-EOF
	$(<"$TMP/fill")
	flush
	lsp_get label=5000 > ENOENT
	flow_get $GRE > ENOENT
	dev_get ifname=vlan0 > ENOENT
	meter_get name=one > ENOENT
	map_get name=m > ENOENT
EOF

# Privilege. The build tree may be closed to other users.
must ns_exec r nlreq check <"$TMP/fill"
must install -m 755 "$HERE/bin/nlreq" "$TMP"
must chmod 755 "$TMP"
print_sound_requests | sed -E '/^[a-z]+_get/! s/$/ > EPERM/' >"$TMP/read_only"
saved=$(mplsds -n "${NS}r" save)

check "an unprivileged user reads, but cannot change" \
	ns_exec r "${NOBODY[@]}" "$TMP/nlreq" check <"$TMP/read_only"
check "nor can root without CAP_NET_ADMIN" \
	ns_exec r setpriv --bounding-set -net_admin nlreq check <"$TMP/read_only"
check "CAP_NET_ADMIN alone is enough" ns_exec other "${NOBODY[@]}" \
	--inh-caps +net_admin --ambient-caps +net_admin "$TMP/nlreq" check <"$TMP/fill"

if "${NOBODY[@]}" unshare --map-root-user true; then
	check "root of a user namespace cannot change a namespace that it does not own" \
		ns_exec r "${NOBODY[@]}" unshare --map-root-user \
		"$TMP/nlreq" check <"$TMP/read_only"
	# shellcheck disable=SC2016
	print_sound_requests | check "but can change its own" ns_exec r "${NOBODY[@]}" \
		unshare --map-root-user --net sh -c 'echo "$1" | ip -batch - && "$0" check' \
		"$TMP/nlreq" "$DEVICES"
else
	skip "root of a user namespace" "a user cannot make one"
fi
check_equal "none of them has changed the first namespace" "$(mplsds -n "${NS}r" save)" "$saved"

finish
