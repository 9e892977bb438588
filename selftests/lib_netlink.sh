# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the tests of the netlink family share. tools/nlreq/main.c describes the requests.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

# The devices that the requests name, as lines for ns_ip. No packet moves.
readonly DEVICES="link add eth0 index 10 up type dummy
link add eth1 index 11 up type dummy
link add vlan0 index 12 link eth1 up type vlan id 10
link add red index 13 up type vrf table 10"

readonly TO_ETH0="ifname=eth0 via4=198.18.0.2"
# shellcheck disable=SC2034
readonly ONE_EXP="exp{ entry{ code=0 phb=0 } }"

# netlink_setup NETNS...
netlink_setup()
{
	local name

	require_modules dummy 8021q vrf
	module_load
	ns_add "$@"
	for name; do
		ns_ip "$name" <<<"$DEVICES"
	done
}

# Requests that work in this order. They have every command, and every attribute that one takes.
print_sound_requests()
{
	cat <<-EOF
		map_set name=m exp{ entry{ code=0 phb=0 } entry{ code=1 phb=0 ce } }
		map_set name=m exp{ entry{ code=0 phb=0 } entry{ code=5 phb=1 } }
		map_set name=default exp{ entry{ code=0 phb=0 } }
		meter_set name=one cir=1000 cbs=2000 ebs=3000 aware=1
		meter_set name=two cir=1000 cbs=2000 pir=3000 pbs=4000 \
			yellow_action=4 yellow_phb=3 red_action=4 red_phb=0
		meter_set name=two cir=2000
		dev_set ifname=eth0 role=1 map=m model=2 meter=one dscp{ entry{ code=7 phb=1 } }
		dev_set ifindex=12 role=2 pcp{ entry{ code=5 phb=1 } }
		dev_set ifname=eth0 map=default meter=
		lsp_add label=100 map=m model=2 ttl=1 meter=two \
			nexthop{ $TO_ETH0 weight=2 for=2 as{ value=200 psc=1 } } \
			nexthop{ ifindex=11 via6=2001:db8:1::2 meter=one \
				push{ value=201 map=m model=1 ttl=2 } }
		lsp_add label=5000 psc=11 local owner=7 nexthop{ $TO_ETH0 backup as{ value=202 } }
		lsp_add label=101 pop{ }
		lsp_replace label=101 pop{ ifname=red vrf }
		lsp_replace label=102 pop{ $TO_ETH0 }
		flow_add key{ src4=198.18.0.2 dst4=198.19.0.1 protocol=17 sport=1 dport=2 } \
			owner=7 label=5000 phb=1 rate=1000 burst=2000
		flow_add key{ dst6=2001:db8:19::1 protocol=50 spi=256 } \
			label=5000 rate=1000 burst=2000 bucket=1
		flow_replace key{ src6=2001:db8::2 dst6=2001:db8:19::1 dscp=12 } \
			label=5001 rate=3000 burst=2000 bucket=1
		flow_replace key{ dst6=2001:db8:19::1 protocol=50 spi=256 } \
			label=5000 rate=1000 burst=2000 bucket=2
		flow_get key{ src6=2001:db8::2 dst6=2001:db8:19::1 dscp=14 }
		flow_del key{ src4=198.18.0.2 dst4=198.19.0.1 protocol=17 sport=1 dport=2 } owner=7
		map_get name=m
		meter_get name=two
		dev_get ifname=eth0
		lsp_get label=100
		stats_get
		lsp_del label=100
		dev_del ifindex=10
		meter_del name=two
		map_del name=m
		map_del name=default
		flush
	EOF
}
