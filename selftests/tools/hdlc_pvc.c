// SPDX-License-Identifier: GPL-2.0
/*
 * hdlc_pvc DEV DLCI
 *
 * Have a generic-HDLC device that is down speak Frame Relay, with no LMI, and make a PVC on it.
 */
#include <err.h>
#include <linux/hdlc.h>
#include <linux/if.h>
#include <linux/sockios.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

static void set(const char *dev, unsigned int type, void *settings, size_t size)
{
	struct ifreq request = { .ifr_settings = { type, size, { settings } } };
	int fd = socket(AF_INET, SOCK_DGRAM, 0);

	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", dev);
	if (fd < 0 || ioctl(fd, SIOCWANDEV, &request))
		err(1, "%s", dev);
}

int main(int argc, char **argv)
{
	fr_proto fr = { .t391 = 10, .t392 = 15, .n391 = 6, .n392 = 3, .n393 = 4, .lmi = LMI_NONE };
	fr_proto_pvc pvc;

	if (argc != 3)
		errx(2, "usage: hdlc_pvc DEV DLCI");
	pvc.dlci = strtoul(argv[2], NULL, 10);
	set(argv[1], IF_PROTO_FR, &fr, sizeof(fr));
	set(argv[1], IF_PROTO_FR_ADD_PVC, &pvc, sizeof(pvc));
	return 0;
}
