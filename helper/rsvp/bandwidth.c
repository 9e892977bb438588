// SPDX-License-Identifier: GPL-2.0
/*
 * From Tspecs and flowspecs to claims: RFC 3209 section 4.7.3, RFC 4124 section 6.3, and section 3
 * of draft-iovanna-rsvp-mpls-flowspec-00. A Path is only checked; it is the Resv that reserves.
 *
 * An SE flowspec covers every LSP of its session. So an LSP claims no more than its own Tspec asks
 * for (RFC 2205 section 2.2), and the claims of a session share their bandwidth.
 */
#include <sys/param.h>

#include "rsvp/intserv.h"
#include "rsvp/profile.h"
#include "rsvp/state.h"

/* What the EXPs of @context stand for on that link. */
static struct context_spec mapping_of(struct router *router, const struct context_spec *context,
				      int ifindex)
{
	struct context_spec mapping = *context;

	if (context->type == CONTEXT_PRECONFIGURED)
		router->ops->map_get(router, ifindex, &mapping);
	return mapping;
}

/* The link whose preconfigured mapping counts. */
static int link_of(const struct rsvp_lsp *lsp)
{
	return (lsp->down.out.neighbor ?: lsp->up.out.neighbor)->dev->ifindex;
}

/* Whether the router supports @pscs, and the LSP, whose context is of @type, @carries them. */
static struct rsvp_error pscs_check(const struct router *router, uint32_t pscs, uint32_t carried,
				    uint8_t type)
{
	if (pscs & ~router->config.pscs || (pscs & ~carried && type == CONTEXT_L_LSP))
		return RSVP_ERROR(ERROR_DIFFSERV, CONTEXT_UNSUPPORTED_PSC);
	return pscs & ~carried ? RSVP_ERROR(ERROR_DIFFSERV, CONTEXT_UNSUPPORTED_PHB) : RSVP_OK;
}

static struct rsvp_error tspec_read(struct router *router, const struct rsvp_object *tspec,
				    const struct context_spec *context, int ifindex,
				    struct demand *demand)
{
	struct rsvp_profiles profiles;
	struct context_spec mapping;
	struct intserv_spec spec;
	struct rsvp_error error;
	uint64_t rate;

	if (tspec->ctype != CTYPE_MPLS) {
		error = intserv_read(tspec, &spec);
		rate_from_float(spec.rate, &rate);
		demand_set_rate(demand, rate, context);
		return error;
	}
	mapping = mapping_of(router, context, ifindex);
	error = rsvp_profiles_read(tspec, &mapping, &profiles);
	demand->total = profiles.total;
	memcpy(demand->shares, profiles.rates, sizeof(demand->shares));
	return error.code ?
		       error :
		       pscs_check(router, profiles.pscs, context_pscs(&mapping), context->type);
}

/* Fills in what it can, even after an error. */
static struct rsvp_error path_read(struct router *router, const struct rsvp_message *path,
				   const struct context_spec *context, int ifindex,
				   struct demand *demand)
{
	const struct rsvp_object *class_type = &path->first[CLASS_CLASSTYPE];
	struct rsvp_attribute attribute;
	struct rsvp_error error;

	rsvp_attribute_read(&path->first[CLASS_SESSION_ATTRIBUTE], &attribute);
	demand->class_type = rsvp_word_read(class_type) % TE_CLASS_TYPES;
	demand->setup = MIN(attribute.setup, PRIORITY_LOWEST);
	demand->hold = MIN(attribute.hold, PRIORITY_LOWEST);
	error = tspec_read(router, &path->first[CLASS_SENDER_TSPEC], context, ifindex, demand);
	if (class_type->data && !demand->class_type)
		return RSVP_ERROR(ERROR_DIFFSERV_TE, CLASS_ERROR_INVALID);
	return error;
}

struct demand rsvp_asked(const struct rsvp_lsp *lsp)
{
	struct rsvp_message path;
	struct demand demand;

	rsvp_side_read(&lsp->up, &path);
	path_read(lsp->rsvp->router, &path, context_spec(lsp->context), link_of(lsp), &demand);
	return demand;
}

struct claim *rsvp_partner_find(const struct rsvp *rsvp, const struct rsvp_session *session,
				const struct rsvp_lsp *lsp, int ifindex)
{
	const struct rsvp_lsp *other = NULL;

	while ((other = rsvp_session_next(rsvp, session, other))) {
		if (other != lsp && other->shared && claim_is_on(other->claim, ifindex))
			return other->claim;
	}
	return NULL;
}

static struct rsvp_error shortage(const struct rsvp_object *spec, unsigned int pool)
{
	uint16_t value = spec->ctype == CTYPE_MPLS ? ADMISSION_AGGREGATE : ADMISSION_BANDWIDTH;

	return pool ? (struct rsvp_error){ ERROR_ADMISSION, value, pool } : RSVP_OK;
}

/* Whether a Path asks for just what @lsp, which may be NULL, has been given on that link. */
static bool is_reserved(const struct rsvp_lsp *lsp, const struct rsvp_message *path, int ifindex)
{
	static const uint8_t classes[] = { CLASS_SENDER_TSPEC, CLASS_CLASSTYPE, CLASS_DIFFSERV,
					   CLASS_SESSION_ATTRIBUTE };
	struct rsvp_message old;

	if (!lsp || !lsp->down.state || link_of(lsp) != ifindex)
		return false;
	rsvp_side_read(&lsp->up, &old);
	for (size_t i = 0; i < ARRAY_SIZE(classes); i++) {
		if (!rsvp_objects_equal(&old.first[classes[i]], &path->first[classes[i]]))
			return false;
	}
	return true;
}

struct rsvp_error rsvp_bandwidth_check(struct rsvp *rsvp, const struct rsvp_session *session,
				       const struct rsvp_message *path, const struct rsvp_dev *from,
				       const struct rsvp_lsp *lsp, const struct rsvp_plan *plan)
{
	const struct rsvp_object *tspec = &path->first[CLASS_SENDER_TSPEC];
	struct claim_request request = { .ifindex = plan->egress ? 0 : plan->dev->ifindex };
	struct router *router = rsvp->router;
	enum class_error refusal;
	struct rsvp_error error;

	error = path_read(router, path, &plan->context, (plan->egress ? from : plan->dev)->ifindex,
			  &request.demand);
	if (error.code)
		return error;
	refusal = policy_check(router, request.ifindex, &request.demand, &plan->context);
	if (refusal)
		return RSVP_ERROR(ERROR_DIFFSERV_TE, refusal);
	if (plan->egress || is_reserved(lsp, path, request.ifindex))
		return RSVP_OK;
	/*
	 * The draft has the aggregates admitted on the Resv. That will do for a new LSP, unless it
	 * could preempt at later routers, time after time, only to be refused here.
	 */
	if (tspec->ctype == CTYPE_MPLS && from && !(lsp && lsp->down.state) &&
	    request.demand.setup == PRIORITY_LOWEST)
		return RSVP_OK;
	request.partner = rsvp_partner_find(rsvp, session, lsp, request.ifindex);
	return shortage(tspec, claim_try(router, lsp ? lsp->claim : NULL, &request));
}

static struct rsvp_error profiles_read(const struct rsvp_lsp *lsp,
				       const struct rsvp_object *flowspec,
				       struct rsvp_profiles *profiles)
{
	struct context_spec mapping = mapping_of(lsp->rsvp->router, context_spec(lsp->context),
						 link_of(lsp));

	return rsvp_profiles_read(flowspec, &mapping, profiles);
}

struct rsvp_error rsvp_flowspec_check(const struct rsvp_lsp *lsp,
				      const struct rsvp_object *flowspec, bool merged)
{
	const struct context_spec *context = context_spec(lsp->context);
	struct router *router = lsp->rsvp->router;
	struct rsvp_profiles profiles;
	struct context_spec mapping;
	struct intserv_spec spec;
	struct rsvp_error error;

	if (flowspec->ctype != CTYPE_MPLS)
		return intserv_read(flowspec, &spec);
	mapping = mapping_of(router, context, link_of(lsp));
	error = rsvp_profiles_read(flowspec, &mapping, &profiles);
	if (error.code || merged)
		return error;
	return pscs_check(router, profiles.pscs, context_pscs(&mapping), context->type);
}

static uint64_t shares_sum(const struct demand *demand)
{
	uint64_t sum = 0;

	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		sum += demand->shares[psc];
	return sum;
}

static void grant_by_psc(struct demand *demand, const struct rsvp_profiles *profiles)
{
	bool split = shares_sum(demand);

	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		demand->shares[psc] = MIN(split ? demand->shares[psc] : demand->total,
					  profiles->rates[psc]);
	demand->total = MIN(demand->total, shares_sum(demand));
}

/* The Guaranteed service is given at R, which may be above the sender's rate. */
static void grant_in_one(struct demand *demand, const struct intserv_spec *spec)
{
	uint64_t asked = demand->total, rate, served;

	rate_from_float(spec->rate, &rate);
	rate_from_float(spec->service == SERVICE_GUARANTEED ? spec->reserved : 0, &served);
	demand->total = served > rate ? served : MIN(asked, rate);
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++) {
		if (demand->shares[psc] > demand->total || (asked && demand->shares[psc] == asked))
			demand->shares[psc] = demand->total;
	}
}

struct demand rsvp_granted(const struct rsvp_lsp *lsp, const struct rsvp_object *flowspec)
{
	struct demand demand = rsvp_asked(lsp);
	struct rsvp_profiles profiles;
	struct intserv_spec spec;

	if (flowspec->ctype == CTYPE_MPLS) {
		profiles_read(lsp, flowspec, &profiles);
		grant_by_psc(&demand, &profiles);
	} else {
		intserv_read(flowspec, &spec);
		grant_in_one(&demand, &spec);
	}
	return demand;
}

void rsvp_flowspec_keep(struct wire_out *out, const struct rsvp_lsp *lsp,
			const struct rsvp_object *flowspec)
{
	struct rsvp_profiles profiles;
	struct demand granted;

	if (flowspec->ctype == CTYPE_MPLS) {
		granted = rsvp_granted(lsp, flowspec);
		profiles_read(lsp, flowspec, &profiles);
		if (granted.total != profiles.total) {
			rsvp_profiles_write(out, CLASS_FLOWSPEC, granted.shares);
			return;
		}
	}
	rsvp_object_copy(out, flowspec);
}

static void on_lost(struct claim **slot, enum claim_loss loss)
{
	rsvp_lsp_fail(container_of(slot, struct rsvp_lsp, claim),
		      (struct rsvp_error){ ERROR_POLICY, POLICY_PREEMPTED, loss }, NULL);
}

struct rsvp_error rsvp_reserve(struct rsvp_lsp *lsp, const struct rsvp_object *flowspec)
{
	static const struct claim_ops ops = { .lost = on_lost, .print = rsvp_print_claim };
	const struct claim_request request = {
		.ops = &ops,
		.ifindex = link_of(lsp),
		.demand = rsvp_granted(lsp, flowspec),
		.partner = rsvp_partner_find(lsp->rsvp, &lsp->session, lsp, link_of(lsp)),
	};

	return shortage(flowspec, claim_set(lsp->rsvp->router, &lsp->claim, &request));
}
