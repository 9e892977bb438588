#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The lab of "make demo": what tcpdump sees of ping and iperf3 on each link, against RFC 3270.
#
#	h1 ----- pe1 ----- p1 ----- p2 ----- pe2 ----- h2
#
# E-LSPs map AF11, AF12, AF41 and EF to EXP 1, 2, 4 and 5. pe2 gives the last link the same 802.1p
# priorities, by the PHB that it applies. On an L-LSP, EF has EXP 0 and AF1x has x (4.4.1.1).

. "$(dirname "$0")/lib.sh"

# An installed suite has these in bin/.
PATH=$PATH:$HERE/../scripts
# shellcheck source=../scripts/lab-network.sh
. lab-network.sh
# shellcheck source=../scripts/lab-probe.sh
. lab-probe.sh

# judge SCENARIO NAME <ROWS: every packet arrives, and the rows are all the ways that they fare.
# A row is lab_follow's without the count, which for AF11 depends on the meter's timing.
judge()
{
	local program packets way got='' total=0
	local want

	want=$(tr -s ' ' | sed 's/ *| */|/g')
	"scenario_$1"
	lab_probe "$TMP/$1" || total=-1
	while IFS='|' read -r program packets way; do
		got+=$program\|$way$'\n'
		((total < 0)) || total=$((total + packets))
	done <"$TMP/$1/rows"
	check_equal "$1: all traffic arrives" "$total" $((LAB_PINGS + 2 * LAB_DATAGRAMS))
	check_equal "$1: $2" "${got%$'\n'}" "$want"
}

module_load
lab_build

judge plain "the kernel alone loses the class" <<-EOF
	ping   | EF   | 100/0 EF   | 200/0 EF   | 300/0 EF   | EF   | 0
	iperf3 | AF41 | 100/0 AF41 | 200/0 AF41 | 300/0 AF41 | AF41 | 0
	iperf3 | AF11 | 100/0 AF11 | 200/0 AF11 | 300/0 AF11 | AF11 | 0
EOF

judge kernel "its LSP becomes an E-LSP (3.2.1, 3.5.1)" <<-EOF
	ping   | EF   | 100/5 EF   | 200/5 EF   | 300/5 EF   | EF   | 5
	iperf3 | AF41 | 100/4 AF41 | 200/4 AF41 | 300/4 AF41 | AF41 | 4
	iperf3 | AF11 | 100/1 AF11 | 200/1 AF11 | 300/1 AF11 | AF11 | 1
EOF

judge pipe "the egress goes by the label, and keeps the DSCP (2.6.2)" <<-EOF
	ping   | EF   | 120/0 EF   | 220/0 EF   | 320/0 EF   | EF   | 5
	iperf3 | AF41 | 110/4 AF41 | 210/4 AF41 | 310/4 AF41 | AF41 | 4
	iperf3 | AF11 | 130/1 AF11 | 230/1 AF11 | 330/1 AF11 | AF11 | 1
	iperf3 | AF11 | 130/1 AF11 | 230/2 AF11 | 330/2 AF11 | AF11 | 2
EOF

judge short-pipe "the egress goes by the DSCP, which is kept (2.6.2.1)" <<-EOF
	ping   | EF   | 120/0 EF   | 220/0 EF   | EF   | EF   | 5
	iperf3 | AF41 | 110/4 AF41 | 210/4 AF41 | AF41 | AF41 | 4
	iperf3 | AF11 | 130/1 AF11 | 230/1 AF11 | AF11 | AF11 | 1
	iperf3 | AF11 | 130/1 AF11 | 230/2 AF11 | AF11 | AF11 | 1
EOF

judge uniform "the pop writes the label's PHB into the DSCP (2.6.3)" <<-EOF
	ping   | EF   | 120/0 EF   | 220/0 EF   | EF   | EF   | 5
	iperf3 | AF41 | 110/4 AF41 | 210/4 AF41 | AF41 | AF41 | 4
	iperf3 | AF11 | 130/1 AF11 | 230/1 AF11 | AF11 | AF11 | 1
	iperf3 | AF11 | 130/1 AF11 | 230/2 AF11 | AF12 | AF12 | 2
EOF

judge rsvp "each class takes its signaled LSP, with the signaled EXP (5.3)" <<-EOF
	ping   | EF   | 141/0 EF   | 241/0 EF   | 341/0 EF   | EF   | 5
	iperf3 | AF41 | 140/7 AF41 | 240/7 AF41 | 340/7 AF41 | AF41 | 4
	iperf3 | AF11 | 140/3 AF11 | 240/3 AF11 | 340/3 AF11 | AF11 | 1
EOF

lab_admission >"$TMP/scene"
outcome "a voice tunnel is refused while the link has room, says why, and comes up" 0 \
	'*voice2: state down reason "the link has room, but Class-Type 1 is full at 198.18.*
*link reserved 2Mbit unreserved 8Mbit
*class-type 1 reserved 2Mbit unreserved 1Mbit
*bc 1:4mbit
*voice2: state up' '' cat "$TMP/scene"
check "p1 then holds both" prints 'class-type 1 reserved 4Mbit unreserved 0bit' \
	mplsds -n "${NS}p1" te show

# iperf3 exits with 0 however many datagrams are lost. This also shows that the tunnels are gone.
scenario_pipe
ns_mplsds p1 meter set contract yellow drop
lab_probe "$TMP/lossy"
check_equal "the demo fails if packets are lost" $? 1
check "and shows where" grep -qF '|AF11|130/1 AF11|lost|lost|lost|' "$TMP/lossy/rows"

finish
