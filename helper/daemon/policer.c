// SPDX-License-Identifier: GPL-2.0
/*
 * The meters of policed tunnels. Their names have a number that differs from run to run, so the
 * LSPs that an earlier run left keep theirs, and their rates, until they are retired together.
 */
#include "daemon/ilm.h"
#include "lib/meter.h"

/* @by_id has a rate of 0 where there is none. Pages that are never written take no memory. */
struct policers {
	uint32_t run;
	struct policer by_id[UINT16_MAX + 1];
};

void policers_open(struct daemon *d)
{
	d->policers = xalloc(sizeof(*d->policers));
	d->policers->run = router_random(&d->router);
}

const char *policer_name(const struct daemon *d, uint16_t id, char *name)
{
	snprintf(name, MPLSDS_NAME_SIZE, METER_SIGNALED_PREFIX "%08x.%u", d->policers->run, id);
	return name;
}

uint16_t policer_find(const struct daemon *d, const char *name)
{
	const char *dot = strrchr(name, '.');
	uint16_t id = dot ? strtoul(dot + 1, NULL, 10) : 0;
	char own[MPLSDS_NAME_SIZE];

	return d->policers->by_id[id].rate && !strcmp(name, policer_name(d, id, own)) ? id : 0;
}

static void meter_refused(struct daemon *d, const struct nlmsghdr *request, const struct error *err)
{
	router_log_limited(&d->router, "the module refused a tunnel's meter: %s", err->text);
}

void policer_install(struct daemon *d, uint16_t id)
{
	struct meter meter = {
		.given = BIT(METER_CIR) | BIT(METER_CBS) | BIT(METER_EBS) | BIT(METER_YELLOW),
		.cir = d->policers->by_id[id].rate,
		.cbs = d->policers->by_id[id].burst,
		.yellow.action = MPLSDS_ACTION_DROP,
	};

	if (!meter.cir)
		return;
	policer_name(d, id, meter.name);
	meter_encode(batch_begin(d, BATCH_INSTALL, MPLSDS_CMD_METER_SET, meter_refused), &meter);
}

void policers_install(struct daemon *d)
{
	for (unsigned int id = 0; id < ARRAY_SIZE(d->policers->by_id); id++)
		policer_install(d, id);
}

void policer_set(struct router *router, uint16_t id, const struct policer *policer)
{
	struct policer *held = &daemon_of(router)->policers->by_id[id];

	if (held->rate == policer->rate && held->burst == policer->burst)
		return;
	*held = *policer;
	policer_install(daemon_of(router), id);
}

void policer_del(struct router *router, uint16_t id)
{
	struct daemon *d = daemon_of(router);
	char name[MPLSDS_NAME_SIZE];

	d->policers->by_id[id].rate = 0;
	ilm_delete_meter(d, policer_name(d, id, name));
}
