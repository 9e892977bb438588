// SPDX-License-Identifier: GPL-2.0
/*
 * Fails each allocation of each request in turn. The request must then be refused and leave all as
 * it was, or else have its whole effect: the kernel can do without some allocations.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include "nlreq.h"

static struct request reqs[MAX_REQUESTS];
static const char *setup_command;
static int fail_nth_fd;

/* Makes the @nth allocation from now fail, or none if it is 0. */
static void fail_nth(int nth)
{
	char text[16];

	if (write(fail_nth_fd, text, sprintf(text, "%d", nth)) < 0)
		err(2, "fail-nth");
}

static bool has_failed(void)
{
	char digit;

	if (pread(fail_nth_fd, &digit, 1, 0) != 1)
		err(2, "fail-nth");
	return digit == '0';
}

static int notifications(void)
{
	static struct records last;
	uint8_t cmd;

	return notifications_drain(&last, &cmd);
}

static void must_work(const struct request *req)
{
	if (transact(request_build(req), NULL, NULL).error)
		errx(2, "refused without a fault: %s", req->text);
	notifications();
}

static void start_afresh(void)
{
	if (unshare(CLONE_NEWNET) || system(setup_command))
		errx(2, "cannot make a namespace");
	client_open();
}

/* Brings back @state, from before request @index. Only a new namespace has no head-end device. */
static void rewind_to(int index, const struct state *state)
{
	static struct request flush;

	flush.command = command_by_name("flush");
	if (state->has_head)
		must_work(&flush);
	else
		start_afresh();
	for (int i = 0; i < index; i++)
		must_work(&reqs[i]);
}

/* The driver core says EINVAL when it has no memory for a new device's name. */
static bool means_no_memory(int error, const struct state *before)
{
	return error == ENOMEM || error == ENOBUFS || (error == EINVAL && !before->has_head);
}

/* Returns the number of faults in the module's handling. */
static int fail_each(int index)
{
	static struct state before, wanted, got;
	const struct request *req = &reqs[index];
	int faults = 0, refusals = 0, nth = 0;
	bool failed;

	state_read(&before);
	must_work(req);
	state_read(&wanted);
	rewind_to(index, &before);

	do {
		struct nlmsghdr *nlh = request_build(req);
		const char *fault = NULL;
		struct answer answer;
		int announced;

		fail_nth(++nth);
		answer = transact(nlh, NULL, NULL);
		failed = has_failed();
		fail_nth(0);
		announced = notifications();
		state_read(&got);

		if (answer.error && (!state_equal(&got, &before) || announced))
			fault = "refused, yet something has changed";
		else if (answer.error && !means_no_memory(answer.error, &before))
			fault = "refused for another reason than memory";
		else if (!answer.error && !state_equal(&got, &wanted))
			fault = "accepted, yet not carried out";
		else if (!answer.error && announced != !!req->command->ntf)
			fault = "a listener is not told";
		if (fault) {
			printf("allocation %d of: ", nth);
			complain(req, &answer, fault);
			faults++;
		}
		refusals += !!answer.error;
		if (failed && !state_equal(&got, &before))
			rewind_to(index, &before);
	} while (failed);

	printf("%s: %d allocations, %d refusals\n", req->command->name, nth - 1, refusals);
	return faults + !refusals;
}

int run_faults(const char *setup)
{
	int count = requests_read(reqs), faults = 0;

	setup_command = setup;
	fail_nth_fd = open("/proc/self/fail-nth", O_RDWR | O_CLOEXEC);
	if (fail_nth_fd < 0)
		err(2, "/proc/self/fail-nth");
	start_afresh();
	for (int i = 0; i < count; i++)
		faults += fail_each(i);
	return faults;
}
