#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The cost of a packet that crosses an ATM or Frame Relay link, beside the kernel's MPLS in UDP.
#
#	pktgen --> rx0 [ swap ] near ==lo== far [ swap ] tx0
#
# guest: --icount

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

readonly SIZES=(64 1400)
declare -A cost

link_module_load()
{
	modprobe -a udp_tunnel ip6_udp_tunnel
	if [[ ${MPLSDS_KO-} ]]; then
		insmod "${MPLSDS_KO%.ko}_link.ko"
	else
		modprobe mplsds_link
	fi
	trap 'rm -rf "$TMP"; rmmod mplsds_link; module_unload' EXIT
}

# measure CASE: and then delete near and far.
measure()
{
	local size

	tc qdisc replace dev near root pfifo_fast
	mplsds -b - <<-EOF
		dev set near core
		dev set far core
		lsp replace 100 l-lsp ef nexthop dev near as 101
		lsp add 101 from far l-lsp ef nexthop via $VIA as 200 e-lsp
	EOF
	for size in "${SIZES[@]}"; do
		send_labelled 100
		pktgen rx0 "pkt_size $size"
		cost[$1,$size]=$(packet_cost 5)
	done
	ip -batch - <<<$'link del near\nlink del far'
}

# measure_link CASE WORD...
measure_link()
{
	mplsds link add near local 127.0.0.1:5001 remote 127.0.0.2:5002 "${@:2}"
	mplsds link add far local 127.0.0.2:5002 remote 127.0.0.1:5001 "${@:2}"
	measure "$1"
}

measure_kernel()
{
	local tunnel='up type ipip mode mplsip encap fou encap-csum encap-sport 5000 encap-dport 6635'

	modprobe -a ipip fou
	ip -batch - <<-EOF
		fou add port 6635 ipproto 137
		link add near $tunnel local 127.0.0.1 remote 127.0.0.2
		link add far $tunnel local 127.0.0.2 remote 127.0.0.1
	EOF
	measure udp
}

[[ ! -d /sys/module/mplsds_link ]] || die "mplsds_link is loaded already"
router_setup
module_load
link_module_load
router_enable
calibrate

measure_kernel
measure_link fr_pvc type fr pvc 100
measure_link fr type fr
measure_link atm_pvc type atm pvc 100
measure_link atm type atm

echo "Linux $(uname -r). The generator's $((generator_time / 1000)) $UNIT a packet are left out."
for size in "${SIZES[@]}"; do
	peer=${cost[udp,$size]}
	heading "two swaps and a link, $size bytes" $UNIT
	row "the kernel's MPLS in UDP" "$peer" "$peer"
	row 'Frame Relay, a PVC' "${cost[fr_pvc,$size]}" "$peer"
	row 'Frame Relay, label controlled' "${cost[fr,$size]}" "$peer"
	row 'ATM, a PVC' "${cost[atm_pvc,$size]}" "$peer"
	row 'ATM, label controlled' "${cost[atm,$size]}" "$peer"
done
