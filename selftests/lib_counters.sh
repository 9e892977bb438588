# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The module's counters, for lib.sh.

declare -A lib_counted=()

# json_get JSON KEY [TEXT...]: print KEY from the first flat object that contains each TEXT.
# Unlike jq, which takes a second to start in the guest.
json_get()
{
	local json=${1//[[:space:]]/}
	local object text

	while [[ $json =~ \{([^{}]*)\}(.*) ]]; do
		object=${BASH_REMATCH[1]} json=${BASH_REMATCH[2]}
		for text in "${@:3}"; do
			[[ $object == *"$text"* ]] || continue 2
		done
		[[ $object =~ \"$2\":\"?([^,\"]*) ]] || continue
		echo "${BASH_REMATCH[1]}"
		return
	done
	return 1
}

# counter NETNS NAME: print a named counter, such as ttl_expired.
counter()
{
	json_get "$(mplsds -n "$NS$1" -j stats show)" packets "\"counter\":\"$2\""
}

# counters NETNS: print "NAME=VALUE ..." for the named counters that are not zero.
counters()
{
	local pattern='"counter":"([a-z_]+)"[^{}]*"packets":([1-9][0-9]*)(.*)'
	local json found=()

	json=$(mplsds -n "$NS$1" -j stats show) || json='"counter":"unreadable","packets":1'
	while [[ ${json//[[:space:]]/} =~ $pattern ]]; do
		found+=("${BASH_REMATCH[1]}=${BASH_REMATCH[2]}")
		json=${BASH_REMATCH[3]}
	done
	echo "${found[*]}"
}

# check_counters NAME NETNS [COUNTER=RISE...]: since the last such check, these counters have risen
# by so much, and no other has. Give them in the order of "stats show". The icmp_ counters are
# looked at only if one is given.
check_counters()
{
	local pair rise rises=()

	for pair in $(counters "$2"); do
		rise=$((${pair#*=} - ${lib_counted[$2/${pair%=*}]:-0}))
		lib_counted[$2/${pair%=*}]=${pair#*=}
		[[ $pair != icmp_* || ${*:3} == *icmp_* ]] || continue
		((rise == 0)) || rises+=("${pair%=*}=$rise")
	done
	check_equal "$1" "${rises[*]}" "${*:3}"
}

# lsp_counters NETNS LABEL: print "PACKETS BYTES DROPS".
lsp_counters()
{
	local json key found=()

	json=$(mplsds -n "$NS$1" -j -s lsp show "$2")
	for key in packets bytes drops; do
		[[ $json =~ \"$key\":\ *([0-9]+) ]] && found+=("${BASH_REMATCH[1]}")
	done
	echo "${found[*]}"
}
