#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Links are made and unmade: by command, by the daemon's file, and with their namespace or module.
#
#	       r
#	a --lo-- b	two links, each the other's remote end

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=lib_daemon.sh
. "$HERE/lib_daemon.sh"
# shellcheck source=lib_link.sh
. "$HERE/lib_link.sh"

readonly HEADER='# mplsds configuration, format 1'
readonly TO_B='local 127.0.0.1:5000 remote 127.0.0.1:5001'
readonly TO_A='local 127.0.0.1:5001 remote 127.0.0.1:5000'
readonly A="a type atm $TO_B control 0/32 labels 33-65535 switch mtu 1500"
# It has neither address.
readonly C="c type fr local [2001:db8::1]:1 remote [2001:db8::2]:2 pvc 99 dlci-bits 23 \
encap cisco mtu 4470"

require link_new link_peer mplsdsd
require_modules veth
[[ ! -d /sys/module/mplsds_link ]] || skip_all "mplsds_link is already loaded"
module_load
link_module_load
ns_add r other
ns_sysctl r net.ipv6.conf.default.disable_ipv6=1
ns_ip r link set lo up

index_of()
{
	local line

	line=$(ip -n "$NS"r -o link show dev "$1") && echo "${line%%:*}"
}

test_command()
{
	ns_mplsds r <<-EOF
		link add a type atm $TO_B switch
		link add $C
		dev set a core
	EOF
	check_equal "show has the defaults" "$(ask r link show)" "$A state up"$'\n'"$C state up"
	check_equal "and JSON" "$(ask r -j link show a)" '[{"name":"a","type":"atm",'`
		`'"local":"127.0.0.1:5000","remote":"127.0.0.1:5001","control":"0/32",'`
		`'"label_min":33,"label_max":65535,"switch":true,"mtu":1500,"state":"up"}]'
	outcome "what is in use, missing or no link is refused" 2 '' \
		'*"a" exists*port are in use*no such device: "b"*"lo" is not an ATM*' \
		ask r -force -b - <<-EOF
			link add a type atm $TO_A
			link add b type fr $TO_B
			link del b
			link del lo
		EOF
	outcome "ip cannot make one, for want of settings" 2 '' '*needs a type*' \
		ip -n "$NS"r link add name b type mplsds_link
	outcome "a link stays in its namespace" 2 '' '?*' ip -n "$NS"r link set dev a netns "$NS"other

	ask r save >"$TMP/saved"
	check_equal "save has the links first" "$(<"$TMP/saved")" \
		"$HEADER"$'\n'"link add $A"$'\n'"link add $C"$'\n'"dev set a core map default model short-pipe"
	outcome "flush deletes them" 0 "$HEADER" '' ask r -b - <<<$'flush\nsave'
	ns_mplsds r <"$TMP/saved"
	check_equal "what was saved loads" "$(ask r save)" "$(<"$TMP/saved")"
	outcome "del deletes one" 0 "$A state up" '' ask r -b - <<<$'link del c\nlink show'
	ns_mplsds r flush
}

# The numbers are those of uapi/mplsds_link.h. The command would send none of these but the last.
test_netlink()
{
	local both='2=7f000001 3=1388 4=7f000001 5=1389' v6=00000000000000000000 errors='' line
	local atm="1:1 $both" fr="1:2 $both"

	while read -r line; do
		errors+=${line%% *}$'\n'
		echo "${line#* }"
	done >"$TMP/requests" <<-EOF
		EINVAL 1500 $atm
		ERANGE 1500 1:3 $both 6::100
		ERANGE 1500 $atm 6::31
		ERANGE 1500 $atm 6::$((256 << 16 | 100))
		EINVAL 1500 $atm 6::100 10:10
		ERANGE 1500 $fr 6::15
		ERANGE 1500 $fr 6::1024
		EINVAL 1500 $fr 6::100 10:17
		EINVAL 1500 $fr 6::100 9=
		EINVAL 1500 $fr 6::100 7::200
		EINVAL 1500 $fr 6::100 7::100 8::200
		ERANGE 1500 $fr 6::100 7::201 8::200
		ERANGE 1500 $fr 6::100 7::0 8::50
		ERANGE 1500 $fr 6::100 7::200 8::1024
		ERANGE 1500 $fr 6::100 7::200 8::1048576 10:23
		ERANGE 1500 $atm 6::100 7::32 8::50
		ERANGE 1500 $atm 6::100 7::200 8::65536
		ERANGE 1500 $fr 6::100 3=0000
		EINVAL 1500 $fr 6::100 2=7f0000
		EINVAL 1500 $fr 6::100 4=00000000
		EINVAL 1500 $fr 6::100 4=e0000001
		EINVAL 1500 $fr 6::100 4=${v6}000000000001
		EINVAL 1500 $fr 6::100 2=${v6}000000000001 4=${v6}ffff7f000001
		EINVAL 67 $fr 6::100
		EINVAL 9181 $fr 6::100
		ok 9180 $fr 6::100
	EOF
	check_equal "the module checks each setting" \
		"$(ns_exec r link_new <"$TMP/requests")" "${errors%$'\n'}"
	ns_mplsds r flush
}

# reload LINE...
reload()
{
	printf '%s\n' "$@" >"$TMP/r.conf"
	ask r reload
}

test_daemon()
{
	local uses=('lsp add 100 l-lsp ef nexthop dev a as 200' 'dev set a core') index

	printf '%s\n' "${uses[@]}" "link add $A" | daemon_start r
	outcome "the file's link is there for what names it" 0 \
		"*link add $A*dev set a core*lsp add 100*dev a as 200*" '' ask r save
	index=$(index_of a)
	must reload "${uses[@]}" "link add ${A/1500/2000}"
	outcome "a reload changes the MTU in place" 0 "$index: a:*mtu 2000*" '' \
		ip -n "$NS"r link show dev a
	must reload "${uses[@]}" "link add a type fr $TO_B"
	outcome "and replaces a link that differs otherwise" 0 \
		"$HEADER"$'\n'"link add a type fr *dev set a core*lsp add 100*dev a as 200*" '' ask r save
	must reload "link add a type fr $TO_B" "link add b type fr $TO_A"
	check "two links can exchange their ports" \
		reload "link add a type fr $TO_A" "link add b type fr $TO_B"
	must reload "link add a type fr $TO_B"
	must reload "link add b type fr $TO_B"
	outcome "a link that leaves the file gives up its port" 0 'b type fr*state up' '' \
		ask r link show
	outcome "two links with one local end are a mistake" 2 '' '*:2: link "b" has the same local*' \
		reload "link add b type fr $TO_B" "link add a type fr $TO_B"
	daemon_stop r
	check_equal "the daemon had no other complaint" \
		"$(grep -vE '^ready|reloaded|same local|stopp' "$TMP/r.log")" ''
	ns_mplsds r flush
}

is_busy()
{
	(($(link_counter "$1" rx_packets) > 10))
}

# flood NETNS: packets cross from a to b, and PDUs that never end reach c, until a goes.
flood()
{
	local data

	repeat data 1400 5a
	ns_mplsds "$1" <<-EOF
		link add a type atm $TO_B
		link add b type atm $TO_A
		link add c type atm local 127.0.0.1:5002 remote 127.0.0.1:6002
	EOF
	spawn "$1" bash -c "exec link_peer 127.0.0.1 6002 5002 a \
		< <(yes 'packet 8847 00064140$data; starts 2 640')" &>/dev/null
	flooder=$!
	must poll is_busy "$1/b"
}

# The far end of a veth pair goes with the namespace's other devices.
test_going()
{
	ns_ip other <<-EOF
		link set lo up
		$(print_veth witness r witness)
	EOF
	flood other
	stop "$flooder"
	must ip netns del "$NS"other
	check "a namespace goes with its links, in mid-reassembly" \
		poll prints 'does not exist' ip -n "$NS"r link show witness

	flood r
	check "the module unloads under traffic" rmmod mplsds_link
	stop "$flooder"
	outcome "and takes its links" 0 '' '' ask r link show
}

test_command
test_netlink
test_daemon
test_going

finish
