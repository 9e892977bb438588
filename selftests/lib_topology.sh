# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Routers and links, for lib.sh.
#
# Link N has the subnets 198.18.N.0/24 and 2001:db8:N::/64, with host 1 at its first end and host 2
# at its second. Far destinations are pkt's "net=N": 198.19.N.0/24 and 2001:db8:19:N::/64.

# The addresses of the first and the second end of every link. By default pkt sends to the other.
readonly MAC1=02:00:00:00:00:01 MAC2=02:00:00:00:00:02

# router_add NETNS...: make namespaces that forward IP and MPLS, with labels up to 99,999.
router_add()
{
	local name

	require_modules veth mpls_router mpls_iptunnel mpls_gso
	ns_add "$@"
	for name; do
		ns_sysctl "$name" net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1 \
			net.ipv4.conf.{all,default}.rp_filter=0 \
			net.ipv6.conf.{all,default}.accept_dad=0 \
			net.mpls.platform_labels=100000 net.mpls.conf.lo.input=1
	done
}

# mpls_input NETNS DEV...: let the kernel's table take labelled packets from these devices.
mpls_input()
{
	local settings=("${@:2}")

	settings=("${settings[@]/#/net/mpls/conf/}")
	ns_sysctl "$1" "${settings[@]/%//input=1}"
}

# The next five print lines for ns_ip.

# print_veth DEV PEER_NETNS PEER_DEV
print_veth()
{
	echo "link add $1 address $MAC1 type veth peer name $3 address $MAC2 netns $NS$2"
}

# print_link_end DEV N [HOST]: bring DEV up as host 1, or 2, of link N. It knows its neighbour.
print_link_end()
{
	local host=${3:-1}
	local macs=('' "$MAC2" "$MAC1")

	echo "link set $1 up"
	echo "address replace 198.18.$2.$host/24 dev $1"
	echo "address replace 2001:db8:$2::$host/64 dev $1 nodad"
	echo "neighbour replace 198.18.$2.$((3 - host)) lladdr ${macs[host]} dev $1"
	echo "neighbour replace 2001:db8:$2::$((3 - host)) lladdr ${macs[host]} dev $1"
}

# print_vlan N DEV [WORD...]: make vlanN on DEV, as host 1 of link N. It needs the module 8021q.
print_vlan()
{
	echo "link add vlan$1 link $2 type vlan id $1 ${*:3}"
	print_link_end "vlan$1" "$1"
}

# print_routes NET WORD...: route both prefixes of pkt's net=NET as the words say.
print_routes()
{
	echo "route add 198.19.$1.0/24 ${*:2}"
	echo "route add 2001:db8:19:$1::/64 ${*:2}"
}

# print_routes_via NET N[.HOST] [WORD...]: the same, through host 2, or HOST, of link N.
print_routes_via()
{
	local link=${2%.*} host=2

	[[ $2 != *.* ]] || host=${2#*.}
	echo "route add 198.19.$1.0/24 ${*:3} via 198.18.$link.$host"
	echo "route add 2001:db8:19:$1::/64 ${*:3} via 2001:db8:$link::$host"
}

lib_links_are_up()
{
	local links

	links=$(ip -n "$NS$1" -oneline link show up) &&
		[[ ! $links =~ state\ (DOWN|LOWERLAYERDOWN)|qdisc\ noop ]]
}

# links_wait NETNS...: wait until every device that is set up can send. The kernel notes a carrier
# some time after it appears, and drops packets until then.
links_wait()
{
	local name

	for name; do
		must poll lib_links_are_up "$name"
	done
}

# link_add N NETNS/DEV NETNS/DEV: join two namespaces by link N. An end in h gets no addresses.
link_add()
{
	local host=1 end

	print_veth "${2#*/}" "${3%/*}" "${3#*/}" | ns_ip "${2%/*}"
	for end in "$2" "$3"; do
		if [[ $end == h/* ]]; then
			ns_ip h link set "${end#*/}" up
		else
			print_link_end "${end#*/}" "$1" $host | ns_ip "${end%/*}"
			mpls_input "${end%/*}" "${end#*/}"
		fi
		host=2
	done
}

# router_setup LINKS: the router r, and the namespace h that holds the far end of each link.
#
#	   h               r               h
#	 eth0 ----0---- eth0 eth1 ----1---- eth1
#	                     eth2 ----2---- eth2 ...
#
# h has no addresses and answers nothing. No device of r is enabled for the module yet.
router_setup()
{
	local devs=() n

	router_add r
	ns_add h
	for ((n = 0; n < $1; n++)); do
		devs+=("eth$n")
	done
	{
		echo "link set lo up"
		for n in "${!devs[@]}"; do
			print_veth "eth$n" h "eth$n"
			print_link_end "eth$n" "$n"
		done
	} | ns_ip r
	ns_sysctl h net.ipv6.conf.{all,default}.disable_ipv6=1
	printf 'link set %s up\n' "${devs[@]}" | ns_ip h
	mpls_input r "${devs[@]}"
	links_wait r h
}
