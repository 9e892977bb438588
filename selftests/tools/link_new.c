// SPDX-License-Identifier: GPL-2.0
/*
 * link_new <REQUESTS
 *
 * Ask for an ATM or Frame Relay link with any attributes, and print "ok" or the error's name. A
 * request is a line: the MTU, and then TYPE:U8, TYPE::U32 or TYPE=HEX for each attribute.
 */
#include <err.h>
#include <errno.h>
#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mplsds_link.h"

static void put_word(struct nlmsghdr *nlh, char *word)
{
	uint16_t type = strtoul(word, &word, 10);
	uint8_t bytes[32];
	size_t len = 0;

	if (!strncmp(word, "::", 2)) {
		mnl_attr_put_u32(nlh, type, atoi(word + 2));
	} else if (*word == ':') {
		mnl_attr_put_u8(nlh, type, atoi(word + 1));
	} else {
		while (len < sizeof(bytes) && sscanf(word + 1 + 2 * len, "%2hhx", bytes + len) == 1)
			len++;
		mnl_attr_put(nlh, type, len, bytes);
	}
}

int main(void)
{
	struct mnl_socket *nl = mnl_socket_open(NETLINK_ROUTE);
	static uint32_t buffer[1024];
	char line[256], *word;
	ssize_t len;

	if (!nl || mnl_socket_bind(nl, 0, MNL_SOCKET_AUTOPID))
		err(2, "netlink");
	while (fgets(line, sizeof(line), stdin)) {
		struct nlmsghdr *nlh = mnl_nlmsg_put_header(buffer);
		struct nlattr *info, *data;

		nlh->nlmsg_type = RTM_NEWLINK;
		nlh->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | NLM_F_CREATE | NLM_F_EXCL;
		mnl_nlmsg_put_extra_header(nlh, sizeof(struct ifinfomsg));
		mnl_attr_put_u32(nlh, IFLA_MTU, atoi(strtok(line, " ")));
		info = mnl_attr_nest_start(nlh, IFLA_LINKINFO);
		mnl_attr_put_strz(nlh, IFLA_INFO_KIND, MPLSDS_LINK_KIND);
		data = mnl_attr_nest_start(nlh, IFLA_INFO_DATA);
		while ((word = strtok(NULL, " \t\n")))
			put_word(nlh, word);
		mnl_attr_nest_end(nlh, data);
		mnl_attr_nest_end(nlh, info);

		if (mnl_socket_sendto(nl, nlh, nlh->nlmsg_len) < 0)
			err(2, "send");
		len = mnl_socket_recvfrom(nl, buffer, sizeof(buffer));
		if (len < 0)
			err(2, "receive");
		puts(mnl_cb_run(buffer, len, 0, 0, NULL, NULL) < 0 ? strerrorname_np(errno) : "ok");
	}
	return 0;
}
