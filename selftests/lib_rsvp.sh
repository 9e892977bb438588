# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# What the tests of RSVP-TE share. The networks are lib_daemon.sh's, and r1 is the head end.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=lib_daemon.sh
. "$HERE/lib_daemon.sh"

require tcpdump mplsdsd

# Where to leave what host/rsvp.sh reads.
readonly OUT=${MPLSDS_OUT:-$TMP}

# By tunnel and hop, as in ${LABEL[voice.2]}: the label on its second link, or "" for none.
declare -A LABEL=()

# rsvp_start COUNT [WORD...]: start r1 and on, with those words for RSVP. rN has labels from N000.
rsvp_start()
{
	local n

	for ((n = 1; n <= $1; n++)); do
		{
			print_config "r$n" "${@:2}"
			echo "router set labels ${n}000-${n}999"
		} >"$TMP/r$n.conf"
		daemon_spawn "r$n"
	done
	for ((n = 1; n <= $1; n++)); do
		daemon_wait "r$n"
	done
}

# tunnel_wait NAME [ROUTER...]: wait until it is up, and follow its labels through those routers.
tunnel_wait()
{
	local hop=1 label router

	poll tunnel_is r1 "$1" up || bail "$(ask r1 tunnel show "$1")"
	label=$(tunnel_get r1 "$1" out_label)
	LABEL[$1.1]=$label
	for router in "${@:2}"; do
		[[ $(ask "$router" lsp show "$label") =~ \ as\ ([0-9]+)|$ ]]
		label=${BASH_REMATCH[1]} hop=$((hop + 1))
		LABEL[$1.$hop]=$label
	done
}

# eventually NAME PATTERN COMMAND...: its output comes to match the extended regular expression.
eventually()
{
	if poll prints "${@:2}"; then
		pass "$1"
	else
		fail "$1" "wanted: $2" "   got: $("${@:3}" 2>&1)"
	fi
}

# check_down NAME TUNNEL REASON: the tunnel comes to be down for a reason that matches.
check_down()
{
	eventually "$1" "\"state\":\"down\",\"reason\":\"$3\"" ask r1 -j tunnel show "$2"
}

# holds_nothing NETNS...: whether they are without sessions, LSPs and maps but the default.
holds_nothing()
{
	local name held

	for name; do
		held=$(ask "$name" -b - <<<$'session show\nlsp show\nmap show') &&
			[[ $held == *default* && $held != *$'\n'* ]] || return
	done
}

# lsp_is_gone NETNS LABEL
lsp_is_gone()
{
	! ask "$1" lsp show "$2" &>/dev/null
}

# rsvp_counter NETNS DEV KEY
rsvp_counter()
{
	[[ $(ask "$1" -j -s rsvp show dev "$2") =~ \"$3\":([0-9]+) ]] && echo "${BASH_REMATCH[1]}"
}

# capture_start NETNS DEV NAME: record RSVP in the file $CAPTURE, and as text in $TMP/NAME.
capture_start()
{
	CAPTURE=$OUT/rsvp-$3.pcap
	spawn "$1" tcpdump -i "$2" -Z root --immediate-mode -s 2000 -U -w "$CAPTURE" --print -lnt \
		'ip proto 46' >"$TMP/$3" 2>"$TMP/$3.errors"
	CAPTURE_PID=$!
	must poll grep -qs 'listening on' "$TMP/$3.errors"
}

# captured NAME PATTERN [COUNT]: whether at least so many messages, or one, match.
captured()
{
	(($(grep -cE "$2" "$TMP/$1") >= ${3:-1}))
}

# object CLASS CTYPE HEX...
object()
{
	local body

	printf -v body %s "${@:3}"
	printf '%04x%02x%02x%s' $((4 + ${#body} / 2)) "$1" "$2" "$body"
}

# path OBJECTS [START]: an IP packet with Router Alert. START replaces the version, flags, type and
# checksum, which is 0 for none. $ENDS is its source and destination, by default r1 and r3.
path()
{
	local size=$((8 + ${#1} / 2)) sum=0 ip n

	printf -v ip '46c0%04x00010000402e0000%s94040000' $((24 + size)) "${ENDS:-c612ff01c612ff03}"
	for ((n = 0; n < ${#ip}; n += 4)); do
		sum=$((sum + 16#${ip:n:4}))
	done
	printf '%s%04x%s%s4000%04x%s' "${ip:0:20}" $((0xffff - sum % 0xffff)) "${ip:24}" \
		"${2:-10010000}" $size "$1"
}

# inject HEX...: send these IP packets from r1 to r2. Words for pkt may follow each.
inject()
{
	printf 'inject | r1/eth1 raw=%s > h/lo none\n' "$@" | must pkt -p "$NS" >/dev/null
}
