# SPDX-License-Identifier: GPL-2.0

obj-m := mplsds.o
ccflags-y := -include $(src)/kmod/compat.h

# State
mplsds-y := main.o lsr.o registry.o map.o meter.o port.o lsp.o ilm.o flow.o
# The way a packet takes
mplsds-y += ingress.o label.o head.o choice.o nhlfe.o pop.o egress.o loop.o pcp.o
mplsds-y += shortcut.o payload.o icmp.o fragment.o flow_match.o steer.o switch.o frad.o
# Generic netlink
mplsds-y += netlink.o nl_attr.o nl_map.o nl_dev.o nl_meter.o nl_lsp.o nl_lsp_parse.o nl_stats.o
mplsds-y += nl_flow.o

mplsds-y := $(addprefix kmod/,$(mplsds-y))

# ATM and Frame Relay links. No option of this module's can select what it needs.
ifneq ($(and $(CONFIG_NET_UDP_TUNNEL),$(CONFIG_CRC32)),)
obj-m += mplsds_link.o
endif
mplsds_link-y := $(addprefix kmod/link/,main.o device.o atm.o fr.o udp.o)

# For the tests alone
obj-$(MPLSDS_TESTS) += selftests/module/hdlc_sink.o
