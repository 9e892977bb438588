/* SPDX-License-Identifier: GPL-2.0 */
/* The daemon's dealings with the kernel. Each _close() also takes what was never opened. */
#ifndef MPLSDS_DAEMON_KERNEL_H
#define MPLSDS_DAEMON_KERNEL_H

#include <linux/rtnetlink.h>

#include "daemon/daemon.h"

/* The daemon's routing table, and the priority of its rule, which is just before main's. */
#define FIB_TABLE 3270
#define FIB_RULE_PRIORITY 32765

/* batch.c: changes that are not waited for */

/* What goes to the kernel together goes in this order. */
enum batch_phase {
	BATCH_INSTALL, /* in the module */
	BATCH_ROUTE,
	BATCH_DELETE, /* in the module */
	BATCH_PHASES
};

/* Is told of a refusal. It may call neither the router nor the batch. */
typedef void batch_refused_fn(struct daemon *d, const struct nlmsghdr *request,
			      const struct error *err);

int batch_open(struct daemon *d, struct error *err);
void batch_close(struct daemon *d);
/* Starts a message, which is queued as it is at the next call. @type is a command or an RTM_. */
struct nlmsghdr *batch_begin(struct daemon *d, enum batch_phase phase, uint16_t type,
			     batch_refused_fn *refused);
void batch_flush(struct daemon *d);

/* ilm.c and ilm_write.c: the module's signaled LSPs and maps */

/* Seconds; longer than RSVP state lives with the default refresh period. */
#define ILM_DEFAULT_HOLD 180

int ilm_open(struct daemon *d, struct error *err);
void ilm_close(struct daemon *d);
/* Catches up with what others have done to the module. */
void ilm_poll(struct daemon *d);
/* Keeps what an earlier run left until @seconds after the start. */
void ilm_set_hold(struct daemon *d, uint32_t seconds);
/* Deletes the routes and the module's objects that have the daemon's mark but are not signaled. */
void ilm_retire(struct daemon *d);

/* Has the router give a label up, once it is not in the middle of something. */
void ilm_lose(struct daemon *d, uint32_t label);

void ilm_lsp_set(struct router *router, const struct forwarding *entry);
void ilm_lsp_del(struct router *router, uint32_t label);
void ilm_map_add(struct router *router, const struct context_spec *spec);
void ilm_map_del(struct router *router, const struct context_spec *map);

/* steer.c: the module's signaled flows */

void steer_flow_set(struct router *router, const struct flow_entry *entry);
void steer_flow_del(struct router *router, const struct flow_key *key);

/* policer.c and mapping.c */

void policer_set(struct router *router, uint16_t id, const struct policer *policer);
void policer_del(struct router *router, uint16_t id);
/* The name of its meter, in @name of MPLSDS_NAME_SIZE. */
const char *policer_name(const struct daemon *d, uint16_t id, char *name);
void mapping_get(struct router *router, int ifindex, struct context_spec *map);

/* adjust.c: the qos trees that follow reservations */

/* Either looks at every tree. */
void adjust_soon(struct router *router, int ifindex);
void adjust_now(struct daemon *d);
void adjust_tc_heard(struct daemon *d, const struct nlmsghdr *nlh);
/* Says why the device's tree cannot cover what is reserved, or @bandwidth. */
int adjust_check(struct daemon *d, const char *dev, uint64_t bandwidth, struct error *err);

/* fib.c: the daemon's routes and rules */

/* A route as rtnetlink gives it. */
struct kernel_route {
	struct prefix prefix;
	uint32_t table;
	uint32_t metric;
	uint8_t protocol;
	unsigned int count;
	struct nexthop hops[MPLSDS_MAX_NEXTHOPS];
};

int fib_open(struct daemon *d, struct error *err);
void fib_remove_rules(struct daemon *d);
void fib_close(struct daemon *d);
void fib_route_set(struct router *router, const struct prefix *prefix, uint32_t label);
void fib_route_del(struct router *router, const struct prefix *prefix);
/* Deletes the routes that an earlier run left. */
void fib_retire(struct daemon *d);
/* What the mirror hears of the table and the rules. A dump lies between the last two. */
void fib_heard(struct daemon *d, const struct kernel_route *heard, bool deleted);
void fib_rule_deleted(struct daemon *d, const struct nlmsghdr *nlh);
void fib_dump_begin(struct daemon *d);
void fib_dump_end(struct daemon *d);

/* mirror.c: follows rtnetlink */

/* Returns once the router has the kernel's links and routes. */
int mirror_open(struct daemon *d, struct error *err);
void mirror_close(struct daemon *d);
/* Has everything read afresh, soon. */
void mirror_resync(struct daemon *d);
/* Catches up, within bounds. */
void mirror_poll(struct daemon *d);

/* device.c: links and addresses */

/* What decides whether the module takes a device. */
struct device {
	unsigned int flags;
	bool vlan;
	bool vrf;
	bool in_vrf; /* a VRF, or one of its ports */
	bool ipv6;
};

/* NULL if there is none, or no daemon. */
const struct device *device_find(const struct daemon *d, const char *name);
/* Refuses lo, a VRF and the head end. @d may be NULL. */
int device_check_link(const struct daemon *d, const char *name, struct error *err);
/* Whether any has the address. @d may be NULL. */
bool device_has_addr(const struct daemon *d, const struct addr *addr);
void device_link_heard(struct daemon *d, const struct nlmsghdr *nlh, bool dumped);
void device_addr_heard(struct daemon *d, const struct nlmsghdr *nlh, bool dumped);
/* What has not been heard of since the last call is stale. */
void device_sweep(struct daemon *d, bool forget_stale);
void device_close(struct daemon *d);

/* rib.c: the main table */

void rib_heard(struct daemon *d, const struct kernel_route *route, const struct nlmsghdr *nlh,
	       bool dumped);
void rib_dump_begin(struct daemon *d);
/* Forgets the routes that have not been heard of since. */
void rib_dump_end(struct daemon *d);
void rib_close(struct daemon *d);

/* route_decode.c */

/* Returns false for one that ordinary unicast traffic does not take. */
bool route_decode(struct daemon *d, const struct nlmsghdr *nlh, struct kernel_route *route);
void nexthop_object_heard(struct daemon *d, const struct nlmsghdr *nlh, bool dumped);
void nexthop_objects_clear(struct daemon *d);

/* static.c: the file's objects in the module */

/**
 * struct static_ops - a kind of them. A message starts with the object's key.
 * @get: its MPLSDS_CMD_
 * @set: likewise
 * @del: likewise
 * @recode: encodes what the module has answered, so that equal objects give equal bytes
 * @key_tail: the type of an attribute that may come second, as part of the key; or 0
 */
struct static_ops {
	uint8_t get, set, del;
	void (*recode)(const struct nlmsghdr *answer, struct nlmsghdr *nlh);
	uint16_t key_tail;
};

/* Starts the message that describes an object, which lasts until the next call. */
struct nlmsghdr *static_begin(void);
/* Sends it, unless the module has just that already. */
int static_ensure(struct daemon *d, const struct static_ops *ops, const struct nlmsghdr *wanted,
		  struct error *err);
/* Deletes the object, if it exists, and warns of a refusal. */
void static_remove(struct daemon *d, const struct static_ops *ops, const struct item *item,
		   const struct nlmsghdr *wanted);

/* kind_te.c */

/* Forgets the limits that are still on their way down. */
void easings_clear(struct daemon *d);

/* rsvp.c */

/* Tells RSVP of the devices that have become edge, or ceased to be. */
void rsvp_roles_read(struct daemon *d);

/* kind_dev.c */

/* Asks the module for an &enum mplsds_role. */
uint8_t dev_role(struct daemon *d, const char *dev);
/* Warns of what would keep signaled traffic from working on a device that exists. */
void dev_warn_unfit(struct daemon *d, const char *dev);

#endif /* MPLSDS_DAEMON_KERNEL_H */
