#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The memory of an LSP with one next hop, beside that of a route in the kernel's table: how much the
# kernel's own grows while $LSPS of them, 200,000 by default, are installed.
#
# guest: --cpus 2
# guest: --cpus 64 --append maxcpus=2

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

readonly COUNT=${LSPS:-200000}

# growth COMMAND...: print the thousandths of a byte that it adds for each LSP.
growth()
{
	local before

	before=$(kernel_memory)
	"$@"
	echo $((($(kernel_memory) - before) * 1024000 / COUNT))
}

install_routes()
{
	sysctl -qw net.mpls.platform_labels=$((COUNT + 16))
	ip -M -batch "$TMP/routes"
}

router_setup
module_load
router_enable
print_routes "$COUNT" >"$TMP/routes"
print_lsps "$COUNT" >"$TMP/lsps"

lsp=$(growth mplsds -b "$TMP/lsps")
route=$(growth install_routes)

possible=$(</sys/devices/system/cpu/possible)
cpus=$((${possible#*-} + 1))
heading "$COUNT LSPs, $cpus possible CPUs, for each" bytes
row "a route in the kernel's table, with no counters" "$route" "$route"
row 'an LSP' "$lsp" "$route"
((cpus != 2)) || row 'an LSP, against 256 bytes' "$lsp" 256000 1.00
