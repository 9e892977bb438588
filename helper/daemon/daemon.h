/* SPDX-License-Identifier: GPL-2.0 */
/*
 * mplsdsd does all the I/O of one &struct router. docs/daemon.md has the map.
 *
 * To add a protocol, give it a row in services[]. To add an object, give it one in kinds[].
 */
#ifndef MPLSDS_DAEMON_DAEMON_H
#define MPLSDS_DAEMON_DAEMON_H

#include <event2/event.h>

#include "daemon/config.h"
#include "lib/alloc.h"
#include "lib/client.h"
#include "lib/program.h"
#include "lib/socket.h"
#include "te/tunnel.h"

/**
 * struct daemon - the process
 * @router: the protocols' world
 * @config: the running signaling configuration, and the file's dataplane objects
 * @path: of the file
 * @events: the event loop
 * @client: to the module, for requests that are waited for
 * @rtnl: likewise, to rtnetlink
 * @tunnels: those that start here, while the services run
 * @notes: while a client's command runs, where daemon_warn() also writes
 * @services_running: so many of services[] have started
 * @stopping: the loop ends after this turn
 * @status: the exit status
 *
 * Each of the other fields is private to the file that defines its type.
 */
struct daemon {
	struct router router;
	struct config config;
	const char *path;
	struct event_base *events;
	struct client client;
	struct netlink rtnl;
	struct tunnels tunnels;
	struct evbuffer *notes;
	unsigned int services_running;
	bool stopping;
	int status;

	struct batch *batch;
	struct ilm *ilm;
	struct policers *policers;
	struct easing *easings;
	struct timer adjust;
	struct fib *fib;
	struct mirror *mirror;
	struct rib_entry *rib;
	struct heard *devices;
	struct nexthop_object *nexthop_objects;
	struct server *server;
	struct rsvp_service *rsvp;
	struct ldp_service *ldp;
};

static inline struct daemon *daemon_of(struct router *router)
{
	return container_of(router, struct daemon, router);
}

/**
 * struct service - a signaling protocol with its sockets, or the tunnels that use them
 * @start: makes it, with nothing configured. Returns 0, or -1 with the error set.
 * @stop: tears down what it holds, tells its peers, and frees it. It may be started again.
 * @send: sends what it has queued. The kernel has had every change made so far. Or NULL.
 * @print_neighbors: its records of "neighbor show", or NULL
 * @wind_down: before a clean stop, called each turn until it returns true; or NULL
 */
struct service {
	int (*start)(struct daemon *d, struct error *err);
	void (*stop)(struct daemon *d);
	void (*send)(struct daemon *d);
	void (*print_neighbors)(struct daemon *d, struct printer *pr);
	bool (*wind_down)(struct daemon *d);
};

extern const struct service rsvp_service, ldp_service, head_end_service;

/* service.c */
/* Up to a NULL. They wind down and stop in the reverse order. */
extern const struct service *const services[];
int services_start(struct daemon *d, struct error *err);
void services_stop(struct daemon *d);
/* Returns true once every service is ready to stop. */
bool services_wind_down(struct daemon *d);
/* Sends the kernel's changes, and then the protocols' messages. A router's callback may call it. */
void services_send(struct daemon *d);

/* loop.c */
struct watch;
/* Does a bounded amount of work; it is called again while there is more. It may stop its watch. */
typedef void watch_fn(struct watch *watch);

/* Waits for a file or a signal, inside its owner. All zeroes is a stopped one. */
struct watch {
	struct daemon *daemon;
	struct event *event;
	watch_fn *ready;
};

/* @what is EV_READ, EV_WRITE or both, or EV_SIGNAL. It also changes a watch that is running. */
void watch_start(struct daemon *d, struct watch *watch, int fd, short what, watch_fn *ready);
/* The file stays open. */
void watch_stop(struct watch *watch);
uint64_t loop_now(void);
void loop_run(struct daemon *d);

/* log.c */
void log_line(struct router *router, enum log_level level, const char *line);
/* For the log, and for the client whose command is running. @d is NULL under --check. */
__printf(2, 3) void daemon_warn(struct daemon *d, const char *format, ...);
/* Logs why, and ends the loop. */
void daemon_fail(struct daemon *d, const struct error *err);

/* server.c */
/* Refuses to be the second daemon of the namespace. */
int server_open(struct daemon *d, struct error *err);
void server_close(struct daemon *d);

#endif /* MPLSDS_DAEMON_DAEMON_H */
