#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The control socket: who may do what, and clients that are slow, many or wrong.
#
# The daemon runs in r, which has no links. None runs in h.

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=lib_daemon.sh
. "$HERE/lib_daemon.sh"

require jq mplsdsd perl setpriv unshare

readonly NOBODY=(setpriv --reuid 65534 --regid 65534 --clear-groups) TUNNELS=3000

as_nobody() { ns_exec r "${NOBODY[@]}" "$@"; }

test_commands()
{
	outcome "without a daemon the command says so" 2 '' '*mplsdsd is not running*mplsdsd -f*' \
		ask h tunnel show
	outcome "but still finds mistakes" 1 '' '*"bandwith"; expected *' \
		ask h tunnel add t bandwith 1
	outcome "and gives help" 0 '*tunnel replace*path*HOP *router set*rsvp set*session show*' '' \
		ask h -b - <<<$'tunnel help\nrouter help\nrsvp help\nsession help'
	outcome "a second daemon is refused" 2 '' '*another mplsdsd*' \
		ns_exec r mplsdsd -f "$TMP/r.conf"

	outcome "set changes only what it names" 0 "*
router set id $ID.1 labels 16-99 model pipe psc df,ef null none hold 9
rsvp set dev eth9 refresh 5 hello off override no-reduction
tunnel add t to $ID.2 l-lsp ef model uniform bandwidth 2Mbit priority 3 2 \
path 198.18.1.2,$ID.2/loose route 2001:db8:19::/48 service guaranteed fallback
tunnel add u to $ID.4 e-lsp map gold model short-pipe" '' ask r -b - <<-EOF
		router set labels 16-99 psc ef,df
		router set model pipe null none hold 9
		rsvp set dev eth9 refresh 5 no-reduction
		rsvp set hello off override dev eth9
		rsvp set dev eth8
		rsvp del dev eth8
		map set gold 0:df 5:ef
		tunnel add t to $ID.2 signal rsvp map gold route 198.19.0.0/24 fallback priority 3 2 \
			path 198.18.1.2,$ID.2/loose service guaranteed model uniform
		tunnel set t l-lsp ef bandwidth 2mbit route 2001:db8:19::/48
		tunnel add u to $ID.3 for ef
		tunnel replace u to $ID.4 map gold
		save
	EOF
	cp "$TMP/out" "$TMP/before"
	outcome "refusals are in words" 2 '' "*:1:*exists already*:2:*no tunnel*:3:*not configured\
*:4:*is this router*:5:*for ef*:6:*no map*:7:*signals the map*:8:*signals the map*:9:*goes to*" \
		ask r -force -b - <<-EOF
		tunnel add t to $ID.3
		tunnel set v bandwidth 0
		tunnel del v
		tunnel set t to $ID.1
		tunnel set t for af1
		tunnel set t map lead
		map del gold
		map set gold 0:df 1:df/ce
		router set id $ID.2
	EOF
	check_equal "and change nothing" "$(ask r save)" "$(<"$TMP/before")"

	ask r -j -p -s -b - <<<$'tunnel show t\nrouter\nrsvp\nsession\nneighbor' >"$TMP/json"
	check "every show is a JSON array" jq -es '(map(type) | unique) == ["array"] and
		(.[0][0] | .name == "t" and .state == "down" and (.reason | length) > 0 and
			.bandwidth == 250000 and .path[1].loose) and
		.[1][0].label_max == 99 and .[2][0].dev == "eth9" and .[3] == []' "$TMP/json"
}

test_privilege()
{
	local denied='*needs root, or CAP_NET_ADMIN'

	outcome "anyone may show" 0 't to *tunnel add u *' '' as_nobody mplsds -b - <<<$'tunnel\nsave'
	outcome "but not change" 2 '' "*:1:$denied*:2:$denied*:3:$denied*:4:$denied" \
		as_nobody mplsds -force -b - <<<$'tunnel del t\nrouter set hold 1\nreload\nflush'
	outcome "nor root without the capability" 2 '' "$denied" \
		ns_exec r setpriv --bounding-set -net_admin mplsds tunnel del t
	outcome "nor root of another user namespace" 2 '' "$denied" \
		as_nobody unshare --map-root-user mplsds tunnel del t
	outcome "the capability is enough" 0 '' '' \
		as_nobody --inh-caps +net_admin --ambient-caps +net_admin mplsds tunnel del u
	outcome "an ordinary user cannot run the daemon" 2 '' '*needs root*' \
		as_nobody mplsdsd -f /dev/null
	outcome "nor touch its socket or its lock" 0 '' '' \
		as_nobody find "${socket%/*}" -name "${socket##*/}.lock" -readable -o -type d -writable
}

# print_client PERL: print a program in which dial() gives a new connection.
# shellcheck disable=SC2016
print_client()
{
	echo 'use Socket; $| = 1; $SIG{PIPE} = "IGNORE";
	      sub dial { socket(my $s, AF_UNIX, SOCK_SEQPACKET, 0) or die;
			 connect($s, pack_sockaddr_un($ARGV[0])) or die; $s }' "$1"
}

test_clients()
{
	local lines pid i

	for ((i = 0; i < TUNNELS; i++)); do
		echo "tunnel add n$i to $ID.2"
	done | ns_mplsds r

	# shellcheck disable=SC2016
	outcome "a malformed request is refused" 0 \
		'*another release*malformed*malformed*malformed*is missing*' '' \
		as_nobody perl -e "$(print_client 'for ("\x09", "\x01", "\x01\0\0\0/\0save",
			"\x01" . "\0" x 99999, "\x01\0\0\0\0") {
			$s = dial(); send($s, $_, 0); recv($s, $r, 999, 0); print substr($r, 1), "\n" }')" \
		"$socket"

	# shellcheck disable=SC2016
	spawn r "${NOBODY[@]}" perl -e "$(print_client 'for (1..200) { push @all, dial();
		send($all[-1], "\x01\x01\x01\0/\0tunnel\0", 0) if $_ % 50 == 0 }
		print "held\n"; sleep 900')" "$socket" >"$TMP/held"
	pid=$!
	must poll test -s "$TMP/held"
	ask r tunnel show | grep '^n' | mapfile -t lines
	check_equal "clients that never read or write stall nothing" "${#lines[@]}" $TUNNELS
	lines=(/proc/"${DAEMON_PID[r]}"/fd/*)
	check "and their number is limited" test ${#lines[@]} -lt 100
	stop "$pid"

	# The daemon is stopped, so that the last reference to the socket is the one sent to it.
	kill -STOP "${DAEMON_PID[r]}"
	must ns_exec r linger "$socket"
	kill -CONT "${DAEMON_PID[r]}"
	check "nor do descriptors that linger" prints "$ID.1" timeout 60 mplsds -n "$NS"r router show

	# The reader stops while the daemon is in the middle of the list.
	ask r -j -p tunnel show | {
		read -r _
		for ((i = 0; i < TUNNELS; i++)); do
			echo "tunnel del n$i"
		done | ns_mplsds r
		ns_mplsds r tunnel add last to $ID.2
		echo '['
		cat
	} >"$TMP/json"
	check "a long answer is made as it is read" \
		jq -e "length < $TUNNELS and .[-1].name == \"last\"" "$TMP/json"
}

module_load
ns_add r h
ns_ip r <<<"link set lo up"$'\n'"address add $ID.1/32 dev lo"
daemon_start r <<<"router set id $ID.1"
socket=/run/mplsds/net-$(stat -Lc %i "/run/netns/$NS"r).sock

test_commands
test_privilege
test_clients
finish
