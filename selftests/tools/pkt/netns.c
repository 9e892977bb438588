// SPDX-License-Identifier: GPL-2.0
/* Namespaces, and knowing when a packet has finished its way through them. */
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "pkt.h"

/* The most veth pairs and loopback devices that a packet crosses in any test. */
#define MAX_HOPS 8

static const char *netns_prefix;
static int sentinel_fd;

void set_option(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)))
		err(2, "socket option %d", name);
}

static void stay_on_this_cpu(void)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(sched_getcpu(), &cpus);
	if (sched_setaffinity(0, sizeof(cpus), &cpus))
		err(2, "sched_setaffinity");
}

void netns_init(const char *prefix)
{
	struct ifreq lo = { .ifr_name = "lo", .ifr_flags = IFF_UP };
	struct sockaddr_ll addr = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(ETH_P_802_EX1),
		.sll_ifindex = 1,
	};

	netns_prefix = prefix;
	stay_on_this_cpu();
	if (unshare(CLONE_NEWNET))
		err(2, "unshare");
	sentinel_fd = socket(AF_PACKET, SOCK_RAW, 0);
	if (sentinel_fd < 0 || ioctl(sentinel_fd, SIOCSIFFLAGS, &lo) ||
	    bind(sentinel_fd, (struct sockaddr *)&addr, sizeof(addr)))
		err(2, "the sentinel's socket");
}

void netns_enter(const char *name)
{
	char path[PATH_MAX];
	int fd;

	snprintf(path, sizeof(path), "/run/netns/%s%s", netns_prefix, name);
	fd = open(path, O_RDONLY);
	if (fd < 0 || setns(fd, CLONE_NEWNET))
		err(2, "%s", path);
	close(fd);
}

/*
 * Return when all that was sent has arrived or been dropped, unless a qdisc or a timer holds it.
 *
 * Every veth and loopback device hands its packets to the backlog of the current CPU, which is one
 * FIFO for all namespaces. So by the time that a sentinel has come back from a loopback device,
 * each packet that was under way has gone at least one hop further.
 */
void netns_barrier(void)
{
	struct ethhdr sentinel = { .h_proto = htons(ETH_P_802_EX1) };
	struct ethhdr echo;

	for (int hop = 0; hop < MAX_HOPS; hop++)
		if (send(sentinel_fd, &sentinel, sizeof(sentinel), 0) < 0 ||
		    recv(sentinel_fd, &echo, sizeof(echo), 0) < 0)
			err(2, "the sentinel");
}
