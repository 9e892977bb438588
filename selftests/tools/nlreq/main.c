// SPDX-License-Identifier: GPL-2.0
/*
 * nlreq MODE <REQUESTS
 *
 * Send requests that the mplsds command never would, and judge the outcomes. The exit status is 1
 * if one is wrong. A request is a line of the names in uapi/mplsds.h, without their prefixes:
 *
 *	lsp_add label=100 local nexthop{ ifname=eth0 via4=198.18.0.2 as{ value=200 } }
 *
 * In a string, "~" stands for a NUL. judge.c says what the first three modes ask of every request.
 *
 *	check			each is accepted, or refused as its line ends: "> ERRNO [TEXT]"
 *	strict			each is refused with any one attribute spoilt, and then accepted
 *	fuzz SEED COUNT		send COUNT random variations of them
 *	faults COMMAND		fail each allocation of each, in a namespace that COMMAND sets up
 *	dump GET BYTES		print a dump's keys, reading BYTES at a time and sending a few of
 *				the requests after each read
 */
#include <err.h>
#include <linux/genetlink.h>
#include <stdlib.h>
#include <string.h>

#include "nlreq.h"

#define CHANGES_PER_READ 3

static struct request req;

static const char *compare(const struct answer *answer, const char *wanted)
{
	char name[32];
	int len;

	if (!wanted)
		return answer->error ? "refused" : NULL;
	if (sscanf(wanted, " > %31s %n", name, &len) != 1)
		errx(2, "an error must follow \">\"");
	if (!answer->error || strcmp(name, strerrorname_np(answer->error)))
		return "not refused so";
	return strstr(answer->message, wanted + len) ? NULL : "refused in other words";
}

static int run_check(void)
{
	int faults = 0, count = 0;

	for (; request_read(&req); free(req.text), count++) {
		struct answer answer;
		const char *fault = judge(request_build(&req), &answer);

		fault = fault ?: compare(&answer, strstr(req.text, " > "));
		if (fault) {
			complain(&req, &answer, fault);
			faults++;
		}
	}
	return faults + !count;
}

/* A device has two keys. This prints the last, which is its name. */
static int print_key(const struct nlmsghdr *nlh, void *set)
{
	const struct nlattr *attr, *key = NULL;

	mnl_attr_for_each(attr, nlh, GENL_HDRLEN)
		if (attr_by_type(set, mnl_attr_get_type(attr))->use == KEY)
			key = attr;
	if (!key)
		errx(1, "an object has no key");
	if (attr_by_type(set, mnl_attr_get_type(key))->kind == STRING)
		puts(mnl_attr_get_str(key));
	else
		printf("%u\n", mnl_attr_get_u32(key));
	return MNL_CB_OK;
}

/* The kernel sizes a dump's parts by a socket's earlier reads, so this takes a new one. */
static int run_dump(const struct command *get, size_t size)
{
	struct mnl_socket *nl = socket_open();
	struct answer answer = {};
	struct nlmsghdr buf[2];

	if (size > MPLSDS_MAX_MESSAGE || !message_send(nl, message_start(buf, get->id, NLM_F_DUMP)))
		errx(2, "cannot start the dump");
	while (answer_read(nl, size, print_key, (void *)get->set, &answer))
		for (int i = 0; i < CHANGES_PER_READ && request_read(&req); i++, free(req.text))
			if (transact(request_build(&req), NULL, NULL).error)
				errx(1, "refused: %s", req.text);
	if (answer.error)
		errx(1, "the dump failed: %s", strerror(answer.error));
	if (request_read(&req))
		errx(1, "the dump ended before the changes did");
	return 0;
}

static int run(int argc, char **argv)
{
	if (argc == 2 && !strcmp(argv[1], "check"))
		return run_check();
	if (argc == 2 && !strcmp(argv[1], "strict"))
		return run_strict();
	if (argc == 4 && !strcmp(argv[1], "fuzz"))
		return run_fuzz(strtoul(argv[2], NULL, 0), strtol(argv[3], NULL, 0));
	if (argc == 3 && !strcmp(argv[1], "faults"))
		return run_faults(argv[2]);
	if (argc == 4 && !strcmp(argv[1], "dump"))
		return run_dump(command_by_name(argv[2]), strtoul(argv[3], NULL, 0));
	errx(2, "usage: nlreq check | strict | fuzz SEED COUNT | faults COMMAND | dump GET BYTES");
}

int main(int argc, char **argv)
{
	client_open();
	return !!run(argc, argv);
}
