// SPDX-License-Identifier: GPL-2.0
/* CR-LDP's part of the codec (section 4). */
#include <math.h>

#include "ldp/message.h"
#include "te/demand.h"

#define ACTION_MASK 0xf
#define TOP_BIT BIT(31)

/* Section 4.2 */
enum hop_type {
	HOP_IPV4 = 0x0801,
	HOP_IPV6 = 0x0802,
};

/* Section 4.7. Any other type, an AS or an LSPID too, is No Route (section 4.2). */
uint32_t cr_hop_read(struct wire_in *route, struct cr_hop *hop)
{
	uint16_t type = wire_get16(route) & LDP_TLV_TYPE_MASK;
	struct wire_in in = wire_take(route, wire_get16(route));
	uint32_t word = wire_get32(&in);
	unsigned int len = word & UINT8_MAX;
	struct addr addr;

	*hop = (struct cr_hop){ .loose = word & TOP_BIT };
	if (route->failed)
		return LDP_BAD_ROUTE;
	if (type != HOP_IPV4 && type != HOP_IPV6)
		return LDP_NO_ROUTE;
	addr = wire_get_addr(&in, type == HOP_IPV4 ? AF_INET : AF_INET6);
	if (!len || len > addr_size(addr.family) * 8)
		return LDP_BAD_ROUTE;
	hop->prefix = prefix_make(&addr, len);
	return wire_is_done(&in) ? LDP_OK : LDP_BAD_ROUTE;
}

void cr_hop_write(struct wire_out *out, const struct addr *addr, bool loose)
{
	wire_put16(out, addr->family == AF_INET ? HOP_IPV4 : HOP_IPV6);
	wire_put16(out, sizeof(uint32_t) + addr_size(addr->family));
	wire_put32(out, (loose ? TOP_BIT : 0) | addr_size(addr->family) * 8);
	wire_put_addr(out, addr);
}

/* No comparison with NaN holds. Rates without end are best effort (appendix B.1). */
bool cr_traffic_rate(const struct cr_traffic *traffic, uint64_t *rate)
{
	*rate = 0;
	if (!(traffic->pdr >= traffic->cdr && traffic->pbs >= 0 && traffic->cbs >= 0 &&
	      traffic->ebs >= 0 && traffic->frequency <= CR_VERY_FREQUENT))
		return false;
	return traffic->cdr == INFINITY || rate_from_float(traffic->cdr, rate);
}

static void traffic_read(struct wire_in *in, struct cr_traffic *traffic)
{
	traffic->flags = wire_get8(in) & CR_NEGOTIATE_ANY;
	traffic->frequency = wire_get8(in);
	wire_get8(in);
	traffic->weight = wire_get8(in);
	traffic->pdr = wire_get_float(in);
	traffic->pbs = wire_get_float(in);
	traffic->cdr = wire_get_float(in);
	traffic->cbs = wire_get_float(in);
	traffic->ebs = wire_get_float(in);
}

static void traffic_write(struct wire_out *out, const struct cr_traffic *traffic)
{
	wire_put8(out, traffic->flags);
	wire_put8(out, traffic->frequency);
	wire_put8(out, 0);
	wire_put8(out, traffic->weight);
	wire_put_float(out, traffic->pdr);
	wire_put_float(out, traffic->pbs);
	wire_put_float(out, traffic->cdr);
	wire_put_float(out, traffic->cbs);
	wire_put_float(out, traffic->ebs);
}

void cr_value_read(enum ldp_tlv tlv, struct wire_in in, struct cr_params *params)
{
	switch (tlv) {
	case LDP_TLV_LSPID:
		params->action = wire_get16(&in) & ACTION_MASK;
		params->id.local = wire_get16(&in);
		params->id.ingress = wire_get32(&in);
		break;
	case LDP_TLV_TRAFFIC:
		traffic_read(&in, &params->traffic);
		break;
	case LDP_TLV_PINNING:
		params->pinned = wire_get32(&in) & TOP_BIT;
		break;
	case LDP_TLV_RESOURCE_CLASS:
		params->resource_class = wire_get32(&in);
		break;
	case LDP_TLV_PREEMPTION:
		params->setup = wire_get8(&in);
		params->hold = wire_get8(&in);
		break;
	case LDP_TLV_CLASS_TYPE:
		params->class_type = wire_get32(&in) % TE_CLASS_TYPES;
		break;
	default:
		break;
	}
}

void cr_value_write(struct wire_out *out, enum ldp_tlv tlv, const struct cr_params *params)
{
	switch (tlv) {
	case LDP_TLV_LSPID:
		wire_put16(out, params->action);
		wire_put16(out, params->id.local);
		wire_put32(out, params->id.ingress);
		break;
	case LDP_TLV_TRAFFIC:
		traffic_write(out, &params->traffic);
		break;
	case LDP_TLV_PINNING:
		wire_put32(out, params->pinned ? TOP_BIT : 0);
		break;
	case LDP_TLV_RESOURCE_CLASS:
		wire_put32(out, params->resource_class);
		break;
	case LDP_TLV_PREEMPTION:
		wire_put8(out, params->setup);
		wire_put8(out, params->hold);
		wire_put16(out, 0);
		break;
	case LDP_TLV_CLASS_TYPE:
		wire_put32(out, params->class_type);
		break;
	default:
		break;
	}
}
