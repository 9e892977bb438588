# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# LDP on the networks of lib_daemon.sh. This includes lib.sh, lib_daemon.sh and lib_frr.sh.

# shellcheck source=lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"
# shellcheck source=lib_daemon.sh
. "$HERE/lib_daemon.sh"
# shellcheck source=lib_frr.sh
. "$HERE/lib_frr.sh"

# The routes to pkt's nets.
# shellcheck disable=SC2034
readonly FAR=198.19.0.0/16 FAR6=2001:db8:19::/48

# print_ldp NETNS [WORD...]: as print_config, with LDP in place of RSVP. FECs are pkt's nets.
print_ldp()
{
	local config

	config=$(print_config "$@")
	echo "${config//rsvp set/ldp set}"
	echo "ldp set prefixes $FAR,$FAR6"
}

# ldp_start NETNS... <LINES: start or restart each with print_ldp and the words in $LDP, and with
# those of the lines that begin with its name, or with "all".
ldp_start()
{
	local lines line name

	mapfile -t lines
	for name; do
		[[ ! ${lib_pids[${DAEMON_PID[$name]:-0}]-} ]] || daemon_stop "$name"
	done
	for name; do
		{
			print_ldp "$name" "${LDP-}"
			for line in "${lines[@]}"; do
				[[ ! $line =~ ^($name|all)\ (.*) ]] || echo "${BASH_REMATCH[2]}"
			done
		} >"$TMP/$name.conf"
		daemon_spawn "$name"
	done
	for name; do
		daemon_wait "$name"
	done
}

# ldp_ipv6 COUNT: give each router of a line the address 2001:db8:255::N, and its neighbours a route.
ldp_ipv6()
{
	local n

	for ((n = 1; n <= $1; n++)); do
		{
			echo "address add 2001:db8:255::$n/128 dev lo"
			((n == 1)) || echo "route add 2001:db8:255::$((n - 1)) via 2001:db8:$((n - 1))::1"
			((n == $1)) || echo "route add 2001:db8:255::$((n + 1)) via 2001:db8:$n::2"
		} | ns_ip "r$n"
	done
}

# eventually COMMAND...: poll, and if that fails end the script, showing what the daemons know.
eventually()
{
	local name

	poll "$@" && return
	for name in "${!DAEMON_PID[@]}"; do
		{
			tail -n 10 "$TMP/$name.log"
			printf '%s show\n' neighbor binding tunnel | ask "$name" -b -
		} 2>&1 | sed "s/^/# $name: /"
	done
	bail "never true: $*"
}

# neighbor_is NETNS PEER KEY=VALUE...: whether "neighbor show" has these for the LDP peer rPEER.
neighbor_is()
{
	local json pair

	json=$(ask "$1" -j neighbor show)
	[[ $json == *\"ldp\",\"address\":\"$ID.$2\"* ]] || return 1
	json=${json#*\"ldp\",\"address\":\""$ID.$2"\"} json=${json%%\"protocol\"*}
	for pair in "${@:3}"; do
		[[ $json =~ \"${pair%%=*}\":\"?${pair#*=}[\",}] ]] || return 1
	done
}

# The labels that the next three find, by the name that they are given.
declare -A L=()

# lib_binding NETNS PREFIX CONTEXT: set "record" to that part of "binding show".
lib_binding()
{
	record=$(ask "$1" -j binding show "$2")
	[[ $record == *\"context\":\"$3\"* ]] || return 1
	record=${record#*\"context\":\""$3"\"} record=${record%%\"prefix\"*}
}

# gives NAME NETNS PREFIX CONTEXT: whether the router has a label of its own for these.
gives()
{
	local record

	lib_binding "${@:2}" && [[ $record =~ \"local_label\":([0-9]+) ]] &&
		L[$1]=${BASH_REMATCH[1]}
}

# uses NAME NETNS PREFIX CONTEXT [PEER]: whether it forwards with a next hop's label, or rPEER's.
uses()
{
	local record

	lib_binding "${@:2:3}" &&
		[[ $record =~ \"peer\":\"$ID.${5-[0-9]+}\",\"label\":([0-9]+),\"in_use\":true ]] &&
		L[$1]=${BASH_REMATCH[1]}
}

# frr_swaps NAME NETNS LABEL: whether FRR has put a swap to LABEL into the kernel's table.
frr_swaps()
{
	[[ $(ip -n "$NS$2" -M route show) =~ ([0-9]+)\ as\ to\ $3\  ]] && L[$1]=${BASH_REMATCH[1]}
}

not()
{
	! "$@"
}

# frr_lsp PREFIX: whether the plain E-LSP from r1 through FRR on r2 to r3 is complete. Its labels
# are L[frr] and L[egress].
frr_lsp()
{
	gives egress r3 "$1" e-lsp && frr_swaps frr r2 "${L[egress]}" && uses head r1 "$1" e-lsp &&
		((L[head] == L[frr]))
}

# frr_classes NAME [WORD...]: every class crosses that LSP. The words are for pkt's SEND.
frr_classes()
{
	each_class "$1" "h/in dscp=@P ${*:2} > r2/eth0 mpls=${L[frr]}:@E \
		> r3/eth0 mpls=${L[egress]}:@E > h/out" | cases
}

# frr_network: a line of three, with the module, and no daemon, keeping the class on r2.
frr_network()
{
	frr_require
	require tcpdump
	module_load
	routers_line 3
	mpls_input r2 eth0 eth1
	ns_mplsds r2 <<-EOF
		map set default $MAP
		dev set eth0 core
		dev set eth1 core
	EOF
}

# frr_restart ROUTER [COMMAND...]: stop its ldpd, run the command, and start ldpd again.
frr_restart()
{
	stop "$(<"$TMP/$1/ldpd.pid")"
	"${@:2}"
	lib_frr_spawn "$1" ldpd --ctl_socket "$TMP/$1"
}

# ldp_capture NETNS NAME: write its LDP to $MPLSDS_OUT/ldp_NAME.pcap, until "stop $CAPTURE".
ldp_capture()
{
	spawn "$1" tcpdump -ni any -Z root --immediate-mode -U -s 4400 -B 8192 \
		-w "${MPLSDS_OUT:-$TMP}/ldp_$2.pcap" port 646 2>"$TMP/$2.tcpdump"
	# shellcheck disable=SC2034
	CAPTURE=$!
	must poll prints 'listening on' cat "$TMP/$2.tcpdump"
}

# peer_start N [COMMAND...]: let tools/ldp_peer.c play rN, towards the router before it.
peer_start()
{
	require ldp_peer
	if [[ ! -p $TMP/to_peer ]]; then
		must mkfifo "$TMP"/{to,from}_peer
		exec {lib_to_peer}<>"$TMP/to_peer" {lib_from_peer}<>"$TMP/from_peer"
	fi
	# A command in the background would get an empty input.
	# shellcheck disable=SC2016
	spawn "r$1" "${@:2}" sh -c 'exec ldp_peer "$@" <"$0"' "$TMP/to_peer" \
		eth0 "198.18.$(($1 - 1)).2" "$ID.$1" "$ID.$(($1 - 1))" >&"$lib_from_peer"
	# shellcheck disable=SC2034
	PEER=$!
}

# peer COMMAND...: give it these in turn, while it answers "ok". The last answer is in REPLY.
peer()
{
	local command

	for command; do
		echo "$command" >&"$lib_to_peer"
		read -r -t $((3 * ${POLL_SECONDS:-60})) -u "$lib_from_peer" ||
			bail "ldp_peer did not answer: $command"
		[[ $REPLY == ok ]] || break
	done
	[[ $REPLY != closed* ]]
}
