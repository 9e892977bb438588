#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# TCP and UDP GSO packets, GRO packets and partial checksums cross push, swap and pop on the path in
# lib_chain.sh. A veth with offloads hands an aggregate on whole. So turning them off on one link
# after another has it segmented and checksummed after each operation, and the receiver then
# verifies the checksums.

# shellcheck source=lib_chain.sh
. "$(dirname "$0")/lib_chain.sh"

readonly EF=46
# What each net's EF packets have on links 1 and 2.
readonly STACKS=('' '101:5 201:5' '102:5 ip' '103:5,503:5 203:5,503:5' '104:5 204:5' '105:5 ip')

# print_transfers FROM NETS SIZE0 SIZE1 SIZE2 SIZE3
print_transfers()
{
	local net version kind stacks first=

	[[ $1 != a ]] || first=pe1/eth0=ip=$3
	for net in $2; do
		read -ra stacks <<<"${STACKS[net]}"
		for version in 4 6; do
			far_address $version "$net"
			for kind in tcp udp; do
				# With or without the module, 6.12 cannot checksum this one itself.
				[[ $1/$net/$version/$kind/$4 != pe1/[45]/4/udp/cut ]] || continue
				echo "$1 b $address $EF $kind $first p/eth0=${stacks[0]}=$4" \
					"pe2/eth0=${stacks[1]}=$5 b/eth0=ip=$6"
			done
		done
	done
}

# crosses NAME FROM SIZE...: what each link is to carry, in the words of tools/transfer/main.c.
crosses()
{
	print_transfers "$2" "1 2 3" "${@:3}" | check "$1, the module's LSPs" transfer "$NS"
	print_transfers "$2" "4 5" "${@:3}" | check "$1, the kernel's LSPs" transfer "$NS"
}

# both_cross NAME SIZE...
both_cross()
{
	crosses "$1, forwarded" a "${@:2}"
	crosses "$1, local" pe1 "${@:2}"
}

# features NETNS DEV WORD...
features()
{
	must ns_exec "$1" ethtool -K "${@:2}" >/dev/null
}

require ethtool
module_load
chain_setup

both_cross "offloads on" whole whole whole whole
features pe2 eth1 tx off
both_cross "segmented after the pop" whole whole whole cut
features p eth1 tx off
both_cross "segmented after the swap" whole whole cut cut
features pe1 eth1 tx off
both_cross "segmented after the push" whole cut cut cut
features pe1 mplsds0 tx off sg off
features a eth1 tx off
both_cross "offloads off" cut cut cut cut

features pe1 mplsds0 tx on sg on
features a eth1 tx on tso off tx-udp-segmentation off
features pe1 eth0 gro on rx-udp-gro-forwarding on
# What GRO merges, and whether a veth takes the result whole, varies from one transfer to the next.
crosses "GRO, segmented after the push" a some cut cut cut
features pe1 eth1 tx on
crosses "GRO, segmented after the swap" a some some cut cut
features p eth1 tx on
crosses "GRO, segmented after the pop" a some some some cut

# Not the kernel's LSPs: its own push overruns the buffers in such a list.
features pe1 eth0 rx-gro-list on
print_transfers a "1 2 3" some any any cut |
	check "GRO in lists, segmented by the pop, the module's LSPs" transfer "$NS"
features pe1 eth1 tx off
print_transfers a "1 2 3" some cut cut cut |
	check "GRO in lists, segmented by the push, the module's LSPs" transfer "$NS"

check_equal "no router dropped a packet" "$(counters pe1)$(counters p)$(counters pe2)" ""

finish
