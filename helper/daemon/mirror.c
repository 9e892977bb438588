// SPDX-License-Identifier: GPL-2.0
/*
 * Keeps the router's links, addresses and routes the same as the kernel's.
 *
 * Notifications do not tell everything: some are lost in an overrun, and IPv4 routes go without a
 * word when their link, address or nexthop object does. Then all is dumped again, and what the dump
 * lacks is forgotten. The dump comes on the socket of the notifications, so the two stay in order,
 * and it is read a part at a time, so a full table holds nothing up.
 */
#include <errno.h>
#include <linux/filter.h>
#include <linux/nexthop.h>

#include "daemon/kernel.h"
#include "lib/attr.h"

#define RECEIVE_BUFFER (8 << 20)
#define MESSAGES_PER_TURN 2048
/* Lets a burst of changes settle. */
#define RESYNC_DELAY 50

enum step {
	STEP_IDLE,
	STEP_LINKS,
	STEP_ADDRESSES,
	STEP_NEXTHOPS,
	STEP_ROUTES,
};

static const struct {
	uint16_t type;
	size_t header;
} dumps[] = {
	[STEP_LINKS] = { RTM_GETLINK, sizeof(struct ifinfomsg) },
	[STEP_ADDRESSES] = { RTM_GETADDR, sizeof(struct ifaddrmsg) },
	[STEP_NEXTHOPS] = { RTM_GETNEXTHOP, sizeof(struct nhmsg) },
	[STEP_ROUTES] = { RTM_GETROUTE, sizeof(struct rtmsg) },
};

/**
 * struct mirror - the listener
 * @nl: its socket
 * @watch: for that
 * @messages: read in this turn
 * @step: of the resynchronisation
 * @asked: the step's dump is under way
 * @torn: a dump may have left something out, so nothing is forgotten this time
 * @again: another resynchronisation must follow
 * @timer: starts one
 * @labels: those of the kernel's MPLS table, as the dump and what came since have them
 */
struct mirror {
	struct netlink nl;
	struct watch watch;
	unsigned int messages;
	enum step step;
	bool asked;
	bool torn;
	bool again;
	struct timer timer;
	struct label_set labels;
};

static void resync_begin(struct timer *timer)
{
	struct mirror *m = container_of(timer, struct mirror, timer);

	m->step = STEP_LINKS;
	m->torn = false;
	m->again = false;
	device_sweep(m->watch.daemon, false);
	mirror_poll(m->watch.daemon);
}

void mirror_resync(struct daemon *d)
{
	struct mirror *m = d->mirror;

	m->again = true;
	if (!m->step && !timer_is_running(&m->timer))
		timer_start(&d->router.clock, &m->timer, RESYNC_DELAY, resync_begin);
}

static void step_begin(struct daemon *d, struct mirror *m)
{
	struct nlmsghdr *nlh = netlink_begin(&m->nl, dumps[m->step].type, NLM_F_DUMP);
	struct error err;

	if (m->step == STEP_NEXTHOPS)
		nexthop_objects_clear(d);
	if (m->step == STEP_ROUTES) {
		rib_dump_begin(d);
		fib_dump_begin(d);
		label_set_clear(&m->labels);
	}
	mnl_nlmsg_put_extra_header(nlh, dumps[m->step].header);
	nlh->nlmsg_seq = ++m->nl.seq;
	m->asked = true;
	if (mnl_socket_sendto(m->nl.socket, nlh, nlh->nlmsg_len) >= 0)
		return;
	error_refused(&err, errno, "cannot write to netlink: %s", strerror(errno));
	daemon_fail(d, &err);
}

static void step_end(struct daemon *d, struct mirror *m, const struct nlmsghdr *nlh)
{
	struct error err;

	if (netlink_verdict((const void *)m->nl.request, nlh, &err)) {
		/* The socket was full, and the dump goes on when there is room. */
		if (err.code == ENOBUFS)
			return;
		m->torn = true;
	}
	if (m->step == STEP_ADDRESSES && !m->torn)
		device_sweep(d, true);
	if (m->step == STEP_ROUTES && !m->torn) {
		rib_dump_end(d);
		fib_dump_end(d);
		label_set_copy(&d->router.labels.held[LABEL_IN_KERNEL], &m->labels);
	}
	m->asked = false;
	m->step = m->step == STEP_ROUTES ? STEP_IDLE : m->step + 1;
	if (m->torn || m->again)
		mirror_resync(d);
}

static void label_heard(struct daemon *d, const struct nlmsghdr *nlh)
{
	uint32_t entry = attr_u32(attr_next(nlh, sizeof(struct rtmsg), RTA_DST, NULL));
	uint32_t label = ntohl(entry) >> MPLS_LS_LABEL_SHIFT;
	bool held = nlh->nlmsg_type == RTM_NEWROUTE;

	label_set_put(&d->mirror->labels, label, held);
	label_mark(&d->router, label, LABEL_IN_KERNEL, held);
	if (!held || !label_is_held(&d->router, label, LABEL_SIGNALED))
		return;
	router_log_limited(&d->router, "another program has taken signaled label %u; %s", label,
			   "give each its own range");
	ilm_lose(d, label);
}

static void route_heard(struct daemon *d, const struct nlmsghdr *nlh, bool dumped)
{
	const struct rtmsg *rtm = mnl_nlmsg_get_payload(nlh);
	struct kernel_route route;

	if (rtm->rtm_family == AF_MPLS)
		label_heard(d, nlh);
	else if (!route_decode(d, nlh, &route))
		return;
	else if (route.table == RT_TABLE_MAIN)
		rib_heard(d, &route, nlh, dumped);
	else
		fib_heard(d, &route, nlh->nlmsg_type == RTM_DELROUTE);
}

static int heard(const struct nlmsghdr *nlh, void *data)
{
	struct daemon *d = data;
	struct mirror *m = d->mirror;
	bool dumped = m->asked && nlh->nlmsg_seq == m->nl.seq &&
		      nlh->nlmsg_pid == mnl_socket_get_portid(m->nl.socket);

	m->messages++;
	m->torn |= dumped && nlh->nlmsg_flags & NLM_F_DUMP_INTR;
	switch (nlh->nlmsg_type) {
	case NLMSG_DONE:
	case NLMSG_ERROR:
		if (dumped)
			step_end(d, m, nlh);
		break;
	case RTM_NEWLINK:
	case RTM_DELLINK:
		device_link_heard(d, nlh, dumped);
		break;
	case RTM_NEWADDR:
	case RTM_DELADDR:
		device_addr_heard(d, nlh, dumped);
		break;
	case RTM_NEWNEXTHOP:
	case RTM_DELNEXTHOP:
		nexthop_object_heard(d, nlh, dumped);
		break;
	case RTM_NEWROUTE:
	case RTM_DELROUTE:
		route_heard(d, nlh, dumped);
		break;
	case RTM_DELRULE:
		fib_rule_deleted(d, nlh);
		break;
	case RTM_NEWTCLASS:
	case RTM_DELTCLASS:
		adjust_tc_heard(d, nlh);
		break;
	}
	return 0;
}

/* A dump is asked for when the socket is empty: only then does the kernel end an overrun. */
void mirror_poll(struct daemon *d)
{
	struct mirror *m = d->mirror;
	struct error err;

	for (m->messages = 0; m->messages < MESSAGES_PER_TURN && netlink_pending(&m->nl);
	     m->messages++) {
		if (!netlink_listen(&m->nl, heard, d, &err))
			continue;
		router_log_limited(&d->router, "missed some of the kernel's changes; %s",
				   "reading its links and routes again");
		adjust_soon(&d->router, 0);
		mirror_resync(d);
	}
	if (m->step && !m->asked && !netlink_pending(&m->nl))
		step_begin(d, m);
}

static void on_messages(struct watch *watch)
{
	mirror_poll(watch->daemon);
}

/* Drops the news of a route outside the main table, and so the echo of the daemon's own. */
static void filter_echo(int fd)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(RTM_NEWROUTE), 0, 5),
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_flags)),
		BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, htons(NLM_F_MULTI), 3, 0),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS,
			 NLMSG_HDRLEN + offsetof(struct rtmsg, rtm_table)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, RT_TABLE_MAIN, 1, 0),
		BPF_STMT(BPF_RET | BPF_K, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	};
	const struct sock_fprog filter = { ARRAY_SIZE(code), code };

	setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter));
}

int mirror_open(struct daemon *d, struct error *err)
{
	static const uint32_t groups[] = {
		RTNLGRP_LINK,	    RTNLGRP_IPV4_IFADDR, RTNLGRP_IPV6_IFADDR, RTNLGRP_IPV4_ROUTE,
		RTNLGRP_IPV6_ROUTE, RTNLGRP_MPLS_ROUTE,	 RTNLGRP_IPV4_RULE,   RTNLGRP_IPV6_RULE,
		RTNLGRP_NEXTHOP,    RTNLGRP_TC,
	};
	struct mirror *m = xalloc(sizeof(*m));
	int fd;

	d->mirror = m;
	if (netlink_open(&m->nl, NETLINK_ROUTE, err))
		return -1;
	for (unsigned int i = 0; i < ARRAY_SIZE(groups); i++)
		if (netlink_join(&m->nl, groups[i], err))
			return -1;
	fd = mnl_socket_get_fd(m->nl.socket);
	socket_set_buffer(fd, SO_RCVBUF, RECEIVE_BUFFER);
	filter_echo(fd);
	watch_start(d, &m->watch, fd, EV_READ, on_messages);

	for (resync_begin(&m->timer); m->step && !d->stopping;)
		mirror_poll(d);
	return d->stopping ? error_refused(err, EIO, "cannot read the kernel's routes") : 0;
}

void mirror_close(struct daemon *d)
{
	if (!d->mirror)
		return;
	rib_close(d);
	nexthop_objects_clear(d);
	device_close(d);
	timer_stop(&d->router.clock, &d->mirror->timer);
	watch_stop(&d->mirror->watch);
	netlink_close(&d->mirror->nl);
	label_set_clear(&d->mirror->labels);
	free(d->mirror);
}
