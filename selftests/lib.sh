# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the test scripts share. A script draws its topology, and then reads like this:
#
#	. "$(dirname "$0")/lib.sh"
#
#	module_load
#	router_setup 2
#	ns_mplsds r <<-EOF
#		map set default $MAP
#		dev set eth0 core
#		lsp add 100 nexthop via 198.18.1.2 dev eth1 as 200
#	EOF
#
#	cases <<-EOF
#		a swap keeps EXP | h/eth0 mpls=100:5 ip=both > h/eth1 mpls=200:5:63
#		TTL 1 goes no further | h/eth0 mpls=100:5:1 > h/eth1 none
#	EOF
#	check_equal "and is counted" "$(counter r ttl_expired)" 1
#	finish
#
# tools/pkt/main.c describes the lines that "cases" reads. A function may print them instead:
# "print_them | cases" keeps count of the results too.
#
# This file includes lib_topology.sh, which builds routers and links, and lib_counters.sh.
#
# Namespaces go by short names, such as r. The real name is "$NS"r. When the script ends, however
# it does, it loses its namespaces, the processes that it spawned, the directory $TMP, and the
# module if the script loaded it. A set-up function that fails ends the script.
#
# Starting a process takes 80 ms in an emulated guest, so prefer one batch to many commands.

set -u
shopt -s lastpipe
export LC_ALL=C

readonly KSFT_FAIL=1 KSFT_SKIP=4

# The directory of the scripts. The programs from tools/, and the command if it was built beside
# them, are on PATH.
HERE=${BASH_SOURCE[0]%/*}
[[ $HERE == /* ]] || HERE=$PWD/$HERE
PATH=$HERE/bin:$HERE/../helper:$PATH

NS=mplsds-$$-$RANDOM-

# A mapping for tests that need no particular one, the same backwards, and each EXP's PHB in $MAP.
# shellcheck disable=SC2034
readonly MAP='0:df 1:af11 2:af12 3:af13 4:af41 5:ef 6:cs6 7:af21' \
	 REVERSED='7:df 6:af11 5:af12 4:af13 3:af41 2:ef 1:cs6 0:af21' \
	 MAP_PHBS=(df af11 af12 af13 af41 ef cs6 af21)

lib_results=0 lib_failures=0 lib_module_ours=0 lib_namespaces=() lib_exit_commands=()
declare -A lib_pids=()

# Results

pass()
{
	echo "ok $((++lib_results)) $1"
}

# fail NAME [REASON...]
fail()
{
	local text

	if (($# > 1)); then
		printf -v text '%s\n' "${@:2}"
		text=${text%$'\n'}
		echo "# ${text//$'\n'/$'\n'# }"
	fi
	echo "not ok $((++lib_results)) $1"
	lib_failures=$((lib_failures + 1))
}

# skip NAME REASON
skip()
{
	pass "$1 # SKIP $2"
}

# check NAME COMMAND...: pass if COMMAND succeeds; otherwise show what it printed.
check()
{
	if "${@:2}" >"$TMP/check.out" 2>&1; then
		pass "$1"
	else
		fail "$1" "failed: ${*:2}" "$(<"$TMP/check.out")"
	fi
}

# check_equal NAME GOT WANTED
check_equal()
{
	if [[ $2 == "$3" ]]; then
		pass "$1"
	else
		fail "$1" " got: $2" "want: $3"
	fi
}

# outcome NAME STATUS STDOUT STDERR COMMAND...: the two outputs must match these globs.
outcome()
{
	local status=0 out err

	"${@:5}" >"$TMP/out" 2>"$TMP/err" || status=$?
	out=$(<"$TMP/out") err=$(<"$TMP/err")
	# shellcheck disable=SC2053
	if [[ $status == "$2" && $out == $3 && $err == $4 ]]; then
		pass "$1"
	else
		fail "$1" "status $status, wanted $2" "stdout: $out" "wanted: $3" \
			"stderr: $err" "wanted: $4"
	fi
}

# cases [-w PCAP] <TABLE: send packets and judge what arrives, one result for each name.
# shellcheck disable=SC2120
cases()
{
	local line status=0

	pkt -p "$NS" "$@" >"$TMP/cases.out" || status=$?
	while IFS= read -r line; do
		case $line in
		'ok '*)		pass "${line#ok }" ;;
		'not ok '*)	fail "${line#not ok }" ;;
		*)		echo "$line" ;;
		esac
	done <"$TMP/cases.out"
	((status == 0)) || bail "pkt could not run its table"
}

# each_class NAME CASE: print a line for "cases" for every class of $MAP, with its PHB in place of
# @P, its EXP in place of @E, and its EXP in $REVERSED in place of @R.
each_class()
{
	local exp line

	for exp in "${!MAP_PHBS[@]}"; do
		line=${2//@E/$exp} line=${line//@R/$((7 - exp))}
		echo "$1 | ${line//@P/${MAP_PHBS[exp]}}"
	done
}

# Every script ends with this. One that stops early prints no plan, and so fails.
finish()
{
	echo "1..$lib_results"
	exit $((lib_failures || !lib_results ? KSFT_FAIL : 0))
}

bail()
{
	echo "Bail out! $*"
	exit $KSFT_FAIL
}

skip_all()
{
	echo "1..0 # SKIP $*"
	exit $KSFT_SKIP
}

# must COMMAND...: a step of the set-up.
must()
{
	"$@" || bail "failed: $*"
}

# Requirements. State them before the first result.

# require PROGRAM...
require()
{
	local program

	for program; do
		command -v "$program" >/dev/null || skip_all "$program is not installed"
	done
}

require_root()
{
	((EUID == 0)) || skip_all "needs root"
}

# require_modules MODULE...: load modules of the kernel's own.
require_modules()
{
	require_root
	modprobe -qa "$@" || skip_all "the kernel lacks one of: $*"
}

# Load $MPLSDS_KO, or else the installed module, unless it is loaded.
module_load()
{
	require_root
	require mplsds
	[[ ! -d /sys/module/mplsds ]] || return 0
	if [[ ${MPLSDS_KO-} ]]; then
		must insmod "$MPLSDS_KO"
	else
		modprobe -q mplsds || skip_all "mplsds is not installed, and MPLSDS_KO is not set"
	fi
	lib_module_ours=1
}

# For a script that unloads the module, which it may do only if nobody else is using it.
require_module_unloaded()
{
	[[ ! -d /sys/module/mplsds ]] || skip_all "mplsds is already loaded"
}

module_unload()
{
	((lib_module_ours)) || bail "this script did not load mplsds"
	must rmmod mplsds
	lib_module_ours=0
}

# Processes

# spawn NETNS COMMAND...: start COMMAND in the background. Its pid is $!.
spawn()
{
	nsenter --net="/run/netns/$NS$1" "${@:2}" &
	lib_pids[$!]=1
}

# reap PID: wait for a spawned process, and return its status.
reap()
{
	unset "lib_pids[$1]"
	wait "$1"
}

# stop PID: end a spawned process.
stop()
{
	kill "$1" 2>/dev/null
	reap "$1" 2>/dev/null || true
}

# poll COMMAND...: repeat it until it succeeds. Fail after $POLL_SECONDS, 60 by default.
poll()
{
	local deadline=$((SECONDS + ${POLL_SECONDS:-60}))

	until "$@"; do
		((SECONDS < deadline)) || return 1
		sleep 0.1
	done
}

# prints PATTERN COMMAND...: whether its output matches an extended regular expression.
prints()
{
	[[ $("${@:2}" 2>&1) =~ $1 ]]
}

# at_exit COMMAND...: undo something else when the script ends.
at_exit()
{
	lib_exit_commands=("${*@Q}" "${lib_exit_commands[@]}")
}

# Namespaces

# ns_add NETNS...
ns_add()
{
	require_root
	require ip nsenter pkt
	lib_namespaces+=("$@")
	printf 'netns add %s\n' "${@/#/$NS}" | must ip -batch -
}

# ns_exec NETNS COMMAND...
ns_exec()
{
	nsenter --net="/run/netns/$NS$1" "${@:2}"
}

# lib_configure PROGRAM NETNS [OPTION...] [WORD...]
lib_configure()
{
	local batch=()

	[[ $# -gt 2 && ${!#} != -* ]] || batch=(-b -)
	must "$1" -n "$NS$2" "${@:3}" "${batch[@]}"
}

# Each takes NETNS and one command, or without a command a batch on standard input. It must work.
ns_ip() { lib_configure ip "$@"; }
ns_tc() { lib_configure tc "$@"; }
ns_mplsds() { lib_configure mplsds "$@"; }

# ns_sysctl NETNS KEY=VALUE...
ns_sysctl()
{
	must ns_exec "$1" sysctl -qw "${@:2}"
}

lib_clean_up()
{
	local command name pid

	for pid in "${!lib_pids[@]}"; do
		stop "$pid"
	done
	for command in "${lib_exit_commands[@]}"; do
		eval "$command"
	done
	for name in "${lib_namespaces[@]}"; do
		[[ ! -e /run/netns/$NS$name ]] || echo "netns del $NS$name"
	done | ip -force -batch -
	rm -rf "$TMP"
	if ((lib_module_ours)) && [[ -d /sys/module/mplsds ]]; then
		must rmmod mplsds
	fi
}

# shellcheck source=lib_counters.sh
. "$HERE/lib_counters.sh"
# shellcheck source=lib_topology.sh
. "$HERE/lib_topology.sh"

echo "TAP version 13"
TMP=$(mktemp -d) || bail "no temporary directory"
trap lib_clean_up EXIT
trap 'exit $KSFT_FAIL' INT TERM
