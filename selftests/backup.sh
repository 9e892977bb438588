#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A backup next hop yields to the others, but not at the price of the class.
#
#	 h           r           h
#	eth0 ---- eth0 eth1 ---- eth1	the ordinary next hops
#	               eth2 ---- eth2	the backups

# shellcheck source=lib.sh
. "$(dirname "$0")/lib.sh"

one='nexthop{ ifname=eth1 via4=198.18.1.2'
backup='nexthop{ ifname=eth2 via4=198.18.2.2 backup'
# By enum mplsds_psc.
df=psc=0 ef=psc=1 af1=psc=11

module_load
router_setup 3
ns_mplsds r <<-EOF
	map set default $MAP
	map set plain 0:df
	dev set eth0 core
EOF
backups="$backup as{ value=301 $ef } } $backup as{ value=300 } }"
plain_backup="$backup as{ value=300 map=plain } }"
must ns_exec r nlreq check <<-EOF
	lsp_add label=100 $backups $one as{ value=200 } }
	lsp_add label=101 $backups $one as{ value=200 map=plain } }
	lsp_add label=102 $plain_backup $one as{ value=200 $df } }
	lsp_add label=103 $plain_backup $one }
	lsp_add label=104 $backup } $plain_backup $one as{ value=200 $af1 } }
	lsp_add label=105 $backup } $one as{ value=200 $af1 } }
EOF

in='h/eth0 flows=32'
cases <<-EOF
	an ordinary E-LSP goes before any backup | $in mpls=100:5 > h/eth1 mpls=200:5
	a backup of the class goes before DF | $in mpls=101:1 > h/eth2 mpls=300:1
	its L-LSP before its E-LSP | $in mpls=101:5 > h/eth2 mpls=301:0
	DF itself stays | $in mpls=101:0 > h/eth1 mpls=200:0
	of two that send it as DF, the ordinary one | $in mpls=102:5 > h/eth1 mpls=200:0
	then the ordinary one with no label | $in mpls=103:5 > h/eth1
	then a backup as DF | $in mpls=104:5 > h/eth2 mpls=300:0
	and last one with no label | $in mpls=105:5 > h/eth2
EOF

ns_ip r link set eth1 down
cases <<<"backups take over from a link that is down | $in mpls=100:5 > h/eth2 mpls=301:0"

finish
