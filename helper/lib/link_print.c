// SPDX-License-Identifier: GPL-2.0
#include "lib/link_conf.h"

static const char *const drop_names[MPLSDS_LINK_DROP_COUNT] = {
	[MPLSDS_LINK_RX_WRONG_REMOTE] = "rx_wrong_remote",
	[MPLSDS_LINK_RX_BAD_CHECKSUM] = "rx_bad_checksum",
	[MPLSDS_LINK_RX_BAD_LENGTH] = "rx_bad_length",
	[MPLSDS_LINK_RX_BAD_HEC] = "rx_bad_hec",
	[MPLSDS_LINK_RX_BAD_ADDRESS] = "rx_bad_address",
	[MPLSDS_LINK_RX_UNKNOWN_VC] = "rx_unknown_vc",
	[MPLSDS_LINK_RX_OAM] = "rx_oam",
	[MPLSDS_LINK_RX_BAD_CRC] = "rx_bad_crc",
	[MPLSDS_LINK_RX_BAD_TRAILER] = "rx_bad_trailer",
	[MPLSDS_LINK_RX_TOO_LONG] = "rx_too_long",
	[MPLSDS_LINK_RX_TIMED_OUT] = "rx_timed_out",
	[MPLSDS_LINK_RX_EVICTED] = "rx_evicted",
	[MPLSDS_LINK_RX_BAD_PROTOCOL] = "rx_bad_protocol",
	[MPLSDS_LINK_RX_DOWN] = "rx_down",
	[MPLSDS_LINK_RX_NO_MEMORY] = "rx_no_memory",
	[MPLSDS_LINK_TX_BAD_PROTOCOL] = "tx_bad_protocol",
	[MPLSDS_LINK_TX_BAD_LABEL] = "tx_bad_label",
	[MPLSDS_LINK_TX_TOO_LONG] = "tx_too_long",
	[MPLSDS_LINK_TX_NO_ROUTE] = "tx_no_route",
	[MPLSDS_LINK_TX_NO_MEMORY] = "tx_no_memory",
};

static void print_endpoint(struct printer *pr, const char *key, const struct endpoint *end)
{
	bool ipv6 = end->addr.family == AF_INET6;
	char text[ADDR_TEXT_SIZE + sizeof("[]:65535")];

	snprintf(text, sizeof(text), "%s%s%s:%u", ipv6 ? "[" : "", ADDR_TEXT(&end->addr),
		 ipv6 ? "]" : "", end->port);
	print_string(pr, key, key, text);
}

static void print_vc(struct printer *pr, const char *key, const struct link_conf *link)
{
	char text[sizeof("65535/65535")];

	if (link->labels.type == MPLSDS_LINK_ATM)
		snprintf(text, sizeof(text), "%u/%u", link->vc >> MPLSDS_LINK_VPI_SHIFT,
			 link->vc & MPLSDS_LINK_MAX_VCI);
	else
		snprintf(text, sizeof(text), "%u", link->vc);
	print_string(pr, key, key, text);
}

/* Text leaves out the causes that have dropped nothing. */
static void print_counters(struct printer *pr, const struct link_conf *link)
{
	print_break(pr);
	print_number(pr, "rx_packets", "rx_packets", link->rx_packets);
	print_number(pr, "rx_bytes", "rx_bytes", link->rx_bytes);
	print_number(pr, "tx_packets", "tx_packets", link->tx_packets);
	print_number(pr, "tx_bytes", "tx_bytes", link->tx_bytes);
	for (unsigned int i = 0; i < ARRAY_SIZE(drop_names); i++) {
		if (link->drops[i])
			print_break(pr);
		print_number(pr, drop_names[i], link->drops[i] ? drop_names[i] : NULL,
			     link->drops[i]);
	}
}

void link_conf_print(struct printer *pr, const struct link_conf *link)
{
	const struct link_labels *labels = &link->labels;

	print_string(pr, "name", "", link->name);
	if (pr->detail < PRINT_CONFIG)
		return;

	print_string(pr, "type", "type", term_word(&term_link_type, labels->type));
	print_endpoint(pr, "local", &link->local);
	print_endpoint(pr, "remote", &link->remote);
	print_vc(pr, labels->min ? "control" : "pvc", link);
	if (labels->min) {
		print_number(pr, "label_min", "labels", labels->min);
		print_glue(pr, "-");
		print_number(pr, "label_max", "", labels->max);
		print_flag(pr, "switch", "switch", labels->pure_switch);
	}
	if (labels->type == MPLSDS_LINK_FR) {
		print_number(pr, "dlci_bits", "dlci-bits", labels->dlci_bits);
		print_string(pr, "encap", "encap", term_word(&term_link_encap, link->encap));
	}
	print_number(pr, "mtu", "mtu", link->mtu);

	if (pr->detail >= PRINT_STATE)
		print_string(pr, "state", "state", link->up ? "up" : "down");
	if (pr->detail >= PRINT_COUNTERS)
		print_counters(pr, link);
}
