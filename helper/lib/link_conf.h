/* SPDX-License-Identifier: GPL-2.0 */
/* An ATM or Frame Relay link over UDP: a device of mplsds_link.ko. */
#ifndef MPLSDS_LIB_LINK_CONF_H
#define MPLSDS_LIB_LINK_CONF_H

#include "lib/link_labels.h"
#include "lib/parser.h"
#include "lib/printer.h"
#include "lib/rtnl.h"

struct endpoint {
	struct addr addr;
	uint16_t port;
};

struct link_conf {
	char name[IFNAMSIZ];
	struct link_labels labels;
	struct endpoint local;
	struct endpoint remote;
	uint32_t vc; /* the PVC, or the control VC */
	uint8_t encap;
	uint32_t mtu;

	/* From the kernel. */
	int ifindex;
	bool up;
	uint64_t rx_packets, rx_bytes, tx_packets, tx_bytes;
	uint64_t drops[MPLSDS_LINK_DROP_COUNT];
};

typedef int link_conf_cb(const struct link_conf *link, void *data);

static inline bool endpoint_equal(const struct endpoint *a, const struct endpoint *b)
{
	return addr_equal(&a->addr, &b->addr) && a->port == b->port;
}

/* link_parse.c */
extern const struct token link_conf_tokens[];
extern const struct term term_link_type, term_link_encap;

/* Parses what follows "link add", fills in the defaults, and refuses what the module would. */
int link_conf_parse(struct parser *p, struct link_conf *link);
/* Parses what follows "link del" or "link show", into @name of IFNAMSIZ. */
int link_conf_parse_key(struct parser *p, char *name);

/* link_print.c */
void link_conf_print(struct printer *pr, const struct link_conf *link);

/* link_netlink.c. @nl is open for NETLINK_ROUTE. */
/* Returns whether an RTM_NEWLINK is of such a link. If not, @link is all zeroes. */
bool link_conf_decode(const struct nlmsghdr *nlh, struct link_conf *link);
/* The error is ENODEV if there is no such device, and EINVAL if it is of another kind. */
int link_conf_get(struct netlink *nl, const char *name, struct link_conf *link, struct error *err);
/* @cb may not use @nl. */
int link_conf_each(struct netlink *nl, link_conf_cb *cb, void *data, struct error *err);
/* The device is made up. */
int link_conf_add(struct netlink *nl, const struct link_conf *link, struct error *err);
int link_conf_set_mtu(struct netlink *nl, int ifindex, uint32_t mtu, struct error *err);
int link_conf_del(struct netlink *nl, const char *name, struct error *err);

#endif /* MPLSDS_LIB_LINK_CONF_H */
