# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For the scripts in host/ that read RSVP. A CAPTURE is the file $CAPTURES-CAPTURE.pcap.

# fields CAPTURE FILTER FIELD...: a line for each message, with the fields that it has.
fields()
{
	local names=("${@:3}") words

	tshark -n -r "$CAPTURES-$1.pcap" -Y "$2" -T fields "${names[@]/#/-e}" \
		2>"$TMP/errors" >"$TMP/fields" || cat "$TMP/errors"
	while read -ra words; do
		echo "${words[*]}"
	done <"$TMP/fields"
}

# reads NAME CAPTURE FILTER FIELD... <LINES: these are all the different lines that there are.
reads()
{
	check_equal "$1" "$(fields "${@:2}" </dev/null | sort -u)" "$(tr -s ' ' | sort)"
}

# checksum_verdicts CAPTURE: each different thing that Wireshark says of a message's checksum.
checksum_verdicts()
{
	tshark -n -r "$CAPTURES-$1.pcap" -O rsvp -Y 'rsvp.message_checksum != 0' 2>/dev/null |
		sed -n 's/.*Message Checksum: 0x[0-9a-f]* //p' | sort -u
}
