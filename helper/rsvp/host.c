// SPDX-License-Identifier: GPL-2.0
/* A host is a router with one link, on which every address lies; and what its requests mean. */
#include <linux/if_ether.h>
#include <sys/param.h>

#include "rsvp/reservation.h"

#define DEV_NAME "host"
#define DSCP_COUNT 64
/* The default bucket is this long at the rate, but holds at least two packets. */
#define BURST_TIME 100
#define LEAST_BURST (2ULL * ETH_DATA_LEN)

struct rsvp_session rsvp_request_session(const struct rsvp_request *request)
{
	struct rsvp_session session = { .dst = request->dst, .kind = request->kind };

	if (request->kind == RSVP_KIND_PORTS || request->kind == RSVP_KIND_IPSEC)
		session.protocol = request->protocol;
	else
		session.phbid = request->dscp << PHBID_DSCP_SHIFT;
	if (request->kind != RSVP_KIND_AGGREGATE)
		session.port = request->dst_port;
	/* RFC 2207 section 4.1 */
	if (request->kind == RSVP_KIND_IPSEC && !session.port)
		session.port = 1;
	if (request->kind == RSVP_KIND_GENERIC)
		session.extended_id = addr_make(request->dst.family, request->extended_port.bytes);
	return session;
}

struct rsvp_sender rsvp_request_sender(const struct rsvp_request *request)
{
	return (struct rsvp_sender){
		.addr = request->src,
		.ctype = rsvp_sender_ctype(request->kind, request->dst.family),
		.port = request->kind == RSVP_KIND_PORTS ? request->src_port : 0,
		.spi = request->kind == RSVP_KIND_IPSEC ? request->spi : 0,
	};
}

const char *rsvp_request_check(const struct rsvp_request *request)
{
	struct rsvp_session session;
	struct rsvp_sender sender;

	if (request->kind == RSVP_KIND_LSP || request->kind >= RSVP_KINDS ||
	    request->style > RSVP_STYLE_WF)
		return "there is no such kind or style";
	if (request->dscp >= DSCP_COUNT)
		return "a DSCP is at most 63";
	if (request->rate > DEMAND_MAX_RATE || (request->sender && !request->rate))
		return "the rate is out of range";
	session = rsvp_request_session(request);
	sender = rsvp_request_sender(request);
	/* What a receiver leaves open is checked with a value that will do. */
	if (!request->sender && !sender.addr.family) {
		sender.addr = session.dst;
		sender.addr.bytes[3] ^= 1;
	}
	if (!request->sender && !sender.spi)
		sender.spi = 1;
	return rsvp_flow_fault(&session, &sender);
}

void rsvp_request_path_write(struct wire_out *out, const struct rsvp_request *request)
{
	struct intserv_spec tspec = intserv_of_rate(SERVICE_GENERAL, request->rate);
	uint64_t burst = MIN(request->rate * BURST_TIME / SECONDS(1), MPLSDS_MAX_BURST);

	tspec.bucket = request->burst ?: MAX(burst, LEAST_BURST);
	intserv_write(out, CLASS_SENDER_TSPEC, &tspec);
	intserv_adspec_write(out, BIT(SERVICE_GUARANTEED) |
					  (request->guaranteed ? 0 : BIT(SERVICE_CONTROLLED_LOAD)));
	if (request->has_priority)
		rsvp_priority_write(out, request->priority);
}

/* A host's user is told by the outcomes. */
static void log_nothing(struct router *router, enum log_level level, const char *line)
{
}

struct rsvp_host *rsvp_host_create(const struct rsvp_host_config *config, rsvp_send_fn *send,
				   void *driver)
{
	static const struct router_ops ops = { .log = log_nothing };
	const struct link_state link = { RSVP_HOST_IFINDEX, config->mtu ?: ETH_DATA_LEN, true,
					 .name = DEV_NAME };
	const struct link_addr addr = { config->addr, prefix_make(&config->addr, 0) };
	struct rsvp_host *host = xalloc(sizeof(*host));
	struct rsvp_dev_config dev = {
		.name = DEV_NAME,
		.refresh = config->refresh ?: RSVP_DEFAULT_REFRESH,
		.no_reduction = !config->reduction,
		.max_reservations = RSVP_MAX_RESERVATIONS,
		.key_count = config->key_count,
	};

	memcpy(dev.keys, config->keys, sizeof(dev.keys));
	router_init(&host->router, &ops, config->now, config->seed);
	host->router.config.id = config->addr;
	link_set(&host->router, &link);
	link_addr_add(&host->router, RSVP_HOST_IFINDEX, &addr);
	host->rsvp = rsvp_create(&host->router, send, driver, config->epoch);
	host->rsvp->host = true;
	rsvp_dev_set(host->rsvp, &dev);
	explicit_bzero(&dev, sizeof(dev));
	return host;
}

void rsvp_host_destroy(struct rsvp_host *host)
{
	/* Stopping as a router does would send the senders a PathErr. */
	for (uint32_t slot = 0; slot < host->rsvp->slots.count; slot++) {
		if (host->rsvp->slots.lsps[slot])
			rsvp_lsp_delete(host->rsvp->slots.lsps[slot], NULL);
	}
	rsvp_destroy(host->rsvp);
	router_destroy(&host->router);
	free(host);
}
