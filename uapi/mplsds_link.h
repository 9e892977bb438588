/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The rtnetlink link kind of mplsds_link.ko: ATM or Frame Relay over UDP. Every number is ABI. */
#ifndef _UAPI_LINUX_MPLSDS_LINK_H
#define _UAPI_LINUX_MPLSDS_LINK_H

#define MPLSDS_LINK_KIND "mplsds_link"

enum mplsds_link_type {
	MPLSDS_LINK_ATM = 1,
	MPLSDS_LINK_FR,
};

#endif /* _UAPI_LINUX_MPLSDS_LINK_H */
