// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/netlink.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/control.h"

#define NETNS_PATH "/proc/self/ns/net"
#define OTHERS_WRITE 0022

/* A directory of another user's will do if only root can have made it, as for a service. */
static bool directory_is_safe(void)
{
	struct stat dir, parent;

	if (stat(CONTROL_DIR, &dir))
		return true;
	if (dir.st_mode & OTHERS_WRITE)
		return false;
	return !dir.st_uid || dir.st_uid == geteuid() ||
	       (!stat(CONTROL_DIR "/..", &parent) && !(parent.st_mode & OTHERS_WRITE));
}

int control_address(struct sockaddr_un *address, struct error *err)
{
	struct stat ns;

	if (stat(NETNS_PATH, &ns))
		return error_refused(err, ESRCH, "cannot read " NETNS_PATH ": %s", strerror(errno));
	if (!directory_is_safe())
		return error_refused(err, EPERM, "other users can write to %s; remove it",
				     CONTROL_DIR);
	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	snprintf(address->sun_path, sizeof(address->sun_path), CONTROL_DIR "/net-%ju.sock",
		 (uintmax_t)ns.st_ino);
	return 0;
}

/* Returns a route netlink socket that is connected to @port, or -1 without the capability. */
static int connect_to_port(uint32_t port)
{
	struct sockaddr_nl peer = { .nl_family = AF_NETLINK, .nl_pid = port };
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);

	if (fd < 0 || !connect(fd, (struct sockaddr *)&peer, sizeof(peer)))
		return fd;
	close(fd);
	return -1;
}

bool control_has_privilege(void)
{
	int fd = connect_to_port(UINT32_MAX);

	if (fd >= 0)
		close(fd);
	return fd >= 0;
}

/* If this fails, the daemon refuses changes and says why. */
static void prove_privilege(const struct control *control)
{
	const uint8_t please = CONTROL_TICKET_PLEASE;
	struct control_ticket ticket;
	int fd;

	if (send(control->fd, &please, sizeof(please), MSG_NOSIGNAL) < 0 ||
	    TEMP_FAILURE_RETRY(recv(control->fd, &ticket, sizeof(ticket), 0)) != sizeof(ticket))
		return;
	fd = connect_to_port(ticket.port);
	if (fd < 0)
		return;
	send(fd, &ticket, sizeof(ticket), 0);
	close(fd);
}

int control_open(struct control *control, struct error *err)
{
	struct sockaddr_un address;
	int code;

	if (control->open)
		return 0;
	if (control_address(&address, err))
		return -1;
	control->fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	control->open = control->fd >= 0;
	if (control->open && !connect(control->fd, (struct sockaddr *)&address, sizeof(address))) {
		prove_privilege(control);
		return 0;
	}

	code = errno;
	control_close(control);
	if (code != ENOENT && code != ECONNREFUSED)
		return error_refused(err, code, "cannot reach mplsdsd: %s", strerror(code));
	return error_refused(err, ESRCH, "mplsdsd is not running in this network namespace; %s",
			     "as root, run \"mplsdsd -f FILE\"");
}

void control_close(struct control *control)
{
	if (control->open)
		close(control->fd);
	*control = (struct control){};
}

static int hung_up(struct control *control, struct error *err)
{
	control_close(control);
	return error_refused(err, ECONNRESET, "mplsdsd has stopped, or has too many clients");
}

static int read_answer(struct control *control, FILE *out, FILE *notes, struct error *err)
{
	static char reply[CONTROL_MAX_REPLY + 1];

	for (;;) {
		ssize_t len = recv(control->fd, reply, CONTROL_MAX_REPLY, 0);

		if (len < 0 && errno == EINTR)
			continue;
		if (len <= 0)
			return hung_up(control, err);
		reply[len] = '\0';

		switch (*reply) {
		case CONTROL_OUTPUT:
			fwrite(reply + 1, 1, len - 1, out);
			break;
		case CONTROL_NOTE:
			fprintf(notes, "mplsds: %s\n", reply + 1);
			break;
		case CONTROL_DONE:
			return 0;
		case CONTROL_USAGE:
			return error_usage(err, "%s", reply + 1);
		default:
			return error_refused(err, 0, "%s", reply + 1);
		}
	}
}

int control_talk(struct control *control, const struct parser *p, const struct printer *pr,
		 FILE *notes)
{
	static struct control_request request = { CONTROL_VERSION };
	char *end = request.strings;

	request.json = pr->json;
	request.pretty = pr->json ? pr->pretty : pr->terminal;
	request.counters = pr->detail >= PRINT_COUNTERS;
	if (!getcwd(end, PATH_MAX))
		*end = '\0';
	end += strlen(end) + 1;
	for (int i = 0; i < p->count; i++) {
		end = memccpy(end, p->words[i], '\0',
			      request.strings + sizeof(request.strings) - end);
		if (!end)
			return error_usage(p->err, "the line is longer than the limit of %d bytes",
					   READER_MAX_LINE);
	}

	if (control_open(control, p->err))
		return -1;
	if (send(control->fd, &request, end - (char *)&request, MSG_NOSIGNAL) < 0)
		return hung_up(control, p->err);
	return read_answer(control, pr->out, notes, p->err);
}
