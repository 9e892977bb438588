# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# What the module's benchmarks share. A script that includes this runs in a network namespace of
# its own, where pktgen feeds one dummy device and the packets leave by another:
#
#	pktgen --> rx0 [ router ] tx0 --> 198.18.1.2, a static neighbour

set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C
PATH=$(dirname "$0")/../../helper:$PATH

die()
{
	echo "${0##*/}: $*" >&2
	exit 1
}

if [[ ! ${BENCH_UNSHARED-} ]]; then
	((EUID == 0)) || die "needs root"
	[[ ! -d /sys/module/mplsds ]] || die "mplsds is loaded, so plain Linux cannot be measured"
	modprobe -a dummy pktgen mpls_router mpls_iptunnel mpls_gso
	BENCH_UNSHARED=1 exec unshare --net "$0" "$@"
fi

TMP=$(mktemp -d)
trap 'rm -rf "$TMP"; module_unload' EXIT

# The guest of "--icount" is exact at once. Real hardware needs long runs, and the best of several.
if [[ ${MPLSDS_GUEST-} ]]; then
	UNIT=instructions PACKETS=20000 ROUNDS=2
else
	UNIT=nanoseconds PACKETS=2000000 ROUNDS=7
fi

readonly MAC=02:00:00:00:00:01 VIA='198.18.1.2 dev tx0'

module_load()
{
	if [[ ${MPLSDS_KO-} ]]; then
		insmod "$MPLSDS_KO"
	else
		modprobe mplsds
	fi
}

module_unload()
{
	[[ ! -d /sys/module/mplsds ]] || rmmod mplsds
}

router_setup()
{
	sysctl -qw net.ipv6.conf.{all,default}.disable_ipv6=1 net.ipv4.ip_forward=1 \
		net.ipv4.conf.{all,default}.rp_filter=0 net.mpls.platform_labels=1000
	ip -batch - <<-EOF
		link set lo up
		link add rx0 up address $MAC type dummy
		link add tx0 up type dummy
		address add 198.18.0.1/24 dev rx0
		address add 198.18.1.1/24 dev tx0
		neighbour add $VIA lladdr 02:00:00:00:00:02
	EOF
	sysctl -qw net.mpls.conf.rx0.input=1
}

router_enable()
{
	mplsds -b - <<-EOF
		map set default 0:df 1:af11 2:af12 3:af21 4:af41 5:ef 6:cs6
		dev set rx0 core
		dev set tx0 core
	EOF
}

# print_lsps COUNT: swaps from labels 16 and up, for mplsds -b.
print_lsps()
{
	seq 16 $((15 + $1)) | sed "s/.*/lsp add & nexthop via $VIA as 200/"
}

# print_routes COUNT: the same in the kernel's table, for ip -M -batch.
print_routes()
{
	seq 16 $((15 + $1)) | sed "s/.*/route add & as 200 via inet $VIA/"
}

# pktgen FILE COMMAND...
pktgen()
{
	local command

	for command in "${@:2}"; do
		echo "$command" >"/proc/net/pktgen/$1" || die "pktgen does not take: $command"
	done
}

# generator DEV MODE ADDRESS [LABEL]: make 64-byte packets of EF, which is DSCP 46 and EXP 5.
generator()
{
	generator_dev=$1
	pktgen kpktgend_0 rem_device_all "add_device $1"
	pktgen "$1" "xmit_mode $2" 'flag !SHARED' 'pkt_size 64' "dst_mac $MAC" 'tos b8' \
		'src_min 198.18.0.2' 'src_max 198.18.0.2' "dst $3"
	[[ $(<"/proc/net/pktgen/$1") != *SHARED* ]] || die "pktgen needs Linux 6.7 or later"
	[[ ! ${4-} ]] || pktgen "$1" "mpls $(printf %08x $(($4 << 12 | 5 << 9 | 64)))"
}

send_labelled() { generator rx0 netif_receive 198.19.0.1 "$1"; }
send_ip() { generator rx0 netif_receive "$1"; }

packets_out()
{
	local fields

	while read -ra fields; do
		[[ ${fields[0]} != tx0: ]] || echo "${fields[10]}"
	done </proc/net/dev
}

# Print the picoseconds that a packet takes from the generator to its end. All must leave by tx0.
packet_time()
{
	local best=0 round before left time

	pktgen "$generator_dev" "count $PACKETS"
	for ((round = 0; round < ROUNDS; round++)); do
		before=$(packets_out)
		pktgen pgctrl start
		left=$(($(packets_out) - before))
		((left == PACKETS)) || die "$left of $PACKETS packets left"
		[[ $(<"/proc/net/pktgen/$generator_dev") =~ Result:\ OK:\ ([0-9]+) ]] ||
			die "pktgen gave no result"
		time=$((BASH_REMATCH[1] * 1000000 / PACKETS))
		((best && best < time)) || best=$time
	done
	echo $best
}

# Find what the generator itself takes, by sending straight into tx0.
calibrate()
{
	generator tx0 start_xmit 198.19.0.1
	generator_time=$(packet_time)
}

# check_sample EXP: what leaves must have label 200 with this EXP.
check_sample()
{
	local pid

	timeout 60 tcpdump -c 1 --immediate-mode -nti tx0 >"$TMP/sample" 2>"$TMP/errors" &
	pid=$!
	pktgen "$generator_dev" 'count 1'
	while kill -0 $pid 2>/dev/null; do
		pktgen pgctrl start
	done
	wait $pid || die "tcpdump failed: $(<"$TMP/errors")"
	[[ $(<"$TMP/sample") =~ ^MPLS\ \(label\ 200,\ (tc|exp)\ $1,\ \[S\] ]] ||
		die "wanted label 200 with EXP $1, got: $(<"$TMP/sample")"
}

# packet_cost EXP: print the router's picoseconds for a packet that is to leave with this EXP.
packet_cost()
{
	local time

	time=$(packet_time)
	check_sample "$1"
	echo $((time - generator_time))
}

# In KiB. VmallocUsed has the per-CPU allocator's own tables, but not its pages.
kernel_memory()
{
	local name value sum=0

	echo >/proc/sys/vm/stat_refresh
	while read -r name value _; do
		[[ ! $name =~ ^(SUnreclaim|Percpu|VmallocUsed|PageTables):$ ]] || ((sum += value, 1))
	done </proc/meminfo
	echo $sum
}

# heading TITLE UNIT
heading()
{
	printf '\n%-52s %12s %7s  %s\n' "$1" "$2" ratio target
}

# row NAME THOUSANDTHS PEER_THOUSANDTHS [TARGET]: the target is a ratio with two decimals.
row()
{
	local ratio=$((($2 * 1000 + $3 / 2) / $3)) verdict=

	if [[ ${4-} ]]; then
		verdict="  $4 met"
		(($2 * 100 <= $3 * 10#${4/./})) || verdict="  $4 MISSED"
	fi
	printf '  %-50s %12d %3d.%03d%s\n' "$1" $((($2 + 500) / 1000)) \
		$((ratio / 1000)) $((ratio % 1000)) "$verdict"
}
