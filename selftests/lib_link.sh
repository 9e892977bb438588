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

	mplsds -n "$NS${2%/*}" -s link show "${2#*/}" | while read -r counter value more; do
		[[ -z $more ]] || continue
		more=$((value - ${lib_link_counted[$2/$counter]:-0}))
		lib_link_counted[$2/$counter]=$value
		((more == 0)) || rises+=("$counter=$more")
	done
	check_equal "$1" "${rises[*]}" "${*:3}"
}
