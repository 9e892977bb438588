// SPDX-License-Identifier: GPL-2.0
/*
 * The control socket; lib/control.h has the protocol. A client gets one command, or one piece of an
 * answer, in a turn, and the next piece is not made until it has taken the last.
 */
#include <errno.h>
#include <event2/buffer.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "daemon/guard.h"
#include "daemon/kernel.h"
#include "daemon/request.h"

#define MAX_CLIENTS 64

/**
 * struct connection - a client
 * @list: in &server.connections, oldest first
 * @watch: for its next command, or for room for the answer
 * @fd: its socket
 * @uid: its user, which decides only who has to make room
 * @ticket: issued to it, if that has a port
 * @request: the last command. Its printer writes into @output.
 * @output: not sent yet
 * @notes: likewise, a line each
 * @verdict: the &enum control_reply that will end the answer
 * @err: the text of that
 */
struct connection {
	TAILQ_ENTRY(connection) list;
	struct watch watch;
	int fd;
	uid_t uid;
	struct control_ticket ticket;
	struct request request;
	struct evbuffer *output;
	struct evbuffer *notes;
	uint8_t verdict;
	struct error err;
};

struct server {
	TAILQ_HEAD(, connection) connections;
	struct watch watch;
	struct sockaddr_un address;
	int fd;
	int lock;
	int guard;
	unsigned int count;
};

static watch_fn on_command;

static void connection_close(struct connection *c)
{
	struct server *server = c->request.daemon->server;

	TAILQ_REMOVE(&server->connections, c, list);
	server->count--;
	watch_stop(&c->watch);
	fclose(c->request.printer.out);
	evbuffer_free(c->output);
	evbuffer_free(c->notes);
	guard_close(c->fd);
	free(c);
}

static int send_reply(struct connection *c, uint8_t type, void *text, size_t len)
{
	struct iovec iov[] = { { &type, sizeof(type) }, { text, len } };
	const struct msghdr msg = { .msg_iov = iov, .msg_iovlen = ARRAY_SIZE(iov) };

	return sendmsg(c->fd, &msg, MSG_NOSIGNAL) < 0 ? -1 : 0;
}

/* Sends what has been printed. Returns 0, or -1 with errno set. */
static int send_pending(struct connection *c)
{
	size_t len;

	fflush(c->request.printer.out);
	while ((len = evbuffer_get_length(c->output))) {
		len = len < CONTROL_MAX_REPLY ? len : CONTROL_MAX_REPLY - 1;
		if (send_reply(c, CONTROL_OUTPUT, evbuffer_pullup(c->output, len), len))
			return -1;
		evbuffer_drain(c->output, len);
	}
	while (evbuffer_get_length(c->notes)) {
		len = evbuffer_search(c->notes, "\n", 1, NULL).pos;
		if (send_reply(c, CONTROL_NOTE, evbuffer_pullup(c->notes, len), len))
			return -1;
		evbuffer_drain(c->notes, len + 1);
	}
	return 0;
}

static void on_room(struct watch *watch)
{
	struct connection *c = container_of(watch, struct connection, watch);
	int ret = send_pending(c);

	if (!ret && c->request.list) {
		if (!watch->daemon->stopping)
			request_continue(&c->request);
	} else if (!ret && !send_reply(c, c->verdict, c->err.text, strlen(c->err.text))) {
		watch_start(watch->daemon, watch, c->fd, EV_READ, on_command);
		return;
	} else if (errno != EAGAIN) {
		connection_close(c);
		return;
	}
	watch_start(watch->daemon, watch, c->fd, EV_WRITE, on_room);
}

static void collect_tickets(struct server *server)
{
	struct control_ticket ticket;
	struct connection *c;

	while (guard_collect(server->guard, &ticket)) {
		for (c = TAILQ_FIRST(&server->connections); c; c = TAILQ_NEXT(c, list))
			if (c->ticket.port && !memcmp(&c->ticket, &ticket, sizeof(ticket)))
				c->request.admin = true;
	}
}

static void issue_ticket(struct connection *c)
{
	if (guard_issue(c->request.daemon->server->guard, &c->ticket) ||
	    send(c->fd, &c->ticket, sizeof(c->ticket), MSG_NOSIGNAL) < 0)
		connection_close(c);
}

static int run(struct connection *c, struct control_request *request, size_t len)
{
	static char *words[READER_MAX_LINE / 2 + 1];
	struct request *r = &c->request;
	char *word = request->strings, *end;
	struct parser p;
	int count = 0;

	if (request->version != CONTROL_VERSION)
		return error_refused(&c->err, EPROTO, "mplsdsd is of another release; restart it");
	if (len <= offsetof(struct control_request, strings) || len > sizeof(*request) ||
	    ((char *)request)[len - 1])
		return error_usage(&c->err, "the request is malformed");

	for (end = (char *)request + len; (word += strlen(word) + 1) < end; words[count++] = word)
		if (count == ARRAY_SIZE(words))
			return error_usage(&c->err, "the request has too many words");
	*r = (struct request){
		.daemon = r->daemon,
		.printer = { r->printer.out, request->json, request->pretty,
			     .detail = request->counters ? PRINT_COUNTERS : PRINT_STATE,
			     .terminal = request->pretty },
		.admin = r->admin,
		.dir = request->strings,
	};
	parser_init(&p, count, words, &c->err);
	return request_run(r, &p);
}

static void on_command(struct watch *watch)
{
	struct connection *c = container_of(watch, struct connection, watch);
	static struct control_request request;
	struct daemon *d = watch->daemon;
	ssize_t len;

	len = c->request.admin ? recv(c->fd, &request, sizeof(request), MSG_TRUNC) :
				 guard_recv(c->fd, &request, sizeof(request));
	if (len < 0 && errno == EAGAIN)
		return;
	if (!c->request.admin)
		collect_tickets(d->server);
	if (len == 1 && request.version == CONTROL_TICKET_PLEASE) {
		issue_ticket(c);
		return;
	}
	/* The command may follow from what the client has just done to the kernel. */
	mirror_poll(d);
	ilm_poll(d);
	if (len <= 0 || d->stopping) {
		connection_close(c);
		return;
	}

	d->notes = c->notes;
	if (!run(c, &request, len)) {
		c->verdict = CONTROL_DONE;
		*c->err.text = '\0';
	} else {
		c->verdict = c->err.kind == ERROR_REFUSED ? CONTROL_REFUSED : CONTROL_USAGE;
	}
	d->notes = NULL;
	services_send(d);
	on_room(watch);
}

/* The oldest client that is no administrator, of the user who has the most of those. */
static struct connection *least_deserving(struct server *server)
{
	struct connection *c, *other, *found = NULL;
	unsigned int count, most = 0;

	for (c = TAILQ_FIRST(&server->connections); c; c = TAILQ_NEXT(c, list)) {
		count = 0;
		for (other = c; other && !c->request.admin; other = TAILQ_NEXT(other, list))
			count += other->uid == c->uid && !other->request.admin;
		if (count > most) {
			most = count;
			found = c;
		}
	}
	return found;
}

static ssize_t write_output(void *output, const char *bytes, size_t len)
{
	return evbuffer_add(output, bytes, len) ? 0 : (ssize_t)len;
}

static void on_connect(struct watch *watch)
{
	struct server *server = container_of(watch, struct server, watch);
	int fd = accept4(server->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
	struct ucred peer = { .uid = -1 };
	socklen_t size = sizeof(peer);
	struct connection *c;

	if (fd < 0)
		return;
	getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size);
	c = xalloc(sizeof(*c));
	c->fd = fd;
	c->uid = peer.uid;
	c->output = evbuffer_new();
	c->notes = evbuffer_new();
	c->request.daemon = watch->daemon;
	c->request.printer.out = fopencookie(c->output, "w",
					     (cookie_io_functions_t){ .write = write_output });
	if (!c->output || !c->notes || !c->request.printer.out)
		abort();
	watch_start(watch->daemon, &c->watch, fd, EV_READ, on_command);
	TAILQ_INSERT_TAIL(&server->connections, c, list);
	if (++server->count > MAX_CLIENTS) {
		collect_tickets(server);
		connection_close(least_deserving(server) ?: c);
	}
}

static int fail(struct error *err, const char *path)
{
	return error_refused(err, errno, "cannot make %s: %s", path, strerror(errno));
}

/* The lock's file is never deleted, as two daemons could then lock one each. */
static int take_place(struct server *server, struct error *err)
{
	const char *path = server->address.sun_path;
	char lock[sizeof(server->address.sun_path) + sizeof(".lock")];
	mode_t mask = umask(0);
	int ret = mkdir(CONTROL_DIR, 0755);

	umask(mask);
	if (ret && errno != EEXIST)
		return fail(err, CONTROL_DIR);
	if (control_address(&server->address, err))
		return -1;

	snprintf(lock, sizeof(lock), "%s.lock", path);
	server->lock = open(lock, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
	if (server->lock < 0)
		return fail(err, lock);
	if (flock(server->lock, LOCK_EX | LOCK_NB))
		return error_refused(err, errno,
				     "another mplsdsd is running in this network namespace");

	unlink(path);
	if (bind(server->fd, (struct sockaddr *)&server->address, sizeof(server->address)) ||
	    chmod(path, 0666) || listen(server->fd, SOMAXCONN))
		return fail(err, path);
	return 0;
}

int server_open(struct daemon *d, struct error *err)
{
	struct server *server;

	if (!control_has_privilege())
		return error_refused(err, EPERM, "not permitted: this needs root, or %s",
				     "CAP_NET_ADMIN and CAP_NET_RAW");
	server = xalloc(sizeof(*server));
	d->server = server;
	TAILQ_INIT(&server->connections);
	server->lock = -1;
	server->fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	server->guard = guard_open();
	if (server->fd < 0 || server->guard < 0)
		return fail(err, "a socket");
	if (take_place(server, err))
		return -1;
	watch_start(d, &server->watch, server->fd, EV_READ, on_connect);
	return 0;
}

void server_close(struct daemon *d)
{
	struct server *server = d->server;
	struct connection *c, *next;

	if (!server)
		return;
	for (c = TAILQ_FIRST(&server->connections); c; c = next) {
		next = TAILQ_NEXT(c, list);
		connection_close(c);
	}
	if (server->watch.event)
		unlink(server->address.sun_path);
	watch_stop(&server->watch);
	if (server->fd >= 0)
		guard_close(server->fd);
	if (server->guard >= 0)
		close(server->guard);
	if (server->lock >= 0)
		close(server->lock);
	free(server);
}
