// SPDX-License-Identifier: GPL-2.0
/*
 * draft-wu-mpls-diff-ext-00 section 3.1, where the SENDER_TSPEC names an L-LSP's class. A Path is
 * translated as it comes in and as it goes out, so all state is that of RFC 3270.
 */
#include "rsvp/intserv.h"
#include "rsvp/state.h"
#include "te/dialect.h"

static struct rsvp_error unknown(uint8_t code, const struct rsvp_object *object)
{
	return RSVP_ERROR(code, object->number << 8 | object->ctype);
}

/* Points each of those objects of @msg at the one in @out. */
static void objects_adopt(struct rsvp_message *msg, const struct wire_out *out)
{
	struct wire_in in = wire_reader(out->start, out->len);
	struct rsvp_object object;

	while (rsvp_object_next(&in, &object))
		msg->first[object.class] = object;
}

static struct rsvp_error path_translate(struct rsvp_input *in)
{
	struct wire_out out = wire_writer(in->translation, sizeof(in->translation));
	const struct rsvp_object *object = &in->msg.first[CLASS_SENDER_TSPEC];
	struct intserv_spec tspec = intserv_of_rate(SERVICE_GENERAL, 0);
	struct context_spec context = { CONTEXT_L_LSP, MPLSDS_PSC_EF };
	struct wire_in body = rsvp_body(object);
	enum context_error error = CONTEXT_OK;
	uint64_t rate;

	/* The MPLS Tspec, whose sender then falls back to the sum. */
	if (object->ctype == CTYPE_MPLS && body.left > sizeof(float))
		return unknown(ERROR_UNKNOWN_CTYPE, object);
	if (object->ctype == CTYPE_WU_EF)
		tspec.rate = wire_get_float(&body);
	else
		error = dialect_af_read(wire_get32(&body), &context);
	if (!wire_is_done(&body) || !rate_from_float(tspec.rate, &rate))
		return RSVP_ERROR(ERROR_TRAFFIC, TRAFFIC_BAD_TSPEC);
	if (error)
		return RSVP_ERROR(ERROR_DIFFSERV, error);
	tspec.peak = tspec.rate;
	rsvp_diffserv_write(&out, &context);
	intserv_write(&out, CLASS_SENDER_TSPEC, &tspec);
	objects_adopt(&in->msg, &out);
	return RSVP_OK;
}

void rsvp_dialect_receive(struct rsvp_input *in)
{
	const struct rsvp_object *tspec = &in->msg.first[CLASS_SENDER_TSPEC];
	const struct rsvp_object *diffserv = &in->msg.first[CLASS_DIFFSERV];
	struct rsvp_error *refusal = &in->msg.refusal;

	in->tspec = *tspec;
	if (refusal->code)
		return;
	if (!in->dev->config.wu_1998 || in->session.kind != RSVP_KIND_LSP) {
		/* An error about such a Tspec must still reach the router that sent it. */
		if (tspec->ctype == CTYPE_WU_AF && in->msg.type == RSVP_PATH)
			*refusal = unknown(ERROR_UNKNOWN_CTYPE, tspec);
	} else if (diffserv->data) {
		*refusal = unknown(ERROR_UNKNOWN_CLASS, diffserv);
	} else if (in->msg.type == RSVP_PATH && tspec->ctype != CTYPE_INTSERV) {
		*refusal = path_translate(in);
	}
}

/* On error 14 a head end gives up bandwidth by class, whose C-Type is EF's here. */
struct rsvp_error rsvp_dialect_check(const struct rsvp_dev *dev, const struct rsvp_message *path)
{
	const struct rsvp_object *tspec = &path->first[CLASS_SENDER_TSPEC];
	struct context_spec context;
	enum context_error error;

	if (!dev->config.wu_1998)
		return RSVP_OK;
	error = rsvp_diffserv_read(&path->first[CLASS_DIFFSERV], &context);
	error = error ?: dialect_check(&context);
	if (error)
		return RSVP_ERROR(ERROR_DIFFSERV, error);
	return tspec->ctype == CTYPE_INTSERV ? RSVP_OK : unknown(ERROR_UNKNOWN_CTYPE, tspec);
}

void rsvp_tspec_write(struct wire_out *out, const struct rsvp_dev *dev,
		      const struct rsvp_message *path)
{
	const struct rsvp_object *object = &path->first[CLASS_SENDER_TSPEC];
	struct context_spec context = {};
	struct intserv_spec tspec;
	size_t start;

	if (dev->config.wu_1998 && object->ctype == CTYPE_INTSERV)
		rsvp_diffserv_read(&path->first[CLASS_DIFFSERV], &context);
	if (context_is_ef(&context)) {
		intserv_read(object, &tspec);
		start = rsvp_object_begin(out, CLASS_SENDER_TSPEC, CTYPE_WU_EF);
		wire_put_float(out, tspec.rate);
	} else if (dialect_af_class(&context)) {
		start = rsvp_object_begin(out, CLASS_SENDER_TSPEC, CTYPE_WU_AF);
		wire_put32(out, dialect_af_class(&context));
	} else {
		rsvp_object_copy(out, object);
		return;
	}
	rsvp_object_end(out, start);
}

/* The routers beyond know no rate for AF, and their answer would undo it for those before. */
void rsvp_dialect_restore(struct rsvp_input *in, const struct rsvp_lsp *lsp,
			  struct rsvp_object *flowspec)
{
	struct wire_out out = wire_writer(in->translation, sizeof(in->translation));
	struct rsvp_message path;

	if (!in->dev->config.wu_1998 || !dialect_af_class(context_spec(lsp->context)))
		return;
	rsvp_side_read(&lsp->up, &path);
	rsvp_flowspec_answer(&out, &path);
	if (out.failed)
		return;
	objects_adopt(&path, &out);
	*flowspec = path.first[CLASS_FLOWSPEC];
}
