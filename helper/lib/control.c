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

static bool get_option(int fd, int name, void *value, socklen_t size)
{
	return !getsockopt(fd, SOL_SOCKET, name, value, &size);
}

bool control_proof_is_valid(int proof, int own)
{
	struct sockaddr_nl peer = {};
	socklen_t size = sizeof(peer);
	uint64_t theirs, ours;
	int protocol;

	return !getpeername(proof, (struct sockaddr *)&peer, &size) &&
	       peer.nl_family == AF_NETLINK && peer.nl_pid &&
	       get_option(proof, SO_PROTOCOL, &protocol, sizeof(protocol)) &&
	       protocol == NETLINK_ROUTE &&
	       get_option(proof, SO_NETNS_COOKIE, &theirs, sizeof(theirs)) &&
	       get_option(own, SO_NETNS_COOKIE, &ours, sizeof(ours)) && theirs == ours;
}

/* Returns -1 without the capability. */
static int make_proof(void)
{
	struct sockaddr_nl peer = { .nl_family = AF_NETLINK, .nl_pid = UINT32_MAX };
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);

	if (fd < 0 || !connect(fd, (struct sockaddr *)&peer, sizeof(peer)))
		return fd;
	close(fd);
	return -1;
}

bool control_has_privilege(void)
{
	int proof = make_proof();

	if (proof >= 0)
		close(proof);
	return proof >= 0;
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
	if (control->open && !connect(control->fd, (struct sockaddr *)&address, sizeof(address)))
		return 0;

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

static int send_request(struct control *control, void *request, size_t len)
{
	char room[CMSG_SPACE(sizeof(int))] __aligned(sizeof(size_t)) = {};
	struct iovec iov = { request, len };
	struct msghdr msg = { .msg_iov = &iov, .msg_iovlen = 1 };
	int proof = control->proved ? -1 : make_proof();
	struct cmsghdr *cmsg = (void *)room;
	ssize_t sent;

	if (proof >= 0) {
		*cmsg = (struct cmsghdr){ CMSG_LEN(sizeof(proof)), SOL_SOCKET, SCM_RIGHTS };
		memcpy(CMSG_DATA(cmsg), &proof, sizeof(proof));
		msg.msg_control = room;
		msg.msg_controllen = sizeof(room);
	}
	control->proved = true;
	sent = sendmsg(control->fd, &msg, MSG_NOSIGNAL);
	if (proof >= 0)
		close(proof);
	return sent < 0 ? -1 : 0;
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
	request.pretty = pr->pretty;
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
	if (send_request(control, &request, end - (char *)&request))
		return hung_up(control, p->err);
	return read_answer(control, pr->out, notes, p->err);
}
