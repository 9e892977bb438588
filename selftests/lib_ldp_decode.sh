# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Captures of LDP, as Wireshark reads them. This includes lib.sh.

# shellcheck source=lib.sh
. "${BASH_SOURCE[0]%/*}/lib.sh"

readonly ID=198.18.255
readonly FAULT='_ws\.malformed|Expert Info \((Error|Warning/(Protocol|Malformed|Undecoded))'
# Wireshark says this of any targeted Hello, where GTSM has no place (RFC 6720 section 2.1).
readonly NO_FAULT='GTSM is not supported by the source, since basic discovery is not enabled'

# Turns PDML into a line for each message: its packet's fields, its type, and its TLVs' fields.
# shellcheck disable=SC2016
readonly FLATTEN='
function flush() { if (line) print line; line = "" }
/<packet>/ { flush(); packet = "" }
!match($0, / show="[^"]+"/) { next }
{ value = substr($0, RSTART + 7, RLENGTH - 8); split($0, quoted, "\""); name = quoted[2] }
name ~ /^(ip|ipv6)\.(src|dst|ttl|hlim|.*\.dscp)$|^tcp\.options\.md5\.digest$/ {
	sub(/.*\./, "", name); packet = packet " " name "=" value
}
name == "ldp.hdr.ldpid.lsr" { lsr = value }
name == "ldp.msg.type" { flush(); line = "lsr=" lsr packet " message=" value }
name == "ldp.msg.id" { line = line " id=" value }
name == "ldp.data" { line = line " data=" value }
!sub(/^ldp\.msg\.tlv\./, "", name) || name == "len" || name value == "unknown0x00" { next }
headers || name !~ /^(unknown|type)$/ {
	sub(/diffserv\.(phbid|map)\./, "", name)
	line = line " " (name == "type" ? "" : name "=") value
}
END { flush() }'

# ldp_decode PCAP FILTER [headers]: into $TMP/messages. "headers" adds each TLV's type, and its U
# and F bits if one is set.
ldp_decode()
{
	tshark -n -r "$1" -Y "$2" -T pdml >"$TMP/pdml" 2>"$TMP/errors" || bail "$(<"$TMP/errors")"
	awk -v headers="${3-}" "$FLATTEN" "$TMP/pdml" >"$TMP/messages"
}

# ldp_faults: what Wireshark found wrong in the last capture.
ldp_faults()
{
	grep -E "$FAULT" "$TMP/pdml" | grep -vF "$NO_FAULT"
}

# ldp_check_some WHAT ROUTER PATTERN: a message of the router matches that extended expression.
ldp_check_some()
{
	if grep -qE "^lsr=$ID.$2 .*$3" "$TMP/messages"; then
		pass "$1"
	else
		fail "$1" "wanted: $3" "$(grep "^lsr=$ID.$2 " "$TMP/messages" | sort -u)"
	fi
}
