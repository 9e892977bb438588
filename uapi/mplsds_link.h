/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* The rtnetlink link kind of mplsds_link.ko: ATM or Frame Relay over UDP. Every number is ABI. */
#ifndef _UAPI_LINUX_MPLSDS_LINK_H
#define _UAPI_LINUX_MPLSDS_LINK_H

#define MPLSDS_LINK_KIND "mplsds_link"

#define MPLSDS_LINK_MIN_MTU 68
#define MPLSDS_LINK_MAX_MTU 9180

/* An ATM VC is its VPI times 65536 plus its VCI. Lower VCIs and DLCIs are reserved. */
#define MPLSDS_LINK_VPI_SHIFT 16
#define MPLSDS_LINK_MAX_VPI 255
#define MPLSDS_LINK_MIN_VCI 32
#define MPLSDS_LINK_MAX_VCI 65535
#define MPLSDS_LINK_MIN_DLCI 16

/* The lengths of a DLCI, in bits. */
#define MPLSDS_LINK_DLCI_SHORT 10
#define MPLSDS_LINK_DLCI_LONG 23

enum mplsds_link_type {
	MPLSDS_LINK_ATM = 1,
	MPLSDS_LINK_FR,
};

/* How a frame that is sent names its protocol. Both forms are accepted. */
enum mplsds_link_encap {
	MPLSDS_LINK_ENCAP_IETF,	 /* RFC 2427 */
	MPLSDS_LINK_ENCAP_CISCO, /* an EtherType alone */
};

/* In IFLA_INFO_DATA. The first six are required, and none can be changed. */
enum {
	IFLA_MPLSDS_LINK_UNSPEC,
	IFLA_MPLSDS_LINK_TYPE,	      /* u8, enum mplsds_link_type */
	IFLA_MPLSDS_LINK_LOCAL,	      /* an IPv4 or IPv6 address; all zeroes for any */
	IFLA_MPLSDS_LINK_LOCAL_PORT,  /* be16 */
	IFLA_MPLSDS_LINK_REMOTE,      /* an address of the same family */
	IFLA_MPLSDS_LINK_REMOTE_PORT, /* be16 */
	IFLA_MPLSDS_LINK_VC,	      /* u32: the PVC, or with labels the control VC */
	IFLA_MPLSDS_LINK_LABEL_MIN,   /* u32; this and the next make it label controlled */
	IFLA_MPLSDS_LINK_LABEL_MAX,   /* u32 */
	IFLA_MPLSDS_LINK_SWITCH,      /* flag, with labels: the PHB comes from CLP or DE */
	IFLA_MPLSDS_LINK_DLCI_BITS,   /* u8, for Frame Relay: 10, the default, or 23 */
	IFLA_MPLSDS_LINK_ENCAP,	      /* u8, for Frame Relay: enum mplsds_link_encap */

	__IFLA_MPLSDS_LINK_MAX
};

#define IFLA_MPLSDS_LINK_MAX (__IFLA_MPLSDS_LINK_MAX - 1)

/* IFLA_INFO_XSTATS is an array of __u64 with this index. It may grow at its end. */
enum mplsds_link_drop {
	MPLSDS_LINK_RX_WRONG_REMOTE, /* a datagram from another address or port */
	MPLSDS_LINK_RX_BAD_CHECKSUM, /* of UDP */
	MPLSDS_LINK_RX_BAD_LENGTH,   /* not a cell, or too short to hold a packet */
	MPLSDS_LINK_RX_BAD_HEC,
	MPLSDS_LINK_RX_BAD_ADDRESS, /* not a Q.922 address of the link's length */
	MPLSDS_LINK_RX_UNKNOWN_VC,
	MPLSDS_LINK_RX_OAM, /* a cell that is not user data */
	MPLSDS_LINK_RX_BAD_CRC,
	MPLSDS_LINK_RX_BAD_TRAILER, /* AAL5's length or CPI */
	MPLSDS_LINK_RX_TOO_LONG,
	MPLSDS_LINK_RX_TIMED_OUT,
	MPLSDS_LINK_RX_EVICTED, /* the oldest of too many reassemblies */
	MPLSDS_LINK_RX_BAD_PROTOCOL,
	MPLSDS_LINK_RX_DOWN,
	MPLSDS_LINK_RX_NO_MEMORY,
	MPLSDS_LINK_TX_BAD_PROTOCOL,
	MPLSDS_LINK_TX_BAD_LABEL, /* outside the link's range */
	MPLSDS_LINK_TX_TOO_LONG,
	MPLSDS_LINK_TX_NO_ROUTE,
	MPLSDS_LINK_TX_NO_MEMORY,

	MPLSDS_LINK_DROP_COUNT
};

#endif /* _UAPI_LINUX_MPLSDS_LINK_H */
