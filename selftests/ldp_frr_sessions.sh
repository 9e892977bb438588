#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each kind of session with FRR, r1 being the passive side and r3 the active one.
#
#	 h       mplsdsd           FRR           mplsdsd       h
#	in --0-- in  eth1 --1-- eth0 eth1 --2-- eth0  out --99-- out
#	            r1              r2              r3

# shellcheck source=lib_ldp.sh
. "$(dirname "$0")/lib_ldp.sh"

readonly HELLOS=("discovery hello interval 1" "discovery targeted-hello interval 1")
readonly KEYS=("neighbor $ID."{1,3}" password s3cret")
readonly IPV4=("address-family ipv4" "discovery transport-address $ID.2")
readonly IPV6=("address-family ipv6" "discovery transport-address 2001:db8:255::2")
readonly LINKS=("interface eth"{0,1})
readonly OURS="all router set null none
r1 ldp set transport 2001:db8:255::1
r3 ldp set transport 2001:db8:255::3"

# frr_write LINE...
frr_write()
{
	printf '%s\n' "mpls ldp" "router-id $ID.2" "${HELLOS[@]}" "$@" >"$TMP/r2/ldpd.conf"
}

both_are()
{
	neighbor_is r1 2 state=up role=passive "$@" && neighbor_is r3 2 state=up role=active "$@"
}

# carries NAME PREFIX IP_VERSION
carries()
{
	eventually frr_lsp "$2"
	frr_classes "$1" "ip=$3"
}

# rejected NETNS: whether its kernel has dropped a segment for a wrong signature.
rejected()
{
	prints 'TCPMD5Failure +[1-9]' ns_exec "$1" nstat -asz TcpExtTCPMD5Failure
}

require nstat
frr_network
ldp_ipv6 3
echo s3cret >"$TMP/key"
echo other >"$TMP/wrong"
chmod 600 "$TMP"/{key,wrong}

frr_ldp r2 </dev/null
frr_write "${KEYS[@]}" "${IPV4[@]}" "${LINKS[@]}"
frr_start r2
LDP="key-file $TMP/wrong" ldp_start r1 r3 <<<"all router set null none"
eventually rejected r1
eventually rejected r2
check "a wrong key makes no session on the passive side" not neighbor_is r1 2 state=up
check "nor on the active side" not neighbor_is r3 2 state=up
cases <<<"and packets go unlabelled | h/in dscp=ef > r2/eth0 > r3/eth0 > h/out"

ldp_capture r2 md5
ns_mplsds r1 ldp set dev eth1 key-file "$TMP/key"
ns_mplsds r3 ldp set dev eth0 key-file "$TMP/key"
carries "the right key makes an LSP" $FAR 4
check "by signed sessions" both_are md5=true transport=$ID.2
stop "$CAPTURE"

frr_restart r2 frr_write "${KEYS[@]}" "${IPV6[@]}" "${LINKS[@]}"
LDP="family ipv6 key-file $TMP/key" ldp_start r1 r3 <<<"$OURS"
carries "IPv6 alone, with a key" $FAR6 6
check "over IPv6" both_are md5=true family=ipv6 transport=2001:db8:255::2
cases <<<"where IPv4 goes unlabelled | h/in dscp=ef > r2/eth0 > r3/eth0 > h/out"

frr_restart r2 frr_write "${IPV4[@]}" "${LINKS[@]}" exit exit-address-family \
	"${IPV6[@]}" "${LINKS[@]}"
ldp_capture r2 dual
ldp_start r1 r3 <<<"$OURS"
carries "dual stack carries IPv4" $FAR 4
carries "and IPv6" $FAR6 6
check "by one session, over IPv6" both_are family=both transport=2001:db8:255::2
stop "$CAPTURE"

# FRR calls r1, which only answers, and answers r3. It switches only towards a device that has LDP.
frr_restart r2 frr_write "${IPV4[@]}" "discovery targeted-hello accept" "neighbor $ID.1 targeted" \
	"${LINKS[@]}"
ldp_capture r2 targeted
ldp_start r1 r3 <<<"all router set null none"
ns_mplsds r1 <<<$'ldp set accept-targeted\nldp del dev eth1'
ns_mplsds r3 <<<"ldp set peer $ID.2"$'\nldp del dev eth0'
carries "targeted sessions make an LSP" $FAR 4
check "without GTSM" both_are targeted=true gtsm=false

finish
