// SPDX-License-Identifier: GPL-2.0
/* The labels and sizes of the data that a device receives. */
#include <arpa/inet.h>
#include <err.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/mpls.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "transfer.h"

#define MAX_WATCHES 8
/* Nothing else on the links is as long, and the data's last segment goes unjudged at worst. */
#define MIN_DATA 300

/* Its socket stays open to the end, as closing one waits for an RCU grace period. */
struct watch {
	char *place;
	int fd;
	int mtu;
	/* What the current transfer is to show; NULL if it does not name this place. */
	const char *stack;
	const char *size;
	/* Over the whole table. */
	bool wants_aggregate;
	bool saw_aggregate;
};

static struct watch watches[MAX_WATCHES];

static void watch_open(struct watch *watch, char *place)
{
	struct sockaddr_ll addr = { .sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL) };
	struct ifreq ifr = {};

	watch->place = strdup(place);
	enter(strsep(&place, "/"));
	snprintf(ifr.ifr_name, sizeof(ifr.ifr_name), "%s", place ?: "");
	addr.sll_ifindex = if_nametoindex(ifr.ifr_name);
	watch->fd = socket(AF_PACKET, SOCK_DGRAM, 0);
	if (ioctl(watch->fd, SIOCGIFMTU, &ifr) ||
	    bind(watch->fd, (struct sockaddr *)&addr, sizeof(addr)))
		err(2, "%s", watch->place);
	watch->mtu = ifr.ifr_mtu;
	must_set(watch->fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, 1);
	must_set(watch->fd, SOL_SOCKET, SO_RCVBUFFORCE, 32 << 20);
}

/* @word is NETNS/DEVICE=STACK=SIZE, and must last until the transfer is judged. */
void watch_start(char *word)
{
	char *place = strsep(&word, "=");
	struct watch *watch = watches;

	while (watch->place && strcmp(watch->place, place))
		if (++watch == watches + MAX_WATCHES)
			errx(2, "too many places");
	if (!watch->place)
		watch_open(watch, place);
	watch->stack = strsep(&word, "=");
	watch->size = word;
	if (!word)
		errx(2, "%s needs a stack and a size", watch->place);
	while (recv(watch->fd, NULL, 0, MSG_DONTWAIT) >= 0)
		continue;
}

static void print_stack(char *text, const uint32_t *entry, int max)
{
	for (int i = 0; i < max; i++) {
		uint32_t lse = ntohl(entry[i]);

		text += sprintf(text, "%s%u:%u", i ? "," : "", lse >> MPLS_LS_LABEL_SHIFT,
				(lse & MPLS_LS_TC_MASK) >> MPLS_LS_TC_SHIFT);
		if (lse & MPLS_LS_S_MASK)
			break;
	}
}

static bool watch_judge(struct watch *watch)
{
	struct sockaddr_ll from;
	socklen_t size = sizeof(from);
	ssize_t len, longest = 0;
	uint32_t stack[4];

	while ((len = recvfrom(watch->fd, stack, sizeof(stack), MSG_DONTWAIT | MSG_TRUNC,
			       (struct sockaddr *)&from, &size)) >= 0) {
		char text[64] = "ip";

		if (len < MIN_DATA)
			continue;
		if (from.sll_protocol == htons(ETH_P_MPLS_UC))
			print_stack(text, stack, sizeof(stack) / sizeof(*stack));
		if (strcmp(text, watch->stack)) {
			printf("  %s got %s, not %s\n", watch->place, text, watch->stack);
			return false;
		}
		if (len > longest)
			longest = len;
	}
	watch->wants_aggregate |= !strcmp(watch->size, "some");
	watch->saw_aggregate |= longest > watch->mtu;
	if (longest && (!strcmp(watch->size, "any") || !strcmp(watch->size, "some") ||
			!strcmp(watch->size, longest > watch->mtu ? "whole" : "cut")))
		return true;
	printf("  %s got at most %zd bytes at MTU %d: not %s\n", watch->place, longest, watch->mtu,
	       watch->size);
	return false;
}

/* Returns how many of the places did not see what they should. */
int watches_judge(void)
{
	int faults = 0;

	for (struct watch *watch = watches; watch < watches + MAX_WATCHES; watch++) {
		faults += watch->stack && !watch_judge(watch);
		watch->stack = NULL;
	}
	return faults;
}

/* At the end of the table: returns how many places with "some" never saw an aggregate. */
int watches_finish(void)
{
	int faults = 0;

	for (struct watch *watch = watches; watch < watches + MAX_WATCHES; watch++) {
		if (watch->wants_aggregate && !watch->saw_aggregate) {
			printf("  %s got no aggregate\n", watch->place);
			faults++;
		}
	}
	return faults;
}
