# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# What the daemon's benchmarks share. They go on to include the selftests' own libraries.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# The selftests' frame makes its own directory, and checks each step by itself.
rmdir "$TMP"
set +e

# The guest's clock leaps while it waits for one of the host's files. So no timer is short, and
# nothing that is measured starts a program or reads one for the first time.
POLL_SECONDS=20000

# The router's processes.
pids=()

# preload PROGRAM...: read them, and their libraries.
preload()
{
	local programs

	mapfile -t programs < <(command -v "$@")
	{ printf '%s\n' "${programs[@]}"; ldd "${programs[@]}" | grep -o '/[^ ]*\.so[^ ]*'; } |
		sort -u | xargs cat >/dev/null
}

# Processor time in nanoseconds, of every thread on the router.
cpu_time()
{
	local pid file time sum=0

	for pid in "${pids[@]}"; do
		for file in /proc/"$pid"/task/*/schedstat; do
			read -r time _ <"$file"
			((sum += time))
		done
	done
	echo $sum
}

# In KiB, of every process on the router.
memory()
{
	local pid sum=0

	for pid in "${pids[@]}"; do
		[[ $(<"/proc/$pid/status") =~ RssAnon:[[:space:]]*([0-9]+) ]] || die "$pid is gone"
		((sum += BASH_REMATCH[1]))
	done
	echo $sum
}

# Whether the router has used under 2% of the processor for half a second.
is_idle()
{
	local before

	before=$(cpu_time)
	sleep 0.5
	(($(cpu_time) - before < 10000000))
}
