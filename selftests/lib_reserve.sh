# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# What the tests of end-to-end reservations share. The network is lib_daemon.sh's line, with a host
# at each end in place of h:
#
#	 a         r1              rN          b
#	in --0-- in  eth1 ... eth0  out --99-- out
#
# Router n also has the address $ID6:n. IPv6 routes have link-local next hops, as an IGP's do.

# shellcheck source=lib_rsvp.sh
. "$(dirname "$0")/lib_rsvp.sh"

require jq

readonly ID6=2001:db8:255: A4=198.18.0.2 A6=2001:db8::2 B4=198.18.99.2 B6=2001:db8:99::2

# By name: the pid of each "mplsds reserve". What it prints is in $TMP/NAME.
declare -A END_PID=()

# lib_host_add NETNS DEV LINK: it sends no ICMP, so pkt's packets draw no answer.
lib_host_add()
{
	ns_ip h link set "$2" netns "$NS$1"
	ns_sysctl "$1" net.ipv6.conf."$2".{disable_ipv6=0,accept_dad=0}
	{
		echo "link set lo up"
		print_link_end "$2" "$3" 2
		echo "route add default via 198.18.$3.1"
		echo "route add default via 2001:db8:$3::1"
		echo "rule add ipproto icmp blackhole"
	} | ns_ip "$1"
	ns_ip "$1" -6 rule add to 2001:db8::/32 ipproto ipv6-icmp blackhole
}

# hosts_line COUNT: build the network with so many routers. No daemon runs yet.
hosts_line()
{
	local m n via

	routers_line "$1"
	ns_add a b
	lib_host_add a in 0
	lib_host_add b out 99
	for ((n = 1; n <= $1; n++)); do
		echo "address add $ID6:$n/128 dev lo" >"$TMP/ip.batch"
		for ((m = 1; m <= $1; m++)); do
			((m != n)) || continue
			((m < n)) && via='via fe80::ff:fe00:1 dev eth0' || via='via fe80::ff:fe00:2 dev eth1'
			echo "route add $ID6:$m/128 $via"
			((m != 1)) || echo "route add 2001:db8::/64 $via"
			((m != $1)) || echo "route add 2001:db8:99::/64 $via"
		done >>"$TMP/ip.batch"
		ns_ip "r$n" <"$TMP/ip.batch"
	done
	links_wait a b r1 "r$1"
}

# end_start NAME HOST WORD...: run "mplsds reserve" there, with any $END_OPTION and $END_INPUT.
end_start()
{
	: >"$TMP/$1"
	mplsds -n "$NS$2" ${END_OPTION:+"$END_OPTION"} reserve "${@:3}" &>"$TMP/$1" <"${END_INPUT:-/dev/null}" &
	lib_pids[$!]=1
	END_PID[$1]=$!
}

# says NAME PATTERN: whether its last line matches an extended regular expression.
says()
{
	local text

	text=$(<"$TMP/$1")
	[[ ${text##*$'\n'} =~ $2 ]]
}

# check_says TEST NAME PATTERN: it comes to say so.
check_says()
{
	if poll says "$2" "$3"; then
		pass "$1"
	else
		fail "$1" "wanted: $3" "   got: $(<"$TMP/$2")"
	fi
}

# call NAME FLOW [SENDER_WORDS [RECEIVER_WORDS]]: from a to b. NAME is the sender, NAME.b the receiver.
# shellcheck disable=SC2086
call()
{
	end_start "$1.b" b receive $2 ${4-}
	must poll says "$1.b" .
	end_start "$1" a send $2 ${3-rate 24kbit}
}

# call_wait NAME...: until both ends know that it is reserved.
call_wait()
{
	local name

	for name; do
		{ poll says "$name" ^reserved && poll says "$name.b" ^reserved; } ||
			bail "call $name: $(<"$TMP/$name"); its receiver: $(<"$TMP/$name.b")"
	done
}

# check_refused TEST NAME PATTERN: that end says so, and ends with status 2.
check_refused()
{
	local status=0

	if ! poll says "$2" '^mplsds: the reservation was refused'; then
		fail "$1" "$(<"$TMP/$2")"
		return
	fi
	reap "${END_PID[$2]}" || status=$?
	unset "END_PID[$2]"
	check "$1" prints "$3.*status 2" echo "$(<"$TMP/$2") status $status"
}

# hang_up [NAME...]: stop these ends, or all.
hang_up()
{
	local name

	(($#)) || set -- "${!END_PID[@]}"
	for name; do
		stop "${END_PID[$name]}"
		unset "END_PID[$name]"
	done
}

# aggregate_get NETNS TUNNEL KEY...: print those numbers of "aggregate show".
aggregate_get()
{
	local json key found=()

	json=$(ask "$1" -j aggregate show tunnel "$2")
	for key in "${@:3}"; do
		[[ $json =~ \"$key\":([0-9]+) ]] && found+=("${BASH_REMATCH[1]}")
	done
	echo "${found[*]}"
}

# label_wait NETNS TUNNEL...: wait until each is up, and put its first label in LABEL[TUNNEL].
label_wait()
{
	local name

	for name in "${@:2}"; do
		poll tunnel_is "$1" "$name" up || bail "$(ask "$1" tunnel show "$name")"
		LABEL[$name]=$(tunnel_get "$1" "$name" out_label)
	done
}

# no_reservations NETNS...: whether they hold none, and steer no flow.
no_reservations()
{
	local name held

	for name; do
		held=$(ask "$name" -b - <<<$'reservation show\nflow show') && [[ -z $held ]] || return
	done
}

# record NETNS DEV NAME: keep RSVP of both families for host/aggregate.sh, until records_stop.
record()
{
	spawn "$1" tcpdump -i "$2" -Z root --immediate-mode -s 2000 -U -w "$OUT/aggregate-$3.pcap" \
		'ip proto 46 or ip6 proto 46 or (ip6 proto 0 and ip6[40] == 46)' 2>"$TMP/$3.errors"
	lib_recorders+=("$!")
	must poll grep -qs 'listening on' "$TMP/$3.errors"
}

# One that sleeps has written all that it was given.
records_stop()
{
	local pid

	for pid in "${lib_recorders[@]}"; do
		must poll grep -q '^State:.S' "/proc/$pid/status"
		stop "$pid"
	done
	lib_recorders=()
}
