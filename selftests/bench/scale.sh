#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Many LSPs: installing, dumping and flushing them beside the kernel's own table, and the cost of a
# packet among $LSPS of them, a million by default, against that among ten.
#
# guest: --icount

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

readonly SIZES=(5000 20000 50000) MANY=${LSPS:-1000000}
declare -A took

# timed KEY COUNT COMMAND...: note its CPU time, in picoseconds for each of COUNT objects. Elapsed
# time will not do, because the guest's clock leaps ahead whenever it is idle.
timed()
{
	local TIMEFORMAT='%3U %3S' user system

	{ time "${@:3}" >"$TMP/output" 2>&3; } 3>&2 2>"$TMP/time"
	read -r user system <"$TMP/time"
	took[$1,$2]=$(((10#${user/./} + 10#${system/./}) * 1000000000 / $2))
}

# check_lines COUNT: of what the last timed command printed.
check_lines()
{
	local lines

	lines=$(wc -l <"$TMP/output")
	((lines == $1)) || die "$lines lines were dumped, not $1"
}

# measure_kernel COUNT
measure_kernel()
{
	print_routes "$1" >"$TMP/batch"
	sysctl -qw net.mpls.platform_labels=$(($1 + 16))
	timed ip_install "$1" ip -M -batch "$TMP/batch"
	timed ip_dump "$1" ip -M route show
	check_lines "$1"
	timed ip_flush "$1" ip -M route flush table main
	[[ ! $(ip -M route show) ]] || die "routes are left after a flush"
}

# install COUNT
install()
{
	router_enable
	print_lsps "$1" >"$TMP/batch"
	timed install "$1" mplsds -b "$TMP/batch"
}

# flush COUNT
flush()
{
	timed flush "$1" mplsds flush
	[[ ! $(mplsds lsp show) ]] || die "LSPs are left after a flush"
}

# measure_packet COUNT: on the last of that many LSPs.
measure_packet()
{
	install "$1"
	send_labelled $((15 + $1))
	took[packet,$1]=$(packet_cost 5)
	flush "$1"
}

# report KEY TITLE PEER [TARGET]
report()
{
	local size peer

	heading "$2" $UNIT
	for size in "${SIZES[@]}"; do
		peer=${took[ip_$1,$size]}
		row "$size: $3" "$peer" "$peer"
		row "$size: mplsds" "${took[$1,$size]}" "$peer" "${4-}"
	done
	[[ ! ${took[$1,$MANY]-} ]] || row "$MANY: mplsds" "${took[$1,$MANY]}" "$peer"
}

router_setup
calibrate
module_load

for size in "${SIZES[@]}"; do
	measure_kernel "$size"
	install "$size"
	timed dump "$size" mplsds lsp show
	check_lines "$size"
	flush "$size"
done
measure_packet 10
measure_packet "$MANY"

heading 'a packet' $UNIT
row 'among 10 LSPs' "${took[packet,10]}" "${took[packet,10]}"
row "among $MANY LSPs" "${took[packet,$MANY]}" "${took[packet,10]}" 1.05
report install 'installing, for each LSP' 'ip -M -batch' 1.00
report dump 'dumping, for each LSP' 'ip -M route show'
report flush 'flushing, for each LSP' 'ip -M route flush'
