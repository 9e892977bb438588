#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The files of docs/examples/ do what RFC 3270 appendix A describes.
#
#	 h         r1              r2              r3          h
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- eth0  out --99-- out
#	         eth0 -------------3--------------- eth1
#
# On an L-LSP, EF and DF have EXP 0 and AFnx has x (section 4.4.1.1).

# shellcheck source=lib_ldp.sh
. "$(dirname "$0")/lib_ldp.sh"

readonly EIGHT=(0:df 1:af11 2:af12 3:af13 4:af21 5:ef 6:cs6 7:af41)
readonly DATA=(0:df 1:af11 2:af12 3:af13 4:af21 5:af22 6:cs6 7:af23)
readonly BULK=(0:cs1 1:af11 2:af12 3:af13 4:af21 5:af22 6:af23 7:le)
readonly URGENT=(0:ef 1:af31 2:af32 3:af33 4:af41 5:af42 6:af43 7:cs6)
readonly AF1=(1:af11 2:af12 3:af13) AF4=(1:af41 2:af42 3:af43)

# An installed suite has them beside this script.
examples=$HERE/examples
[[ -d $examples ]] || examples=$HERE/../docs/examples

# scenario NAME: start the routers afresh on its files.
scenario()
{
	local name

	example=$1
	for name in "${!DAEMON_PID[@]}"; do
		daemon_stop "$name"
		ns_mplsds "$name" flush
	done
	for name in r3 r2 r1; do
		must ln -sf "$examples/$1/$name.conf" "$TMP"
		daemon_spawn $name
	done
	for name in r3 r2 r1; do
		daemon_wait $name
	done
	check "$1: starts without a warning" not grep warning "$TMP"/r?.log
}

# carries NAME WANTS EXP:PHB...: each of these is seen so, with its EXP in place of @E.
carries()
{
	local pair

	for pair in "${@:3}"; do
		echo "$example: $1 | h/in dscp=${pair#*:} ${2//@E/${pair%:*}} > h/out"
	done | cases
}

# by_ldp NAME CONTEXT EXP:PHB...
by_ldp()
{
	eventually uses second r2 $FAR "$2"
	eventually uses first r1 $FAR "$2"
	carries "$1" "> r2/eth0 mpls=${L[first]}:@E > r3/eth0 mpls=${L[second]}:@E" "${@:3}"
}

# by_tunnel TUNNEL { r2 | link3 } EXP:PHB...
by_tunnel()
{
	local label

	eventually tunnel_is r1 "$1" up
	label=$(tunnel_get r1 "$1" out_label)
	if [[ $2 == r2 ]]; then
		carries "tunnel $1 goes through r2" \
			"> r2/eth0 mpls=$label:@E > r3/eth0 mpls=*:@E" "${@:3}"
	else
		carries "tunnel $1 takes link 3" "> r3/eth1 mpls=$label:@E" "${@:3}"
	fi
}

[[ -d $examples ]] || bail "the examples are missing"
require_modules sch_htb sch_gred
module_load
routers_ring 3

scenario a1
by_ldp "eight classes share the E-LSP" e-lsp "${EIGHT[@]}"

scenario a2
by_ldp "EF has an L-LSP" "l-lsp ef" 0:ef
by_ldp "AF4 has another" "l-lsp af4" "${AF4[@]}"
by_ldp "eight more share the E-LSP" e-lsp "${DATA[@]}"

scenario a3
by_tunnel all link3 "${EIGHT[@]}"

scenario a4
by_tunnel voice link3 0:ef
by_tunnel data r2 "${AF1[@]}"
by_tunnel rest r2 0:df

scenario a5
by_tunnel voice link3 5:ef
by_tunnel data r2 "${AF1[@]}"
by_tunnel rest r2 0:df

scenario a6
by_tunnel voice link3 0:ef
by_tunnel video r2 "${AF4[@]}"
by_ldp "eight more share LDP's E-LSP" e-lsp "${DATA[@]}"

scenario a7
by_ldp "eight classes share one signaled map" "e-lsp ${URGENT[*]}" "${URGENT[@]}"
by_ldp "and eight another" "e-lsp ${BULK[*]}" "${BULK[@]}"
by_ldp "DF keeps the plain E-LSP" e-lsp 0:df

finish
