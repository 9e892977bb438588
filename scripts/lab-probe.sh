# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Send traffic across the lab, and report what tcpdump saw of it. It needs lab-network.sh.

# Where each link is captured: at its east end.
readonly LAB_TAPS=(pe1/west p1/west p2/west pe2/west h2/trunk)
readonly LAB_LINKS=(h1-pe1 pe1-p1 p1-p2 p2-pe2 pe2-h2)

readonly LAB_PINGS=5 LAB_DATAGRAMS=100

# Follow each packet through the text of the captures, and print a line for each way that packets
# fared:
#
#	PROGRAM|PACKETS|LINK 0|...|LINK 4|PCP
#
# A link is "[LABEL/EXP ]DSCP", or "lost". A packet is known by its IP id and its transport header.
lab_follow()
{
	awk -v links=$# '
	function after(text, pattern, skip) {
		return match(text, pattern) ? substr(text, RSTART + skip, RLENGTH - skip) : ""
	}
	function dscp_name(hex,    digits, tos, dscp, i) {
		digits = "0123456789abcdef"
		for (i = 1; i <= length(hex); i++)
			tos = tos * 16 + index(digits, substr(hex, i, 1)) - 1
		dscp = int(tos / 4)
		if (dscp % 8 == 0)
			return dscp ? "CS" dscp / 8 : "DF"
		if (dscp > 8 && dscp < 40 && dscp % 2 == 0)
			return "AF" int(dscp / 8) (dscp % 8 / 2)
		return dscp == 46 ? "EF" : dscp
	}
	function note(link, text,    packet, stack, entry) {
		packet = after(text, "ICMP echo request, id [0-9]+, seq [0-9]+", 0)
		packet = packet after(text, "[0-9.]+ > [0-9.]+: UDP, length 1000$", 0)
		if (packet == "")
			return
		packet = packet after(text, ", id [0-9]+", 0)
		if (link == 1)
			sent[++total] = packet
		while ((entry = after(text, "label [0-9]+, (tc|exp) [0-7]", 6)) != "") {
			text = substr(text, RSTART + RLENGTH)
			sub(", [a-z]+ ", "/", entry)
			stack = stack entry " "
		}
		seen[packet, link] = stack dscp_name(after(text, "tos 0x[0-9a-f]+", 6))
		if (link == links)
			pcp[packet] = after(text, ", p [0-7]", 4)
	}
	BEGIN {
		# tcpdump indents the later lines of a packet.
		for (link = 1; link <= links; link++) {
			for (text = ""; (getline line <ARGV[link]) > 0; text = text line) {
				if (line !~ /^[ \t]/) {
					note(link, text)
					text = ""
				}
			}
			note(link, text)
		}
		for (i = 1; i <= total; i++) {
			packet = sent[i]
			way = ""
			for (link = 1; link <= links; link++)
				way = way "|" ((packet, link) in seen ? seen[packet, link] : "lost")
			way = way "|" pcp[packet]
			if (!count[way]++) {
				ways[++rows] = way
				program[way] = packet ~ /^ICMP/ ? "ping" : "iperf3"
			}
		}
		for (i = 1; i <= rows; i++)
			print program[ways[i]] "|" count[ways[i]] ways[i]
	}' "$@"
}

lab_is_listening()
{
	prints ":${LAB_PORTS[0]} .*:${LAB_PORTS[1]} |:${LAB_PORTS[1]} .*:${LAB_PORTS[0]} " \
		ns_exec h2 ss -Hltn
}

# lab_send COMMAND...: run it on h1, and show its output only if it fails.
lab_send()
{
	ns_exec h1 timeout --foreground 60 "$@" >"$TMP/sent" 2>&1 && return
	printf '%s failed:\n%s\n' "$*" "$(<"$TMP/sent")" >&2
	return 1
}

lab_traffic()
{
	local iperf3=(iperf3 --client "$LAB_H2" --connect-timeout 10000 --udp --bitrate 4M
		      --length 1000 --blockcount "$LAB_DATAGRAMS")

	lab_send ping -n -Q $((46 << 2)) -i 0.02 -c $LAB_PINGS -W 10 "$LAB_H2" &&
		lab_send "${iperf3[@]}" --port "${LAB_PORTS[0]}" --dscp af41 &&
		lab_send "${iperf3[@]}" --port "${LAB_PORTS[1]}" --dscp af11
}

# lab_all_have TEXT FILE...
lab_all_have()
{
	local missing

	missing=$(grep -LF -e "$@" 2>&1)
	[[ ! $missing ]]
}

# lab_probe DIR: leave a capture of each link in DIR, and lab_follow's lines in DIR/rows. Fail
# unless every packet reached h2.
lab_probe()
{
	local texts=() logs=() pids=() status=0
	local file n

	must mkdir -p "$1"
	for n in "${!LAB_TAPS[@]}"; do
		file=$1/${LAB_LINKS[n]}
		texts+=("$file.txt") logs+=("$file.log")
		: >"$file.log"
		spawn "${LAB_TAPS[n]%/*}" tcpdump -i "${LAB_TAPS[n]#*/}" -Q in -Z root -s 128 \
			--immediate-mode -w "$file.pcap" --print -lnevtK >"$file.txt" 2>"$file.log"
		pids+=($!)
	done
	poll lab_all_have 'listening on' "${logs[@]}" || bail "tcpdump: $(cat "${logs[@]}")"
	must poll lab_is_listening

	lab_traffic || status=1

	# A capture is complete once it shows a datagram that was sent after all the others.
	ns_exec h1 bash -c "echo >/dev/udp/$LAB_H2/9"
	POLL_SECONDS=$((status ? 2 : 30)) poll lab_all_have "$LAB_H2.9: " "${texts[@]}" || status=1
	for n in "${pids[@]}"; do
		stop "$n"
	done

	lab_follow "${texts[@]}" >"$1/rows" || status=1
	[[ $status == 0 && -s $1/rows && $(<"$1/rows") != *lost* ]]
}
