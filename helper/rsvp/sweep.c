// SPDX-License-Identifier: GPL-2.0
/*
 * What can touch every LSP at once: a lost link or neighbour, a restart, new routes or a new
 * configuration. The event only raises a counter. A sweep then goes round the LSPs, a few at a
 * time, and deals with each whose copy of a counter is behind. So any number of events cost one
 * round, and none holds up a Hello.
 */
#include "lib/text.h"
#include "rsvp/state.h"

#define SWEEP_STEP 256
#define SWEEP_PAUSE 1

static bool side_is_off(const struct rsvp_side *side)
{
	return side->out.neighbor && side->out.neighbor->dev->removed;
}

static bool side_needs_resync(struct rsvp_side *side)
{
	if (!side->out.neighbor || side->sync == side->out.neighbor->sync)
		return false;
	side->sync = side->out.neighbor->sync;
	return true;
}

/* Why the LSP cannot go on, in @buf of TUNNEL_REASON_SIZE if need be; or NULL. */
static const char *obstacle_of(const struct rsvp_lsp *lsp, char *buf)
{
	const struct rsvp_neighbor *next = lsp->down.out.neighbor;

	if (lsp->rsvp->stopping)
		return "RSVP is stopping";
	if (!lsp->rsvp->router->config.id.family)
		return "the router has no id";
	if (side_is_off(&lsp->up) || side_is_off(&lsp->down))
		return "RSVP was turned off on its link";
	if (!rsvp_side_is_lost(&lsp->down))
		return NULL;
	if (next->dev->ifindex)
		snprintf(buf, TUNNEL_REASON_SIZE, "the neighbour %s was lost",
			 ADDR_TEXT(&next->addr));
	else
		snprintf(buf, TUNNEL_REASON_SIZE, "the link %s is down",
			 QUOTED(next->dev->config.name));
	return buf;
}

static bool has_our_address(const struct rsvp_lsp *lsp)
{
	const struct addr own = router_addr(lsp->rsvp->router, lsp->sender.addr.family);

	return addr_equal(&lsp->sender.addr, &own);
}

static void lsp_visit(struct rsvp_lsp *lsp)
{
	char buf[TUNNEL_REASON_SIZE];
	const char *obstacle = obstacle_of(lsp, buf);
	const struct rsvp *rsvp = lsp->rsvp;

	if (rsvp_side_is_lost(&lsp->up)) {
		rsvp_lsp_delete(lsp, NULL);
		return;
	}
	if (obstacle) {
		rsvp_lsp_fail(lsp, RSVP_ERROR(ERROR_ROUTING, ROUTING_NO_ROUTE), obstacle);
		return;
	}
	if (lsp->head && !has_our_address(lsp)) {
		if (lsp->out_label == LABEL_NONE || lsp->head->request.pinned)
			rsvp_head_down(lsp, TUNNEL_NO_WAY_OUT, NULL, "the router id has changed");
		else
			rsvp_notice_set(lsp, NOTICE_BETTER_PATH, true);
		return;
	}
	if (lsp->review != rsvp->review && !rsvp_path_review(lsp))
		return;
	if (side_needs_resync(&lsp->down))
		rsvp_outgoing_trigger(&lsp->down.out);
	if (side_needs_resync(&lsp->up))
		rsvp_resv_trigger(lsp);
}

/* Returns whether there is more to do. */
static bool sweep_advance(struct rsvp *rsvp)
{
	const struct rsvp_slots *slots = &rsvp->slots;
	unsigned int step;

	for (step = 0; step < SWEEP_STEP && rsvp->sweep_left; step++) {
		/* An LSP made since the round began is in step already. */
		rsvp->sweep_left--;
		rsvp->sweep_next = (rsvp->sweep_next + 1) % rsvp->sweep_size;
		if (rsvp->sweep_next < slots->count && slots->lsps[rsvp->sweep_next])
			lsp_visit(slots->lsps[rsvp->sweep_next]);
	}
	return rsvp->sweep_left;
}

static void sweep_step(struct timer *timer)
{
	struct rsvp *rsvp = container_of(timer, struct rsvp, sweep);

	if (sweep_advance(rsvp))
		timer_start(&rsvp->router->clock, timer, SWEEP_PAUSE, sweep_step);
}

void rsvp_sweep(struct rsvp *rsvp)
{
	rsvp->sweep_size = rsvp->slots.count;
	rsvp->sweep_left = rsvp->slots.count;
	if (rsvp->sweep_left && !timer_is_running(&rsvp->sweep))
		timer_start(&rsvp->router->clock, &rsvp->sweep, 0, sweep_step);
}

void rsvp_review(struct rsvp *rsvp)
{
	rsvp->review++;
	memset(rsvp->consulted, 0, sizeof(rsvp->consulted));
	rsvp_sweep(rsvp);
}

void rsvp_sweep_finish(struct rsvp *rsvp)
{
	while (sweep_advance(rsvp))
		continue;
	timer_stop(&rsvp->router->clock, &rsvp->sweep);
}
