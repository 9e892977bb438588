// SPDX-License-Identifier: GPL-2.0
/* What joins the protocols: the tunnels, which either may signal, and the object "session". */
#include "daemon/ldp.h"
#include "daemon/rsvp.h"

static int start(struct daemon *d, struct error *err)
{
	tunnels_init(&d->tunnels, &d->router);
	d->tunnels.signalings[TUNNEL_RSVP] = rsvp_signaling(d->rsvp->protocol);
	d->tunnels.signalings[TUNNEL_CR_LDP] = ldp_signaling(d->ldp->protocol);
	return 0;
}

static void stop(struct daemon *d)
{
	tunnels_destroy(&d->tunnels);
}

static bool wind_down(struct daemon *d)
{
	tunnels_clear(&d->tunnels);
	return true;
}

const struct service head_end_service = { start, stop, .wind_down = wind_down };

static bool list_cr_lsps(struct request *request)
{
	return ldp_print_cr_lsps(request->daemon->ldp->protocol, &request->printer,
				 &request->cursor, REQUEST_RECORDS);
}

static bool list_sessions(struct request *request)
{
	if (!rsvp_print_sessions(request->daemon->rsvp->protocol, &request->printer,
				 &request->cursor, REQUEST_RECORDS)) {
		request->cursor = 0;
		request->list = list_cr_lsps;
	}
	return true;
}

const struct query session_query = { "session", .list = list_sessions };
