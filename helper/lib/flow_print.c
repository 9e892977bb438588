// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lib/flow.h"
#include "lib/lsp.h"

static void print_key(struct printer *pr, const struct flow_key *key)
{
	const char *protocol = flow_protocol_word(key->protocol);

	if (key->src.family)
		print_string(pr, "from", "from", ADDR_TEXT(&key->src));
	print_string(pr, "to", "to", ADDR_TEXT(&key->dst));
	if (key->kind == FLOW_DSCP) {
		print_number(pr, "dscp", "dscp", key->dscp);
		return;
	}

	print_number(pr, "proto", protocol ? NULL : "proto", key->protocol);
	if (protocol)
		print_string(pr, NULL, "proto", protocol);
	if (flow_has_ports(key->protocol) && key->src.family)
		print_number(pr, "sport", "sport", key->sport);
	if (flow_has_ports(key->protocol))
		print_number(pr, "dport", "dport", key->dport);
	if (key->kind == FLOW_SPI)
		print_mask(pr, "spi", "spi", key->spi);
}

char *flow_format_key(char *buf, const struct flow_key *key)
{
	struct printer pr = { fmemopen(buf, FLOW_TEXT_SIZE, "w") };

	if (!pr.out)
		abort();
	print_key(&pr, key);
	fclose(pr.out);
	return buf;
}

void flow_print(struct printer *pr, const struct flow *flow)
{
	print_key(pr, &flow->key);
	if (pr->detail < PRINT_CONFIG)
		return;

	print_number(pr, "lsp", "lsp", flow->label);
	if (flow->has_phb)
		print_string(pr, "phb", "phb", term_word(&term_phb, flow->phb));
	if (flow->rate) {
		print_rate(pr, "rate", "rate", flow->rate);
		print_size(pr, "burst", "burst", flow->burst);
	}
	if (flow->bucket)
		print_number(pr, "bucket", "bucket", flow->bucket);
	if (pr->detail >= PRINT_STATE)
		owner_print(pr, flow->owner);
	if (pr->detail < PRINT_COUNTERS)
		return;

	print_break(pr);
	print_number(pr, "packets", "packets", flow->packets);
	print_number(pr, "bytes", "bytes", flow->bytes);
	print_number(pr, "excess_packets", "excess_packets", flow->excess_packets);
	print_number(pr, "excess_bytes", "excess_bytes", flow->excess_bytes);
}
