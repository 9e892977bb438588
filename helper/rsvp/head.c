// SPDX-License-Identifier: GPL-2.0
/* The head end: what a tunnel's request looks like as a Path, and what errors mean to it. */
#include <linux/if_ether.h>

#include "rsvp/intserv.h"
#include "rsvp/profile.h"
#include "rsvp/state.h"
#include "rsvp/subobject.h"

static const uint8_t services[] = {
	[TUNNEL_CONTROLLED_LOAD] = SERVICE_CONTROLLED_LOAD,
	[TUNNEL_GUARANTEED] = SERVICE_GUARANTEED,
	[TUNNEL_NULL_SERVICE] = SERVICE_NULL,
};

/* It starts with this router, like one that has come in, and ends with the destination. */
static void route_describe(struct wire_out *out, const struct rsvp_lsp *lsp)
{
	size_t start = rsvp_object_begin(out, CLASS_EXPLICIT_ROUTE, CTYPE_ONLY);
	const struct tunnel_request *request = &lsp->head->request;
	unsigned int i;

	rsvp_subobject_write(out, &lsp->sender.addr, false);
	for (i = 0; i < request->hop_count; i++)
		rsvp_subobject_write(out, &request->hops[i].addr, request->hops[i].loose);
	if (!i || !addr_equal(&request->hops[i - 1].addr, &request->to))
		rsvp_subobject_write(out, &request->to, true);
	rsvp_object_end(out, start);
}

static void tspec_describe(struct wire_out *out, const struct tunnel_request *request)
{
	uint8_t service = request->service == TUNNEL_NULL_SERVICE ? SERVICE_NULL : SERVICE_GENERAL;
	const struct intserv_spec tspec = intserv_of_rate(service, request->bandwidth);

	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		if (request->shares[psc]) {
			rsvp_profiles_write(out, CLASS_SENDER_TSPEC, request->shares);
			return;
		}
	}
	intserv_write(out, CLASS_SENDER_TSPEC, &tspec);
}

static void path_describe(struct rsvp_lsp *lsp, bool record)
{
	const struct tunnel_request *request = &lsp->head->request;
	struct wire_out out = rsvp_draft(lsp->rsvp);
	struct rsvp_attribute attribute = {
		.affinities.include_any = request->resource_class,
		.setup = request->setup,
		.hold = request->hold,
		.flags = ATTRIBUTE_SE_STYLE | ATTRIBUTE_RECORD_LABELS,
	};

	snprintf(attribute.name, sizeof(attribute.name), "%s", lsp->head->tunnel->config.name);
	route_describe(&out, lsp);
	rsvp_word_write(&out, CLASS_LABEL_REQUEST,
			request->to.family == AF_INET6 ? ETH_P_IPV6 : ETH_P_IP);
	rsvp_attribute_write(&out, &attribute);
	if (request->context.type != CONTEXT_PRECONFIGURED)
		rsvp_diffserv_write(&out, &request->context);
	if (request->class_type)
		rsvp_word_write(&out, CLASS_CLASSTYPE, request->class_type);
	tspec_describe(&out, request);
	intserv_adspec_write(&out, BIT(services[request->service]));
	if (record)
		rsvp_record_write(&out, &lsp->sender.addr, NULL, &(struct rsvp_object){});
	rsvp_side_store(&lsp->up, &out);
}

static void head_setup(struct signaling *signaling, struct tunnel_lsp *head)
{
	struct rsvp *rsvp = container_of(signaling, struct rsvp, signaling);
	const struct addr *id = &rsvp->router->config.id;
	const struct addr own = router_addr(rsvp->router, head->request.to.family);
	const struct rsvp_session session = { head->request.to, own,
					      .tunnel_id = head->tunnel->id };
	const struct rsvp_sender sender = { own, rsvp_sender_ctype(RSVP_KIND_LSP, own.family),
					    .lsp_id = head->id };
	struct rsvp_lsp *lsp = rsvp_lsp_find(rsvp, &session, &sender);
	struct rsvp_error error;

	if (!own.family) {
		tunnel_lsp_down(head, TUNNEL_NO_WAY_OUT, id,
				"the router has no IPv6 address of its own");
		return;
	}
	/* Another router's, from before the id was ours. */
	if (lsp)
		rsvp_lsp_fail(lsp, RSVP_ERROR(ERROR_ROUTING, ROUTING_LOOP), NULL);
	error = rsvp_lsp_create(rsvp, &session, &sender, &lsp);
	if (error.code) {
		tunnel_lsp_down(head, TUNNEL_REFUSED, id, RSVP_ERROR_TEXT(error));
		return;
	}
	head->state = lsp;
	lsp->head = head;
	lsp->plain = head->tunnel->plain;
	lsp->ttl = RSVP_TTL;
	path_describe(lsp, true);
	rsvp_path_review(lsp);
}

static void head_teardown(struct signaling *signaling, struct tunnel_lsp *head)
{
	rsvp_lsp_delete(head->state, NULL);
}

const struct signaling rsvp_head_signaling = {
	.setup = head_setup,
	.teardown = head_teardown,
};

void rsvp_head_down(struct rsvp_lsp *lsp, enum tunnel_failure failure, const struct addr *where,
		    const char *reason)
{
	struct tunnel_lsp *head = lsp->head;

	rsvp_lsp_delete(lsp, NULL);
	tunnel_lsp_down(head, failure, where, reason);
}

/* RFC 3209 section 4.4.3 */
static void record_stop(struct rsvp_lsp *lsp)
{
	struct rsvp_message path;

	rsvp_side_read(&lsp->up, &path);
	if (!path.first[CLASS_RECORD_ROUTE].data)
		return;
	path_describe(lsp, false);
	rsvp_outgoing_trigger(&lsp->down.out);
}

static bool asks_for_reroute(struct rsvp_error error)
{
	return error.code == ERROR_REROUTE ||
	       (error.code == ERROR_NOTIFY &&
		(error.value == NOTIFY_REPAIRED || error.value == NOTIFY_BETTER_PATH ||
		 error.value == NOTIFY_LINK_MAINTENANCE || error.value == NOTIFY_NODE_MAINTENANCE));
}

/* RFC 3270 section 5.4, and section 3 of the flowspec draft. */
static enum tunnel_failure failure_of(struct rsvp_error error)
{
	if ((error.code == ERROR_UNKNOWN_CLASS || error.code == ERROR_UNKNOWN_CTYPE) &&
	    error.value >> 8 == rsvp_class_number(CLASS_DIFFSERV))
		return TUNNEL_NO_DIFFSERV;
	if (error.code == ERROR_UNKNOWN_CTYPE &&
	    error.value == (rsvp_class_number(CLASS_SENDER_TSPEC) << 8 | CTYPE_MPLS))
		return TUNNEL_NO_SHARES;
	return TUNNEL_REFUSED;
}

enum tunnel_failure rsvp_own_failure(struct rsvp_error error)
{
	if (error.code == ERROR_SYSTEM || error.code == ERROR_UNKNOWN_CTYPE)
		return failure_of(error);
	return TUNNEL_NO_WAY_OUT;
}

void rsvp_head_error(struct rsvp_lsp *lsp, const struct rsvp_error_spec *spec)
{
	struct rsvp_error error = spec->error;

	if (asks_for_reroute(error))
		tunnel_lsp_reroute(lsp->head);
	else if (error.code != ERROR_NOTIFY)
		rsvp_head_down(lsp, failure_of(error), &spec->node, RSVP_ERROR_TEXT(error));
	else if (error.value == NOTIFY_RRO_TOO_LARGE || error.value == NOTIFY_RRO)
		record_stop(lsp);
}
