// SPDX-License-Identifier: GPL-2.0
#include "lib/attr.h"
#include "lib/flow.h"

static void encode_addr(struct nlmsghdr *nlh, uint16_t type4, uint16_t type6,
			const struct addr *addr)
{
	if (addr->family)
		mnl_attr_put(nlh, addr->family == AF_INET ? type4 : type6, addr_size(addr->family),
			     addr->bytes);
}

void flow_encode_key(struct nlmsghdr *nlh, const struct flow_key *key, uint8_t owner)
{
	struct nlattr *nest = mnl_attr_nest_start(nlh, MPLSDS_A_FLOW_KEY);

	encode_addr(nlh, MPLSDS_A_KEY_SRC4, MPLSDS_A_KEY_SRC6, &key->src);
	encode_addr(nlh, MPLSDS_A_KEY_DST4, MPLSDS_A_KEY_DST6, &key->dst);
	if (key->kind == FLOW_DSCP)
		mnl_attr_put_u8(nlh, MPLSDS_A_KEY_DSCP, key->dscp);
	else
		mnl_attr_put_u8(nlh, MPLSDS_A_KEY_PROTOCOL, key->protocol);
	if (flow_has_ports(key->protocol) && key->src.family)
		mnl_attr_put_u16(nlh, MPLSDS_A_KEY_SPORT, key->sport);
	if (flow_has_ports(key->protocol))
		mnl_attr_put_u16(nlh, MPLSDS_A_KEY_DPORT, key->dport);
	if (key->kind == FLOW_SPI)
		mnl_attr_put_u32(nlh, MPLSDS_A_KEY_SPI, key->spi);
	mnl_attr_nest_end(nlh, nest);
	if (owner)
		mnl_attr_put_u8(nlh, MPLSDS_A_FLOW_OWNER, owner);
}

void flow_encode(struct nlmsghdr *nlh, const struct flow *flow)
{
	flow_encode_key(nlh, &flow->key, flow->owner);
	mnl_attr_put_u32(nlh, MPLSDS_A_FLOW_LABEL, flow->label);
	if (flow->has_phb)
		mnl_attr_put_u8(nlh, MPLSDS_A_FLOW_PHB, flow->phb);
	if (flow->rate) {
		mnl_attr_put_u64(nlh, MPLSDS_A_FLOW_RATE, flow->rate);
		mnl_attr_put_u32(nlh, MPLSDS_A_FLOW_BURST, flow->burst);
	}
	if (flow->bucket)
		mnl_attr_put_u64(nlh, MPLSDS_A_FLOW_BUCKET, flow->bucket);
	if (flow->empty)
		mnl_attr_put(nlh, MPLSDS_A_FLOW_EMPTY, 0, "");
}

static void decode_addr(const struct nlattr *v4, const struct nlattr *v6, struct addr *addr)
{
	uint8_t family = v4 ? AF_INET : AF_INET6;

	if (attr_copy(v4 ?: v6, addr->bytes, addr_size(family)))
		addr->family = family;
}

static void decode_key(const struct nlattr *nest, struct flow_key *key)
{
	const struct nlattr *tb[MPLSDS_A_KEY_MAX + 1];

	attr_parse_nest(nest, tb, MPLSDS_A_KEY_MAX);
	decode_addr(tb[MPLSDS_A_KEY_SRC4], tb[MPLSDS_A_KEY_SRC6], &key->src);
	decode_addr(tb[MPLSDS_A_KEY_DST4], tb[MPLSDS_A_KEY_DST6], &key->dst);
	attr_copy(tb[MPLSDS_A_KEY_SPORT], &key->sport, sizeof(key->sport));
	attr_copy(tb[MPLSDS_A_KEY_DPORT], &key->dport, sizeof(key->dport));
	key->protocol = attr_u8(tb[MPLSDS_A_KEY_PROTOCOL]);
	key->spi = attr_u32(tb[MPLSDS_A_KEY_SPI]);
	key->dscp = attr_u8(tb[MPLSDS_A_KEY_DSCP]);
	key->kind = tb[MPLSDS_A_KEY_DSCP] ? FLOW_DSCP : key->spi ? FLOW_SPI : FLOW_PORTS;
}

void flow_decode(const struct nlmsghdr *nlh, struct flow *flow)
{
	const struct nlattr *tb[MPLSDS_A_FLOW_MAX + 1];

	attr_parse(nlh, GENL_HDRLEN, tb, MPLSDS_A_FLOW_MAX);
	*flow = (struct flow){
		.label = attr_u32(tb[MPLSDS_A_FLOW_LABEL]),
		.has_phb = tb[MPLSDS_A_FLOW_PHB],
		.phb = attr_u8(tb[MPLSDS_A_FLOW_PHB]),
		.owner = attr_u8(tb[MPLSDS_A_FLOW_OWNER]),
		.burst = attr_u32(tb[MPLSDS_A_FLOW_BURST]),
		.rate = attr_u64(tb[MPLSDS_A_FLOW_RATE]),
		.bucket = attr_u64(tb[MPLSDS_A_FLOW_BUCKET]),
		.packets = attr_u64(tb[MPLSDS_A_FLOW_PACKETS]),
		.bytes = attr_u64(tb[MPLSDS_A_FLOW_BYTES]),
		.excess_packets = attr_u64(tb[MPLSDS_A_FLOW_EXCESS_PACKETS]),
		.excess_bytes = attr_u64(tb[MPLSDS_A_FLOW_EXCESS_BYTES]),
	};
	if (tb[MPLSDS_A_FLOW_KEY])
		decode_key(tb[MPLSDS_A_FLOW_KEY], &flow->key);
}
