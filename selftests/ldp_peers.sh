#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A neighbour that breaks the rules gets no further than they allow, and harms no other session.
#
#	 h       mplsdsd         mplsdsd         ldp_peer
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- eth0
#	            r1              r2              r3

# shellcheck source=lib_ldp.sh
. "$(dirname "$0")/lib_ldp.sh"

# Session Rejected/No Hello, with the E bit (RFC 5036 section 3.9).
readonly NO_HELLO=0x80000010
readonly FLOOD_BYTES=$((16 << 20))

# stats_are KEY=VALUE...: r2's.
stats_are()
{
	local json pair

	json=$(ask r2 -j ldp stats)
	for pair; do
		[[ $(json_get "$json" "${pair%=*}") == "${pair#*=}" ]] || return 1
	done
}

# In KiB.
memory()
{
	[[ $(<"/proc/${DAEMON_PID[r2]}/status") =~ VmData:[[:space:]]*([0-9]+) ]] &&
		echo "${BASH_REMATCH[1]}"
}

require nstat
module_load
routers_line 3
for name in r2 r3; do
	ns_sysctl $name net.ipv4.tcp_{r,w}mem="4096 65536 65536"
done
ldp_start r1 r2 </dev/null
eventually neighbor_is r2 1 state=up

peer_start 3
peer connect open
check_equal "a connection with no adjacency is refused in the end" "$REPLY" "closed $NO_HELLO"
check "and leaves nothing but a count" stats_are peers=1 sessions=1 no_hello=1

must peer hello
eventually neighbor_is r2 3
check "GTSM: a connection from two hops away is refused" not peer "ttl 254" connect open
check "and counted" stats_are sessions=1 bad_ttl=1
check "and neighbor show says why" neighbor_is r2 3 state=down 'reason=[^"]*GTSM.'
ns_mplsds r2 ldp set dev eth1 no-gtsm
check "no-gtsm lets it in" peer connect open

must peer "ttl 255"
ns_mplsds r2 ldp set dev eth1 gtsm
must peer "ttl 254" "map 1 198.19.0.1"
eventually prints 'MinTTLDrop +[1-9]' ns_exec r2 nstat -asz TcpExtTCPMinTTLDrop
check "GTSM: such a segment of an open session is not read" neighbor_is r2 3 state=up bindings=0
must peer "ttl 255"
check "until it comes again with TTL 255" poll neighbor_is r2 3 state=up bindings=1

# Each Withdraw is owed a Release.
before=$(memory)
must peer "flood $FLOOD_BYTES"
withdraws=$REPLY
echo "# $withdraws Withdraws were taken, and memory grew by $(($(memory) - before)) KiB"
check "a peer that never reads is no longer read" test $((withdraws * 20)) -lt $((FLOOD_BYTES / 4))
check "and costs little memory" test $(($(memory) - before)) -lt 4096

ns_ip r2 route add 198.19.0.1 via 198.18.2.2
ns_ip r1 route add 198.19.0.1 via 198.18.1.2
eventually uses host r1 198.19.0.1/32 e-lsp
cases <<-EOF
	meanwhile the other session builds an LSP | h/in dscp=ef \
		> r2/eth0 mpls=${L[host]}:5 > r3/eth0 mpls=16:5
EOF
check "when it reads at last, every Release is there" peer "await $withdraws 0x403"
check "and no session has fallen" stats_are sessions=2 sessions_closed=0

finish
