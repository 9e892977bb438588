// SPDX-License-Identifier: GPL-2.0
/* The head end: what a tunnel's request looks like in CR-LDP, and what a fault means to it. */
#include "ldp/cr.h"

/* Another router may police by this, so it has room for any packet. */
#define BURST_SIZE 65536

/* It ends with the destination, since the FEC does not name one. */
static void route_describe(struct wire_out *out, const struct tunnel_request *request)
{
	unsigned int i;

	for (i = 0; i < request->hop_count; i++)
		cr_hop_write(out, &request->hops[i].addr, request->hops[i].loose);
	if (!i || !addr_equal(&request->hops[i - 1].addr, &request->to))
		cr_hop_write(out, &request->to, true);
}

/* Appendix B.1: the delay-sensitive service for a guaranteed tunnel, else the other one. */
static struct cr_traffic traffic_describe(const struct tunnel_request *request)
{
	return (struct cr_traffic){
		.pdr = rate_to_float(request->bandwidth),
		.pbs = BURST_SIZE,
		.cdr = rate_to_float(request->bandwidth),
		.cbs = BURST_SIZE,
		.flags = request->negotiable ? CR_NEGOTIATE_PDR | CR_NEGOTIATE_CDR : 0,
		.frequency = request->service == TUNNEL_GUARANTEED ? CR_FREQUENT : CR_UNSPECIFIED,
	};
}

static struct ldp_msg request_describe(const struct ldp *ldp, const struct tunnel_lsp *head)
{
	const struct tunnel_lsp *current = head->tunnel->current;
	const struct tunnel_request *request = &head->request;
	struct ldp_msg msg = {
		.tlvs = BIT(LDP_TLV_LSPID) | BIT(LDP_TLV_ROUTE) | BIT(LDP_TLV_PREEMPTION),
		.cr = { .id = { ldp->id.lsr, head->tunnel->id },
			.resource_class = request->resource_class,
			.setup = request->setup,
			.hold = request->hold,
			.class_type = request->class_type,
			.pinned = request->pinned },
	};

	if (current && current->request.signal == TUNNEL_CR_LDP)
		msg.cr.action = CR_MODIFY;
	if (request->bandwidth) {
		msg.tlvs |= BIT(LDP_TLV_TRAFFIC);
		msg.cr.traffic = traffic_describe(request);
	}
	msg.tlvs |= (request->pinned ? BIT(LDP_TLV_PINNING) : 0) |
		    (request->resource_class ? BIT(LDP_TLV_RESOURCE_CLASS) : 0) |
		    (request->class_type ? BIT(LDP_TLV_CLASS_TYPE) : 0);
	return msg;
}

static void head_setup(struct signaling *signaling, struct tunnel_lsp *head)
{
	struct ldp *ldp = container_of(signaling, struct ldp, cr.signaling);
	uint8_t bytes[(TUNNEL_MAX_HOPS + 1) * CR_HOP_MAX_SIZE];
	struct wire_out route = wire_writer(bytes, sizeof(bytes));
	struct ldp_msg request = request_describe(ldp, head);
	struct cr_fault fault;
	struct cr_lsp *lsp;

	ldp->cr.tunnels = head->tunnel->all;
	route_describe(&route, &head->request);
	request.route = wire_reader(bytes, route.len);
	lsp = cr_lsp_create(ldp, &request);
	lsp->head = head;
	lsp->context = context_hold(head->context);
	head->state = lsp;
	fault = cr_lsp_start(lsp);
	if (fault.status)
		cr_head_down(lsp, fault);
}

static void head_teardown(struct signaling *signaling, struct tunnel_lsp *head)
{
	cr_lsp_delete(head->state);
}

const struct signaling cr_head_signaling = {
	.setup = head_setup,
	.teardown = head_teardown,
};

struct signaling *ldp_signaling(struct ldp *ldp)
{
	return &ldp->cr.signaling;
}

void cr_head_down(struct cr_lsp *lsp, struct cr_fault fault)
{
	char buf[TUNNEL_REASON_SIZE], reason[TUNNEL_REASON_SIZE];
	const struct addr origin = addr_from_v4(fault.origin);
	enum tunnel_failure failure = TUNNEL_REFUSED;
	const char *text = cr_fault_text(buf, fault);
	struct tunnel_lsp *head = lsp->head;

	if (fault.detail == CR_DIFFSERV_UNKNOWN)
		failure = TUNNEL_NO_DIFFSERV;
	else if (fault.origin == lsp->ldp->id.lsr)
		failure = TUNNEL_NO_WAY_OUT;
	if (!fault.origin && lsp->way.session) {
		snprintf(reason, sizeof(reason), "%.120s, at or beyond %s", text,
			 ADDR_TEXT(&lsp->way.via));
		text = reason;
	}
	cr_lsp_delete(lsp);
	tunnel_lsp_down(head, failure, fault.origin ? &origin : NULL, text);
}

void cr_tunnels_wake(struct ldp *ldp)
{
	if (ldp->cr.tunnels)
		tunnels_wake(ldp->cr.tunnels);
}
