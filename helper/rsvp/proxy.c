// SPDX-License-Identifier: GPL-2.0
/* Where a Path ends, and the proxy of RFC 4804 appendix A and RFC 5946 section 3.1. */
#include "rsvp/reservation.h"

/* A flowspec, a confirmation and a priority; or a Tspec and an ADSPEC. */
#define OWN_STATE_SIZE 256

/* A Path that offers neither service, or has no ADSPEC, leaves the choice open. */
uint8_t rsvp_services_offered(const struct rsvp_message *path)
{
	struct intserv_adspec adspec;
	uint8_t services = 0;

	intserv_adspec_read(&path->first[CLASS_ADSPEC], &adspec);
	if (adspec.services & ~adspec.broken & BIT(SERVICE_GUARANTEED))
		services |= BIT(TUNNEL_GUARANTEED);
	if (adspec.services & ~adspec.broken & BIT(SERVICE_CONTROLLED_LOAD))
		services |= BIT(TUNNEL_CONTROLLED_LOAD);
	return services ?: AGGREGATE_SERVICES;
}

struct intserv_spec rsvp_flowspec_for(const struct rsvp_lsp *lsp, uint8_t services)
{
	struct intserv_adspec adspec;
	struct intserv_spec tspec;
	struct rsvp_message path;

	rsvp_side_read(&lsp->up, &path);
	intserv_read(&path.first[CLASS_SENDER_TSPEC], &tspec);
	intserv_adspec_read(&path.first[CLASS_ADSPEC], &adspec);
	services = services & rsvp_services_offered(&path) ?: services;
	adspec.services = BIT(services & BIT(TUNNEL_CONTROLLED_LOAD) ? SERVICE_CONTROLLED_LOAD :
								       SERVICE_GUARANTEED);
	return intserv_answer(&tspec, &adspec);
}

static void resv_adopt(struct rsvp_lsp *lsp, const struct wire_out *objects, uint8_t style)
{
	if (rsvp_side_holds(&lsp->down, objects))
		return;
	lsp->shared = style != STYLE_FF;
	lsp->wildcard = style == STYLE_WF;
	rsvp_side_store(&lsp->down, objects);
	rsvp_resv_trigger(lsp);
	rsvp_call_resv_changed(lsp);
}

/* There is no receiver to get a ResvErr, so a refusal goes to the sender as a PathErr. */
static struct rsvp_error proxy_answer(struct rsvp_lsp *lsp, const struct aggregate *aggregate,
				      struct wire_out *out)
{
	struct intserv_spec spec = rsvp_flowspec_for(lsp, aggregate->config.services ?:
								  AGGREGATE_SERVICES);
	struct rsvp_error error = rsvp_style_check(lsp, STYLE_FF, lsp);

	intserv_write(out, CLASS_FLOWSPEC, &spec);
	if (!error.code)
		error = rsvp_admit(lsp, wire_reader(out->start, out->len), STYLE_FF);
	if (error.code && !rsvp_is_in_place(lsp))
		return error;
	if (error.code) {
		rsvp_path_err_in_place(lsp, error);
		return RSVP_OK;
	}
	resv_adopt(lsp, out, STYLE_FF);
	rsvp_return_update(lsp, aggregate->config.proxy == AGGREGATE_PROXY_BOTH);
	return RSVP_OK;
}

struct rsvp_error rsvp_answer(struct rsvp_lsp *lsp)
{
	struct aggregate *aggregate = aggregate_at(lsp->rsvp->router, reservation_of(lsp)->place);
	uint8_t buffer[OWN_STATE_SIZE], style;
	struct wire_out out = wire_writer(buffer, sizeof(buffer));

	if (aggregate)
		return proxy_answer(lsp, aggregate, &out);
	style = rsvp_call_answer(lsp, &out);
	if (style)
		resv_adopt(lsp, &out, style);
	else if (lsp->down.state)
		rsvp_resv_delete(lsp, NULL);
	return RSVP_OK;
}

/* The same Tspec, with the addresses and ports exchanged. An SPI says nothing of the other's. */
void rsvp_return_update(const struct rsvp_lsp *lsp, bool wanted)
{
	struct rsvp_session session = lsp->session;
	struct rsvp_sender sender = lsp->sender;
	uint8_t buffer[OWN_STATE_SIZE];
	struct wire_out out = wire_writer(buffer, sizeof(buffer));
	struct rsvp *rsvp = lsp->rsvp;
	struct intserv_spec tspec;
	struct rsvp_message path;
	struct rsvp_lsp *back;

	if (!lsp->egress || !rsvp_is_aggregated(lsp) || session.kind == RSVP_KIND_IPSEC)
		return;
	session.dst = lsp->sender.addr;
	sender.addr = lsp->session.dst;
	if (session.kind == RSVP_KIND_PORTS) {
		session.port = lsp->sender.port;
		sender.port = lsp->session.port;
	}
	back = rsvp_lsp_find(rsvp, &session, &sender);
	if (back && !reservation_of(back)->returning)
		return;
	if (back && !wanted)
		rsvp_lsp_delete(back, NULL);
	if (!wanted || (!back && (rsvp->reservations >= RSVP_MAX_RESERVATIONS ||
				  rsvp_lsp_create(rsvp, &session, &sender, &back).code)))
		return;
	reservation_of(back)->returning = true;
	rsvp_side_read(&lsp->up, &path);
	intserv_read(&path.first[CLASS_SENDER_TSPEC], &tspec);
	intserv_write(&out, CLASS_SENDER_TSPEC, &tspec);
	intserv_adspec_write(&out, BIT(SERVICE_GUARANTEED) | BIT(SERVICE_CONTROLLED_LOAD));
	rsvp_reservation_originate(back, &out);
}

void rsvp_end_report(struct rsvp_lsp *lsp, uint8_t type, const struct rsvp_error_spec *spec)
{
	struct rsvp_error error = spec->error;

	if (!rsvp_is_aggregated(lsp)) {
		rsvp_call_report(lsp, type, spec);
		return;
	}
	if (type != RSVP_RESV_ERR)
		return;
	/* RFC 5946 section 3.1.2 */
	if (error.code != ERROR_ADMISSION && error.code != ERROR_POLICY)
		error = RSVP_ERROR(ERROR_PROXY, PROXY_RESV_ERR | error.code);
	if (spec->flags & ERROR_FLAG_IN_PLACE)
		rsvp_path_err_in_place(lsp, error);
	else
		rsvp_path_err_send(lsp, error);
}
