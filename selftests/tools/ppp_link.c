// SPDX-License-Identifier: GPL-2.0
/*
 * ppp_link NETNS_FILE NETNS_FILE
 *
 * Make ppp0 in each of two namespaces, joined by a pseudo-terminal, and keep them until killed.
 * Nothing is negotiated: the kernel passes every protocol by default.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/ppp-ioctl.h>
#include <linux/tty.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int open_or_die(const char *path, int flags)
{
	int fd = open(path, flags);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static void add_unit(const char *netns, int tty)
{
	int discipline = N_PPP, unit = 0, channel;
	int channel_fd, unit_fd;

	if (setns(open_or_die(netns, O_RDONLY), CLONE_NEWNET))
		err(1, "%s", netns);
	if (ioctl(tty, TIOCSETD, &discipline) || ioctl(tty, PPPIOCGCHAN, &channel))
		err(1, "making a channel");

	channel_fd = open_or_die("/dev/ppp", O_RDWR);
	unit_fd = open_or_die("/dev/ppp", O_RDWR);
	if (ioctl(unit_fd, PPPIOCNEWUNIT, &unit) || ioctl(channel_fd, PPPIOCATTCHAN, &channel) ||
	    ioctl(channel_fd, PPPIOCCONNECT, &unit))
		err(1, "making a unit");
}

int main(int argc, char **argv)
{
	int master, slave;

	if (argc != 3)
		errx(2, "usage: ppp_link NETNS_FILE NETNS_FILE");

	master = open_or_die("/dev/ptmx", O_RDWR | O_NOCTTY);
	if (unlockpt(master))
		err(1, "unlockpt");
	slave = open_or_die(ptsname(master), O_RDWR | O_NOCTTY);
	add_unit(argv[1], master);
	add_unit(argv[2], slave);
	return pause();
}
