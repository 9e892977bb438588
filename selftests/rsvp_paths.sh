#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Explicit routes, make-before-break, and tunnels that stand in for each other. The routes to r4 and
# beyond lead by r2.
#
#	h ----- r1 --1-- r2 --2-- r3
#	        |                 |
#	        +----4-- r4 --3---+
#	                 |
#	                 h

. "$(dirname "$0")/lib_rsvp.sh"

# To r4, the long way and the short.
readonly LONG=198.18.1.2,198.18.2.2,198.18.3.2 SHORT=198.18.4.1

# long TUNNEL EXP, short TUNNEL EXP: the WANTs of a packet that goes that way.
long() { echo "r2/eth0 mpls=${LABEL[$1.1]}:$2 > r4/eth1 none > h/out"; }
short() { echo "r4/eth1 mpls=${LABEL[$1.1]}:$2 > r2/eth0 none > h/out"; }

packets_out()
{
	[[ $(ns_exec h cat /proc/net/dev) =~ out:\ *[0-9]+\ +([0-9]+) ]] &&
		echo "${BASH_REMATCH[1]}"
}

has_passed() { (($(packets_out) > $1)); }

# change_under_stream NAME WORD...: change the tunnel t, which goes by r2. A stream runs from before
# that until the old LSP is gone. If it ends too soon, as on a busy machine, a longer one is tried.
change_under_stream()
{
	local count old before pid covered=0

	for ((count = 2500; !covered && count <= 40000; count *= 4)); do
		if ((count > 2500)); then
			ns_mplsds r1 <<<"tunnel del t"$'\n'"tunnel add $TUNNEL"
			tunnel_wait t
		fi
		old=${LABEL[t.1]} before=$(packets_out)
		echo "s | h/in dscp=ef count=$count rate=500 > h/out" >"$TMP/case"
		spawn h sh -c "exec pkt -p $NS <$TMP/case" >"$TMP/stream"
		pid=$!
		must poll has_passed $((before + 10))
		ns_mplsds r1 tunnel set t "${@:2}"
		poll lsp_is_gone r2 "$old" || break
		has_passed $((before + count - 10)) || covered=1
		reap "$pid"
	done
	check_equal "$1: the old LSP is torn down under the stream" $covered 1
	check_equal "$1: no packet is lost" "$(<"$TMP/stream")" "ok s"
	tunnel_wait t
}

module_load
routers_ring 4
capture_start r1 any paths
rsvp_start 4
ns_mplsds r4 router set null none

readonly TUNNEL="t to $ID.4 path $LONG bandwidth 1mbit route 198.19.0.0/24"
ns_mplsds r1 <<-EOF
	tunnel add strict to $ID.4 path $SHORT route 198.19.1.0/24
	tunnel add loose to $ID.3 path $SHORT,$ID.3/loose route 198.19.2.0/24
	tunnel add far to $ID.4 path $ID.3/loose route 198.19.3.0/24
	tunnel add astray to $ID.4 path 198.18.1.2,198.18.3.2
	tunnel add $TUNNEL
EOF
for name in strict loose far t; do
	tunnel_wait $name
done
cases <<-EOF
	a strict hop overrides the routes | h/in net=1 dscp=ef > $(short strict 5)
	a loose hop is reached as routed | h/in net=3 dscp=ef > $(long far 5)
	also after a strict one | h/in net=2 dscp=ef > $(short loose 5) > r3/eth1
EOF
check_down "a strict hop that is no neighbour is refused" astray \
	"a strict hop is not [a-zA-Z ]* at ($ID.2|198.18.1.2)"
printf 'tunnel del %s\n' strict loose far astray | ns_mplsds r1

# Without this, packets that missed the tunnel would still arrive.
ns_ip r1 route add blackhole 198.19.0.0/24
change_under_stream "more bandwidth" bandwidth 2mbit
cases <<<"and the new LSP has the traffic | h/in dscp=ef > $(long t 5)"
change_under_stream "another path" path $SHORT
cases <<<"and the traffic goes that way | h/in dscp=ef > $(short t 5)"

ns_mplsds r1 tunnel set t path 198.18.1.2,198.18.3.2
eventually "a change that fails is shown" ' state up.*last-error "a strict hop' ask r1 tunnel show t
cases <<<"and leaves the traffic on the old LSP | h/in dscp=ef > $(short t 5)"
ns_ip r1 route del blackhole 198.19.0.0/24

ns_mplsds r1 <<-EOF
	tunnel del t
	tunnel add $TUNNEL
	tunnel add voice to $ID.4 l-lsp ef path $SHORT route 198.19.0.0/24
	tunnel add video to $ID.4 for af4 path $SHORT route 198.19.0.0/24
EOF
for name in t voice video; do
	tunnel_wait $name
done
cases <<-EOF
	of tunnels that share a route, EF takes its L-LSP | h/in dscp=ef > $(short voice 0)
	AF4 the tunnel that is for it | h/in dscp=af41 > $(short video 4)
	and the rest the E-LSP | h/in dscp=af11 > $(long t 1)
	| h/in dscp=df > $(long t 0)
EOF

ns_ip r4 link set eth1 down
check_down "the head end loses a link" voice "[^\"]* at $ID.1"
cases <<-EOF
	and the classes move to the E-LSP | h/in dscp=ef > r2/eth0 mpls=${LABEL[t.1]}:5 > h/out
	| h/in dscp=af41 > r2/eth0 mpls=${LABEL[t.1]}:4 > h/out
EOF

ns_mplsds r3 rsvp del dev eth1
check_down "the last tunnel fails too" t '[^"]* at [0-9.]+'
cases <<<"and traffic goes unlabelled | h/in dscp=ef > r2/eth0 > h/out"

print_link_end eth1 4 | ns_ip r4
ns_mplsds r3 rsvp set dev eth1
tunnel_wait voice
tunnel_wait t
cases <<-EOF
	each class returns to its tunnel | h/in dscp=ef > $(short voice 0)
	| h/in dscp=af11 > $(long t 1)
EOF

finish
