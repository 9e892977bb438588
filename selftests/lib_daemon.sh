# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Daemons, and networks of them. Source it after lib.sh:
#
#	module_load
#	routers_line 3
#	daemons_start r2 r3
#	{ print_config r1; echo "tunnel add t to $ID.3 route 198.19.0.0/24"; } | daemon_start r1
#	must poll tunnel_is r1 t up
#
#	 h         r1              r2                  rN          h
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- ... eth0  out --99-- out
#
# A ring also has link N, from eth1 of rN to eth0 of r1. Router n has the id $ID.n on lo. Static
# routes stand in for an IGP: they lead along the line to every id and link, and to pkt's nets,
# which lie beyond h/out. A ring has them the other way round too, with a higher metric.

readonly ID=198.18.255

# By namespace: the daemon's pid, and the devices between routers.
declare -A DAEMON_PID=() lib_core_devs=()

lib_daemon_is_ready()
{
	[[ $'\n'$(<"$TMP/$1.log") == *$'\nready'* ]] && return
	kill -0 "${DAEMON_PID[$1]}" 2>/dev/null || bail "mplsdsd in $1 ended: $(<"$TMP/$1.log")"
	return 1
}

# daemon_spawn NETNS [OPTION...]: start it on $TMP/NETNS.conf. It logs to $TMP/NETNS.log.
daemon_spawn()
{
	require mplsdsd
	: >"$TMP/$1.log"
	spawn "$1" mplsdsd -f "$TMP/$1.conf" "${@:2}" 2>>"$TMP/$1.log"
	DAEMON_PID[$1]=$!
}

daemon_wait()
{
	must poll lib_daemon_is_ready "$1"
}

# daemon_start NETNS [OPTION...] <CONFIGURATION
daemon_start()
{
	cat >"$TMP/$1.conf"
	daemon_spawn "$@"
	daemon_wait "$1"
}

# daemons_start NETNS...: start each with what print_config gives.
daemons_start()
{
	local name

	for name; do
		print_config "$name" >"$TMP/$name.conf"
		daemon_spawn "$name"
	done
	for name; do
		daemon_wait "$name"
	done
}

# daemon_stop NETNS [SIGNAL]: return its exit status.
daemon_stop()
{
	kill -s "${2:-TERM}" "${DAEMON_PID[$1]}"
	reap "${DAEMON_PID[$1]}" 2>/dev/null
}

# logged NETNS PATTERN: whether its log matches an extended regular expression.
logged()
{
	[[ $(<"$TMP/$1.log") =~ $2 ]]
}

# ask NETNS WORD...: run the command, which may fail.
ask()
{
	mplsds -n "$NS$1" "${@:2}"
}

# tunnel_get NETNS NAME KEY: print the first number or string with that key in "tunnel show".
tunnel_get()
{
	[[ $(ask "$1" -j tunnel show "$2") =~ \"$3\":(\"([^\"]*)\"|([0-9]+)) ]] &&
		echo "${BASH_REMATCH[2]}${BASH_REMATCH[3]}"
}

# tunnel_is NETNS NAME STATE
tunnel_is()
{
	prints " state $3" ask "$1" tunnel show "$2"
}

# print_config NETNS [WORD...]: the map $MAP, every device, and RSVP, with the words, between routers.
print_config()
{
	local dev

	echo "router set id $ID.${1#r}"
	echo "map set default $MAP"
	[[ $1 != r1 ]] || echo "dev set in edge"
	[[ $1 != "r$lib_routers" ]] || echo "dev set out edge"
	for dev in ${lib_core_devs[$1]}; do
		echo "dev set $dev core"
		echo "rsvp set dev $dev ${*:2}"
	done
}

# lib_print_igp N RING
lib_print_igp()
{
	local left=198.18.$(($1 > 1 ? $1 - 1 : lib_routers)).1 right=198.18.$1.2
	local m prefix prefixes near far

	for ((m = 1; m <= lib_routers; m++)); do
		prefixes=("$ID.$m/32")
		((m != 1)) || prefixes+=(198.18.0.0/24)
		((m != lib_routers)) || prefixes+=(198.18.99.0/24 198.19.0.0/16)
		if ((m < $1)); then
			near=$left far=$right
			((m == 1)) || prefixes+=("198.18.$((m - 1)).0/24")
		elif ((m > $1)); then
			near=$right far=$left
			((m == lib_routers)) || prefixes+=("198.18.$m.0/24")
		else
			continue
		fi
		for prefix in "${prefixes[@]}"; do
			echo "route add $prefix via $near metric 10"
			((!$2)) || echo "route add $prefix via $far metric 20"
		done
	done
	if (($1 < lib_routers)); then
		echo "route add 2001:db8:19::/48 via 2001:db8:$1::2 metric 10"
	else
		echo "route add 198.19.0.0/16 via 198.18.99.2 metric 10"
		echo "route add 2001:db8:19::/48 via 2001:db8:99::2 metric 10"
	fi
}

# lib_routers_build COUNT RING
lib_routers_build()
{
	local names=() n

	lib_routers=$1
	for ((n = 1; n <= $1; n++)); do
		names+=("r$n")
	done
	router_add "${names[@]}"
	ns_add h
	ns_sysctl h net.ipv6.conf.{all,default}.disable_ipv6=1

	for ((n = 1; n <= $1; n++)); do
		{
			((n != 1)) || print_veth in h in
			((n != $1)) || print_veth out h out
			((n == $1 && !$2)) || print_veth eth1 "r$((n % $1 + 1))" eth0
		} | ns_ip "r$n"
	done
	ns_ip h <<<$'link set in up\nlink set out up'
	for ((n = 1; n <= $1; n++)); do
		lib_core_devs[r$n]=
		{
			echo "link set lo up"
			echo "address add $ID.$n/32 dev lo"
			((n != 1)) || print_link_end in 0
			((n != $1)) || print_link_end out 99
			if ((n > 1 || $2)); then
				print_link_end eth0 $((n > 1 ? n - 1 : $1)) 2
				lib_core_devs[r$n]+=' eth0'
			fi
			if ((n < $1 || $2)); then
				print_link_end eth1 "$n"
				lib_core_devs[r$n]+=' eth1'
			fi
			lib_print_igp "$n" "$2"
		} >"$TMP/ip.batch"
		ns_ip "r$n" <"$TMP/ip.batch"
	done
	links_wait "${names[@]}" h
}

# routers_line COUNT, routers_ring COUNT: build the network. No daemon runs yet.
routers_line() { lib_routers_build "$1" 0; }
routers_ring() { lib_routers_build "$1" 1; }
