# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# The lab's network and its scenarios. It needs selftests/lib.sh.
#
#	h1 --0-- pe1 --1-- p1 --2-- p2 --3-- pe2 --4-- h2
#
# A node's devices are "west" and "east", and the links are numbered as in lib_topology.sh. Link 4
# is a VLAN on the devices "trunk". Traffic from h1 to h2 takes the LSPs, as p1 and p2 have no route
# for it. Replies come back unlabelled. The routers' ids are 198.18.255.1 to .4.

readonly LAB_ROUTERS=(pe1 p1 p2 pe2)
readonly LAB_ID=198.18.255 LAB_H2=198.18.4.2 LAB_PORTS=(5201 5202)

# The PHB of each EXP value on an E-LSP, and of each 802.1p priority on link 4.
readonly LAB_PHBS=(df af11 af12 af13 af41 ef cs6)

# lab_print_routes N.HOST LINK: reach LINK through that host of link N.
lab_print_routes()
{
	echo "route add 198.18.$2.0/24 via 198.18.$1"
	echo "route add 2001:db8:$2::/64 via 2001:db8:${1/./::}"
}

# lab_print_node N NEXT: the lines for the node at the west end of link N, or for h2 if N is 5.
lab_print_node()
{
	local n

	echo "link set lo up"
	case $1 in
	[0-3])	print_veth east "$2" west ;;
	4)	print_veth trunk "$2" trunk
		echo "link add east link trunk type vlan id 4" ;;
	5)	echo "link add west link trunk type vlan id 4" ;;
	esac
	(($1 < 4)) || echo "link set trunk up"
	(($1 == 0)) || print_link_end west $(($1 - 1)) 2
	(($1 == 5)) || print_link_end east "$1"

	# The core has room for labels.
	[[ $1 != [1-3] ]] || echo "link set east mtu 1600"
	[[ $1 != [2-4] ]] || echo "link set west mtu 1600"

	(($1 < 2)) || lab_print_routes $(($1 - 1)).1 0
	(($1 != 0)) || for n in {1..4}; do
		lab_print_routes 0.2 "$n"
	done

	# What an IGP would know: the way to each router's id.
	[[ $1 != [1-4] ]] || for n in {1..4}; do
		((n >= $1)) || echo "route add $LAB_ID.$n via 198.18.$(($1 - 1)).1"
		((n != $1)) || echo "address add $LAB_ID.$n dev lo"
		((n <= $1)) || echo "route add $LAB_ID.$n via 198.18.$1.2"
	done
}

# Build the network, with an LSP in the kernel's tables and iperf3 listening on h2.
lab_build()
{
	local nodes=(h1 "${LAB_ROUTERS[@]}" h2)
	local n

	require tcpdump iperf3 ping ss
	require_modules 8021q
	router_add "${nodes[@]}"
	for n in "${!nodes[@]}"; do
		lab_print_node "$n" "${nodes[n + 1]-}" | ns_ip "${nodes[n]}"
	done
	for n in "${LAB_PORTS[@]}"; do
		spawn h2 iperf3 --server --port "$n" >/dev/null 2>&1
	done

	for n in p1 p2 pe2; do
		mpls_input "$n" west
	done
	ns_ip p1 -M route add 100 as 200 via inet 198.18.2.2
	ns_ip p2 -M route add 200 as 300 via inet 198.18.3.2
	ns_ip pe2 -M route add 300 dev lo
	links_wait "${nodes[@]}"
}

# lab_steer LABEL DEV: pe1 pushes LABEL on what goes to h2, and sends it to mplsds0 or east.
lab_steer()
{
	local via4='' via6=''

	[[ $2 != east ]] || via4='via 198.18.1.2' via6='via 2001:db8:1::2'
	ns_ip pe1 <<-EOF
		route replace 198.18.4.0/24 encap mpls $1 $via4 dev $2
		route replace 2001:db8:4::/64 encap mpls $1 $via6 dev $2
	EOF
}

# lab_enable ROUTER [LINE...]: start afresh with the map and the devices, then add the lines.
lab_enable()
{
	local west=core east=core
	local map='' pcp='' n

	for n in "${!LAB_PHBS[@]}"; do
		map+=" $n:${LAB_PHBS[n]}" pcp+=" ${LAB_PHBS[n]}:$n"
	done
	[[ $1 != pe1 ]] || west=edge
	[[ $1 != pe2 ]] || east="edge pcp$pcp"

	module_load
	printf '%s\n' flush "map set default$map" "dev set west $west" "dev set east $east" \
		"${@:2}" | ns_mplsds "$1"
}

# lab_lsps MODEL [php]: three of the module's own LSPs. Labels x10 are an E-LSP, x20 an L-LSP for EF
# and x30 one for AF1, which p1 meters.
lab_lsps()
{
	local contexts=([10]=e-lsp [20]='l-lsp ef' [30]='l-lsp af1')
	local meters=([30]='meter contract')
	local head="lsp add 1000 local model $1"
	local p1=('meter set contract cir 32kbit cbs 30kb ebs 1mb yellow demote') p2=() pe2=()
	local lsp n

	for n in "${!contexts[@]}"; do
		lsp="${contexts[n]} model $1"
		head+=" nexthop via 198.18.1.2 dev east as 1$n ${contexts[n]}"
		p1+=("lsp add 1$n $lsp ${meters[n]-} nexthop via 198.18.2.2 dev east as 2$n")
		if [[ ${2-} == php ]]; then
			p2+=("lsp add 2$n $lsp nexthop via 198.18.3.2 dev east")
		else
			p2+=("lsp add 2$n $lsp nexthop via 198.18.3.2 dev east as 3$n")
			pe2+=("lsp add 3$n $lsp pop")
		fi
	done
	lab_enable pe1 "$head"
	lab_enable p1 "${p1[@]}"
	lab_enable p2 "${p2[@]}"
	lab_enable pe2 "${pe2[@]}"
	lab_steer 1000 mplsds0
}

# Start mplsdsd, with nothing to do, on each router that has none. lab_enable's flush clears it too.
lab_daemons_start()
{
	local router

	require mplsdsd
	module_load
	: >"$TMP/empty.conf"
	for router in "${LAB_ROUTERS[@]}"; do
		mplsds -n "$NS$router" neighbor show &>/dev/null && continue
		spawn "$router" mplsdsd -f "$TMP/empty.conf" 2>"$TMP/$router.log"
		poll grep -qs ^ready "$TMP/$router.log" || bail "mplsdsd: $(<"$TMP/$router.log")"
	done
}

# lab_tunnel NAME WORD...: add it on pe1, show the command in the heading, and wait until it is up.
lab_tunnel()
{
	local show=(mplsds -n "${NS}pe1" tunnel show "$1")

	lab_heading+=$'\n'"  mplsds tunnel add $*"
	ns_mplsds pe1 tunnel add "$@"
	poll prints ' state up' "${show[@]}" || bail "$("${show[@]}")"
}

# Scenarios, in the demo's order. The function scenario_NAME configures the routers, whichever
# scenario came before, and sets lab_heading.

readonly LAB_SCENARIOS=(plain kernel pipe short-pipe uniform rsvp)

scenario_plain()
{
	local router

	lab_heading="Plain Linux sends every class with EXP 0, so the core cannot tell them apart."
	[[ ! -d /sys/module/mplsds ]] || for router in "${LAB_ROUTERS[@]}"; do
		ns_mplsds "$router" flush
	done
	lab_steer 100 east
}

scenario_kernel()
{
	local router

	lab_heading="With mplsds loaded, the same routes carry the class in EXP (an E-LSP)."
	for router in "${LAB_ROUTERS[@]}"; do
		lab_enable "$router"
	done
	lab_steer 100 east
}

scenario_pipe()
{
	lab_heading="Now EF and AF1 have an L-LSP each, and p1 demotes excess AF11 to AF12 (EXP 2)."
	lab_heading+=$'\n'"Pipe: the DSCP is kept, and pe2 queues by the label."
	lab_lsps pipe
}

scenario_short-pipe()
{
	lab_heading="Short Pipe: the DSCP is kept, and pe2 queues by it. So p2 can pop the label."
	lab_lsps short-pipe php
}

scenario_uniform()
{
	lab_heading="Uniform: p2 pops the label, and the demotion reaches the DSCP."
	lab_lsps uniform php
}

scenario_rsvp()
{
	local map='0:df 3:af11 7:af41' lines n

	lab_heading="RSVP-TE signals from two lines on pe1, which alone has a map $map."
	lab_daemons_start
	for n in "${!LAB_ROUTERS[@]}"; do
		lines=("router set id $LAB_ID.$((n + 1)) labels ${n}40-${n}99 model pipe")
		((n != 0)) || lines=("router set id $LAB_ID.1" "map set own $map")
		((n == 0)) || lines+=('rsvp set dev west')
		((n == 3)) || lines+=('rsvp set dev east')
		lab_enable "${LAB_ROUTERS[n]}" "${lines[@]}"
	done
	lab_steer 100 east
	lab_tunnel data to $LAB_ID.4 e-lsp map own route 198.18.4.0/24
	lab_tunnel voice to $LAB_ID.4 l-lsp ef route 198.18.4.0/24
}

# lab_say ROUTER WORD...: show the command, and run it.
lab_say()
{
	printf '  %-4s mplsds %s\n' "$1#" "${*:2}"
	ns_mplsds "$@"
}

# lab_await NAME PATTERN: wait until that is in "tunnel show" on pe1, and print it.
lab_await()
{
	local show=(mplsds -n "${NS}pe1" tunnel show "$1")

	poll prints "$2" "${show[@]}" || bail "$("${show[@]}")"
	echo "       $1: ${BASH_REMATCH[0]}"
}

# The last scene, which follows scenario_rsvp and sends no traffic.
lab_admission()
{
	local voice=(l-lsp ef class-type 1 bandwidth 2mbit)

	echo "Admission by class: p1 gives voice, Class-Type 1, 3 Mbit/s of a link of 10."
	lab_say p1 te set dev east bandwidth 10mbit bc 1:3mbit
	lab_say pe1 tunnel set voice "${voice[@]:2}"
	must poll prints 'granted 2Mbit' mplsds -n "${NS}pe1" tunnel show voice
	lab_say pe1 tunnel add voice2 to $LAB_ID.4 "${voice[@]}"
	lab_await voice2 'state down reason "[^"]* full[^"]*"'
	lab_say p1 te show | sed -n '1p; /link res\|class-type 1 res/s/^\t/       /p'
	lab_say p1 te set dev east bc 1:4mbit
	lab_await voice2 'state up'
}
