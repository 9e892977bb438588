# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# ATM and Frame Relay links. Include this after lib.sh, or a library that includes that.

declare -A lib_link_counted=()

lib_link_module_unload()
{
	[[ ! -d /sys/module/mplsds_link ]] || must rmmod mplsds_link
}

# Load the mplsds_link.ko that is beside $MPLSDS_KO, or else the installed one, unless it is loaded.
link_module_load()
{
	require mplsds
	[[ ! -d /sys/module/mplsds_link ]] || return 0
	if [[ ${MPLSDS_KO-} ]]; then
		require_modules udp_tunnel ip6_udp_tunnel
		must insmod "${MPLSDS_KO%.ko}_link.ko"
	else
		require_modules mplsds_link
	fi
	at_exit lib_link_module_unload
}

# link_join N NETNS/DEV NETNS/DEV WORD...: as link_add, but by an ATM or Frame Relay link. The words
# are those of "mplsds link add" at both ends, such as "type atm pvc 0/100". Its datagrams cross
# the veth pair wireN, from 192.0.2.4N+1 and 4N+2, port 5000.
link_join()
{
	local ends=('' "$2" "$3") macs=('' "$MAC2" "$MAC1") host netns dev
	local wires=('' "192.0.2.$((4 * $1 + 1))" "192.0.2.$((4 * $1 + 2))")

	print_veth "wire$1" "${3%/*}" "wire$1" | ns_ip "${2%/*}"
	for host in 1 2; do
		ns_ip "${ends[host]%/*}" <<-EOF
			link set wire$1 up
			address add ${wires[host]}/30 dev wire$1
			neighbour add ${wires[3 - host]} lladdr ${macs[host]} dev wire$1
		EOF
	done
	for host in 1 2; do
		netns=${ends[host]%/*} dev=${ends[host]#*/}
		ns_mplsds "$netns" link add "$dev" local "${wires[host]}:5000" \
			remote "${wires[3 - host]}:5000" "${@:4}"
		[[ $netns != h ]] || continue
		print_link_end "$dev" "$1" $host | grep -v ^neighbour | ns_ip "$netns"
		mpls_input "$netns" "$dev"
	done
}

# link_counter NETNS/DEV NAME: print one of the numbers of "link show -s".
link_counter()
{
	json_get "$(mplsds -n "$NS${1%/*}" -j -s link show "${1#*/}")" "$2"
}

# check_link_drops NAME NETNS/DEV [COUNTER=RISE...]: as check_counters, for a link's drops.
check_link_drops()
{
	local counter value more rises=()

	must mplsds -n "$NS${2%/*}" -s link show "${2#*/}" >"$TMP/drops"
	while read -r counter value more; do
		[[ -z $more ]] || continue
		more=$((value - ${lib_link_counted[$2/$counter]:-0}))
		lib_link_counted[$2/$counter]=$value
		((more == 0)) || rises+=("$counter=$more")
	done <"$TMP/drops"
	check_equal "$1" "${rises[*]}" "${*:3}"
}

# Links whose far end is tools/link_peer.c. They are in the namespace r, and run over its lo.

# By device: the address of both ends, and the link's port. The peer's port is 1000 higher.
declare -A PEER_ADDR=() LINK_PORT=()

# peer_links <"DEV WORD...": make each with these words. One whose name ends in 6 runs over IPv6.
peer_links()
{
	local dev words addr port

	ns_sysctl r net.ipv6.conf.default.disable_ipv6=1
	ns_ip r link set lo up
	while read -r dev words; do
		port=$((5000 + ${#LINK_PORT[@]})) addr=127.0.0.1
		[[ $dev != *6 ]] || addr='[::1]'
		PEER_ADDR[$dev]=${addr//[][]/} LINK_PORT[$dev]=$port
		echo "link add $dev local $addr:$port remote $addr:$((port + 1000)) $words"
	done >"$TMP/links"
	ns_mplsds r <"$TMP/links"
}

# peer DEV [DEV] <SCRIPT: with the second word, it sends and receives on the device too.
peer()
{
	ns_exec r link_peer "${PEER_ADDR[$1]}" $((LINK_PORT[$1] + 1000)) "${LINK_PORT[$1]}" "${@:2}"
}

# exchanges DEV [DEV] <"NAME | STEPS > PATTERN": what comes of the steps must match the pattern, a
# glob in which dots are ignored. A line without a name belongs to the result before it.
exchanges()
{
	local names=() steps=() wanted=() got=() wrong=() line n name

	while read -r line; do
		name=${line%%|*} name=${name%"${name##*[![:space:]]}"}
		names+=("$name") line=${line#*|}
		steps+=("${line%>*}") line=${line##*>} line=${line# }
		wanted+=("${line//./}")
	done
	printf '%s\n' "${steps[@]}" >"$TMP/steps"
	must peer "$@" <"$TMP/steps" >"$TMP/arrivals"
	mapfile -t got <"$TMP/arrivals"

	for n in "${!names[@]}"; do
		name=${names[n]:-$name}
		# shellcheck disable=SC2053
		[[ ${got[n]% } == ${wanted[n]} ]] ||
			wrong+=("sent:${steps[n]:0:300}" " got: ${got[n]:0:300}" "want: ${wanted[n]:0:300}")
		[[ ${names[n + 1]-last} ]] || continue
		if ((${#wrong[@]})); then
			fail "$name" "${wrong[@]}"
		else
			pass "$name"
		fi
		wrong=()
	done
}

# repeat VARIABLE COUNT HEX
repeat()
{
	printf -v "$1" '%*s' "$2" ''
	printf -v "$1" %s "${!1// /$3}"
}

# aal5 VARIABLE HEX: these bytes with AAL5's padding and trailer, up to the CRC.
aal5()
{
	local bytes=${2//./} padding

	repeat padding $(((48 - (${#bytes} / 2 + 8) % 48) % 48)) 00
	printf -v "$1" %s0000%04x "$bytes$padding" $((${#bytes} / 2))
}
