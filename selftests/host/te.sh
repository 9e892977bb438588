#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Wireshark reads CLASSTYPE and its errors (RFC 4124 section 6) in the messages that ../te.sh left
# in $MPLSDS_OUT. They are those of the link from the head end.

# shellcheck source=../lib.sh
. "$(dirname "$0")/../lib.sh"

readonly PCAP=${MPLSDS_OUT-}/te.pcap

# reads NAME FILTER FIELD... <LINES: these are all the different lines that there are.
reads()
{
	local names=("${@:3}")

	tshark -n -r "$PCAP" -Y "$2" -T fields "${names[@]/#/-e}" </dev/null >"$TMP/fields" \
		2>"$TMP/errors" || bail "$(<"$TMP/errors")"
	check_equal "$1" "$(xargs -rL1 <<<"$(sed 's/\t*$//' "$TMP/fields")" | sort -u)" \
		"$(tr -s ' ' | sort)"
}

require tshark
[[ -f $PCAP ]] || skip_all "MPLSDS_OUT holds no capture from te.sh"

reads "no message draws an expert's remark" '_ws.malformed || _ws.expert.severity >= warning' \
	frame.number _ws.expert.message </dev/null
reads "a Path has its Class-Type, unless that is 0, its priorities and its rate" rsvp.path \
	rsvp.session_attribute.{name,setup_priority,hold_priority} rsvp.tspec.token_bucket_rate \
	rsvp.dste.classtype <<-EOF
	one  4 4 250000 1
	two  4 4 250000 1
	five 7 7 125000 5
	six  7 7 125000 6
	data 7 7 500000
EOF
reads "no other message has CLASSTYPE" 'rsvp.object == 66' rsvp.msg <<<1
reads "a Class-Type is refused with code 28, value 2" 'rsvp.perr && rsvp.error.error_code == 28' \
	rsvp.error_value <<<2
reads "a full one with Admission Control Failure, bandwidth unavailable" \
	'rsvp.perr && rsvp.error.error_code != 28' rsvp.error.error_code rsvp.error_value <<<'1 2'

finish
