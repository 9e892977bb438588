/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The generic-netlink family of mplsds.ko. Every number here is ABI.
 *
 * Each object has its own attribute set. Requests are checked strictly: nests carry NLA_F_NESTED,
 * and an attribute marked "reply" is refused. A change needs CAP_NET_ADMIN in the user namespace
 * that owns the network namespace; reading needs nothing. A dump resumes by key, so an object
 * that exists throughout it appears exactly once, whatever else changes.
 */
#ifndef _UAPI_LINUX_MPLSDS_H
#define _UAPI_LINUX_MPLSDS_H

#define MPLSDS_FAMILY_NAME "mplsds"
#define MPLSDS_FAMILY_VERSION 1
#define MPLSDS_MCGRP_MONITOR "monitor"

/* The device that routes push a head end's label into. */
#define MPLSDS_HEAD_DEV "mplsds0"
/* The name of the preconfigured mapping (RFC 3270 section 3.2.1). */
#define MPLSDS_DEFAULT_MAP "default"

/* Names of maps and meters: letters, digits, '_', '.' and '-'. The size counts the NUL. */
#define MPLSDS_NAME_SIZE 32
#define MPLSDS_MAX_MAPS 65536
#define MPLSDS_MAX_METERS 65536
#define MPLSDS_MAX_FLOWS 1048576
/* Devices with a label space of their own. */
#define MPLSDS_MAX_SPACES 4094
/* Entries in a received label stack. */
#define MPLSDS_MAX_DEPTH 32
#define MPLSDS_MAX_NEXTHOPS 64
/* Outgoing labels, swapped and pushed: of one next hop, and of all next hops of an LSP. */
#define MPLSDS_MAX_NEXTHOP_LABELS 30
#define MPLSDS_MAX_LSP_LABELS 256
#define MPLSDS_MAX_WEIGHT 65535
/* A meter's rates, in bytes per second, and burst sizes, in bytes. */
#define MPLSDS_MAX_RATE 1250000000000ULL
#define MPLSDS_MAX_BURST 2147483648U
/* No message from the kernel is longer. */
#define MPLSDS_MAX_MESSAGE 32768

/* The major number of the tc class that skb->priority names: "3270:" to tc. */
#define MPLSDS_TC_MAJOR 0x3270

enum mplsds_phb {
	MPLSDS_PHB_DF,
	MPLSDS_PHB_EF,
	MPLSDS_PHB_VA,
	MPLSDS_PHB_LE,
	MPLSDS_PHB_CS1,
	MPLSDS_PHB_CS2,
	MPLSDS_PHB_CS3,
	MPLSDS_PHB_CS4,
	MPLSDS_PHB_CS5,
	MPLSDS_PHB_CS6,
	MPLSDS_PHB_CS7,
	MPLSDS_PHB_AF11,
	MPLSDS_PHB_AF12,
	MPLSDS_PHB_AF13,
	MPLSDS_PHB_AF21,
	MPLSDS_PHB_AF22,
	MPLSDS_PHB_AF23,
	MPLSDS_PHB_AF31,
	MPLSDS_PHB_AF32,
	MPLSDS_PHB_AF33,
	MPLSDS_PHB_AF41,
	MPLSDS_PHB_AF42,
	MPLSDS_PHB_AF43,

	MPLSDS_PHB_COUNT
};

enum mplsds_psc {
	MPLSDS_PSC_DF,
	MPLSDS_PSC_EF,
	MPLSDS_PSC_VA,
	MPLSDS_PSC_LE,
	MPLSDS_PSC_CS1,
	MPLSDS_PSC_CS2,
	MPLSDS_PSC_CS3,
	MPLSDS_PSC_CS4,
	MPLSDS_PSC_CS5,
	MPLSDS_PSC_CS6,
	MPLSDS_PSC_CS7,
	MPLSDS_PSC_AF1,
	MPLSDS_PSC_AF2,
	MPLSDS_PSC_AF3,
	MPLSDS_PSC_AF4,

	MPLSDS_PSC_COUNT
};

/* RFC 3270 section 2.6 */
enum mplsds_model {
	MPLSDS_MODEL_SHORT_PIPE,
	MPLSDS_MODEL_PIPE,
	MPLSDS_MODEL_UNIFORM,
};

/* RFC 3443 */
enum mplsds_ttl {
	MPLSDS_TTL_DEFAULT, /* as net.mpls.ip_ttl_propagate says */
	MPLSDS_TTL_UNIFORM,
	MPLSDS_TTL_PIPE,
};

enum mplsds_role {
	MPLSDS_ROLE_OFF,
	MPLSDS_ROLE_CORE,
	MPLSDS_ROLE_EDGE,
};

/* Whether a next hop, or the VRF of a pop, can be used. */
enum mplsds_state {
	MPLSDS_STATE_UP,
	MPLSDS_STATE_DEV_DOWN,
	MPLSDS_STATE_NO_CARRIER,
	MPLSDS_STATE_DEV_GONE, /* deleted or moved away: down until the LSP is replaced */
};

enum mplsds_action {
	MPLSDS_ACTION_PASS,
	MPLSDS_ACTION_DROP,
	MPLSDS_ACTION_DEMOTE,
	MPLSDS_ACTION_ECN,
	MPLSDS_ACTION_REMARK,
};

/* A namespace's counters. Each MPLSDS_DROP_ counts packets dropped; no MPLSDS_EVENT_ does. */
enum mplsds_counter {
	MPLSDS_NOT_DROPPED,	    /* no counter */
	MPLSDS_DROP_TRUNCATED,	    /* the packet ends inside a label stack entry, or has none */
	MPLSDS_DROP_NO_BOTTOM,	    /* it ends after an entry that is not the bottom */
	MPLSDS_DROP_TOO_DEEP,	    /* no bottom in MPLSDS_MAX_DEPTH entries */
	MPLSDS_DROP_RESERVED_LABEL, /* a label below 16, other than explicit null, is on top */
	MPLSDS_DROP_BAD_PAYLOAD, /* the last pop exposes no sound header of the right IP version */
	MPLSDS_DROP_TTL_EXPIRED,
	MPLSDS_DROP_NO_LSP,	  /* no LSP has its label, at the head end or on ATM or FR */
	MPLSDS_DROP_NO_CLASS,	  /* no next hop carries the PHB */
	MPLSDS_DROP_LINK_DOWN,	  /* every next hop that carries it is down */
	MPLSDS_DROP_NO_NEIGHBOUR, /* the kernel could not make a neighbour entry */
	MPLSDS_DROP_TOO_BIG,
	MPLSDS_DROP_METER,
	MPLSDS_DROP_NOT_ECT, /* congestion marked, and the payload is not ECN-capable */
	MPLSDS_DROP_OFFLOAD, /* merged by LRO, or could not be segmented or checksummed */
	MPLSDS_DROP_NO_MEMORY,
	MPLSDS_EVENT_UNMAPPED_EXP, /* the context does not map the incoming EXP */
	MPLSDS_EVENT_LOCAL_LABEL,  /* a head end's label came from a wire, and went to the kernel */
	MPLSDS_EVENT_FRAGMENTED,
	MPLSDS_EVENT_ICMP_SENT,
	MPLSDS_EVENT_ICMP_LIMITED,
	MPLSDS_EVENT_FLOW_EXCESS, /* beyond its flow's rate, so routed as best effort */
	MPLSDS_EVENT_FLOW_NO_LSP, /* no local LSP has its flow's label, so routed as it is */
	MPLSDS_DROP_NOT_L_LSP,	  /* bound for a label-controlled link, under a label of no L-LSP */

	MPLSDS_COUNTER_COUNT
};

/*
 * A _GET takes the object's key, or NLM_F_DUMP, and is answered with the same command. A _NTF goes
 * to the monitor group with the attributes of that answer, counters aside. A _DEL_NTF has the key.
 */
enum {
	MPLSDS_CMD_MAP_GET = 1,
	MPLSDS_CMD_MAP_SET, /* makes the map, or replaces its entries */
	MPLSDS_CMD_MAP_DEL, /* the default map goes back to all DF */
	MPLSDS_CMD_MAP_NTF,
	MPLSDS_CMD_MAP_DEL_NTF,
	MPLSDS_CMD_DEV_GET,
	MPLSDS_CMD_DEV_SET, /* changes only the attributes given */
	MPLSDS_CMD_DEV_DEL,
	MPLSDS_CMD_DEV_NTF,
	MPLSDS_CMD_DEV_DEL_NTF,
	MPLSDS_CMD_LSP_GET,
	MPLSDS_CMD_LSP_ADD,	/* refuses a label that is in use */
	MPLSDS_CMD_LSP_REPLACE, /* adds, or replaces and keeps the counters */
	MPLSDS_CMD_LSP_DEL,
	MPLSDS_CMD_LSP_NTF,
	MPLSDS_CMD_LSP_DEL_NTF,
	MPLSDS_CMD_METER_GET,
	MPLSDS_CMD_METER_SET, /* changes only the attributes given */
	MPLSDS_CMD_METER_DEL,
	MPLSDS_CMD_METER_NTF,
	MPLSDS_CMD_METER_DEL_NTF,
	MPLSDS_CMD_STATS_GET, /* no key and no dump */
	MPLSDS_CMD_FLUSH,     /* deletes every object; the head-end device and its routes stay */
	MPLSDS_CMD_FLUSH_NTF, /* stands for all the deletions */
	MPLSDS_CMD_FLOW_GET,
	MPLSDS_CMD_FLOW_ADD,	 /* refuses a key that is in use */
	MPLSDS_CMD_FLOW_REPLACE, /* adds, or replaces and keeps the counters */
	MPLSDS_CMD_FLOW_DEL,
	MPLSDS_CMD_FLOW_NTF,
	MPLSDS_CMD_FLOW_DEL_NTF,

	__MPLSDS_CMD_MAX,
	MPLSDS_CMD_MAX = (__MPLSDS_CMD_MAX - 1)
};

/* One row of a table: an EXP, a DSCP or a PCP, and a PHB. */
enum {
	MPLSDS_A_ENTRY_CODE = 1, /* u8 */
	MPLSDS_A_ENTRY_PHB,	 /* u8, enum mplsds_phb */
	MPLSDS_A_ENTRY_CE,	 /* flag, in a map: this EXP means "congestion marked" (RFC 5129) */

	__MPLSDS_A_ENTRY_MAX,
	MPLSDS_A_ENTRY_MAX = (__MPLSDS_A_ENTRY_MAX - 1)
};

enum {
	MPLSDS_A_TABLE_ENTRY = 1, /* nest of MPLSDS_A_ENTRY_, repeated */

	__MPLSDS_A_TABLE_MAX,
	MPLSDS_A_TABLE_MAX = (__MPLSDS_A_TABLE_MAX - 1)
};

enum {
	MPLSDS_A_MAP_NAME = 1, /* string, the key */
	MPLSDS_A_MAP_EXP,      /* nest of MPLSDS_A_TABLE_ */
	MPLSDS_A_MAP_USERS,    /* u32, reply: the labels and devices that name it */

	__MPLSDS_A_MAP_MAX,
	MPLSDS_A_MAP_MAX = (__MPLSDS_A_MAP_MAX - 1)
};

enum {
	MPLSDS_A_PHB_STATS_PHB = 1,    /* u8, enum mplsds_phb */
	MPLSDS_A_PHB_STATS_RX_PACKETS, /* u64, like the next three */
	MPLSDS_A_PHB_STATS_RX_BYTES,
	MPLSDS_A_PHB_STATS_TX_PACKETS,
	MPLSDS_A_PHB_STATS_TX_BYTES,
	MPLSDS_A_PHB_STATS_PAD,

	__MPLSDS_A_PHB_STATS_MAX,
	MPLSDS_A_PHB_STATS_MAX = (__MPLSDS_A_PHB_STATS_MAX - 1)
};

/* A request names a device by index or by name. A reply has both. */
enum {
	MPLSDS_A_DEV_IFINDEX = 1, /* u32 */
	MPLSDS_A_DEV_IFNAME,	  /* string */
	MPLSDS_A_DEV_ROLE,	  /* u8, enum mplsds_role; off at first */
	MPLSDS_A_DEV_MAP,	  /* string; MPLSDS_DEFAULT_MAP at first */
	MPLSDS_A_DEV_MODEL,	  /* u8, enum mplsds_model */
	MPLSDS_A_DEV_DSCP, /* nest of MPLSDS_A_TABLE_: all the DSCPs with a PHB of their own here */
	MPLSDS_A_DEV_PCP,  /* nest of MPLSDS_A_TABLE_: the whole table; empty for none */
	MPLSDS_A_DEV_METER, /* string; empty in a request, and absent in a reply, for none */
	MPLSDS_A_DEV_STATS, /* nest of MPLSDS_A_PHB_STATS_, reply: one for each PHB seen */

	__MPLSDS_A_DEV_MAX,
	MPLSDS_A_DEV_MAX = (__MPLSDS_A_DEV_MAX - 1)
};

/*
 * An outgoing label. PSC makes it an L-LSP and MAP an E-LSP. With neither, a swapped label takes
 * the incoming label's context, and a pushed label or an explicit null the preconfigured mapping.
 * A reply always has one of the two.
 */
enum {
	MPLSDS_A_LABEL_VALUE = 1, /* u32 */
	MPLSDS_A_LABEL_PSC,	  /* u8, enum mplsds_psc */
	MPLSDS_A_LABEL_MAP,	  /* string */
	MPLSDS_A_LABEL_MODEL,	  /* u8, enum mplsds_model; a pushed label only */
	MPLSDS_A_LABEL_TTL,	  /* u8, enum mplsds_ttl; a pushed label only */

	__MPLSDS_A_LABEL_MAX,
	MPLSDS_A_LABEL_MAX = (__MPLSDS_A_LABEL_MAX - 1)
};

/* A next hop, or where a pop sends what it exposes. */
enum {
	MPLSDS_A_NH_IFINDEX = 1, /* u32; absent in a reply if the device is gone */
	MPLSDS_A_NH_IFNAME,	 /* string; in a reply, the last name of a device that is gone */
	MPLSDS_A_NH_VIA4,	 /* be32; a point-to-point device needs no address */
	MPLSDS_A_NH_VIA6,	 /* struct in6_addr */
	MPLSDS_A_NH_VRF,	 /* flag, pop only: the device is a VRF to look the packet up in */
	MPLSDS_A_NH_WEIGHT,	 /* u32; 1 by default; not in a pop, like the next three */
	MPLSDS_A_NH_FOR,	 /* u32, a bit for each enum mplsds_psc */
	MPLSDS_A_NH_AS,		 /* nest of MPLSDS_A_LABEL_; without it, penultimate hop popping */
	MPLSDS_A_NH_PUSH,	 /* nest of MPLSDS_A_LABEL_, repeated, the last one outermost */
	MPLSDS_A_NH_STATE,	 /* u8, enum mplsds_state, reply */
	MPLSDS_A_NH_CARRIES,	 /* u32, reply: a bit for each enum mplsds_psc that takes it now */
	MPLSDS_A_NH_BACKUP,	 /* flag, not in a pop: it yields to the other next hops */
	MPLSDS_A_NH_METER,	 /* string, not in a pop: conditions what is to take it */
	MPLSDS_A_NH_HOPS, /* u8, on a label-controlled link: what the TTL loses; 1 by default */

	__MPLSDS_A_NH_MAX,
	MPLSDS_A_NH_MAX = (__MPLSDS_A_NH_MAX - 1)
};

/*
 * FROM puts the label in that device's own space, and is part of the key. A request gives the index
 * or the name, a reply both. Such an LSP is deleted with its device.
 */
enum {
	MPLSDS_A_LSP_LABEL = 1, /* u32, the key: 16 to 1048575 */
	MPLSDS_A_LSP_PSC,	/* u8, enum mplsds_psc: an L-LSP */
	MPLSDS_A_LSP_MAP,	/* string: an E-LSP; MPLSDS_DEFAULT_MAP by default */
	MPLSDS_A_LSP_MODEL,	/* u8, enum mplsds_model */
	MPLSDS_A_LSP_TTL,	/* u8, enum mplsds_ttl */
	MPLSDS_A_LSP_LOCAL,	/* flag: a head end's label, never taken from a wire */
	MPLSDS_A_LSP_METER,	/* string */
	MPLSDS_A_LSP_NEXTHOP,	/* nest of MPLSDS_A_NH_, repeated */
	MPLSDS_A_LSP_POP,	/* nest of MPLSDS_A_NH_, in place of next hops; empty to look up */
	MPLSDS_A_LSP_PACKETS,	/* u64, reply: all that reached the LSP, its drops included */
	MPLSDS_A_LSP_BYTES,	/* u64, reply */
	MPLSDS_A_LSP_DROPS,	/* u64, reply */
	MPLSDS_A_LSP_PAD,
	MPLSDS_A_LSP_OWNER, /* u8: who made it, only kept and reported; absent in a reply if 0 */
	MPLSDS_A_LSP_FROM_IFINDEX, /* u32 */
	MPLSDS_A_LSP_FROM_IFNAME,  /* string */

	__MPLSDS_A_LSP_MAX,
	MPLSDS_A_LSP_MAX = (__MPLSDS_A_LSP_MAX - 1)
};

/* EBS makes a single-rate meter (RFC 2697), PIR and PBS a two-rate one (RFC 2698). */
enum {
	MPLSDS_A_METER_NAME = 1,      /* string, the key */
	MPLSDS_A_METER_CIR,	      /* u64, bytes per second */
	MPLSDS_A_METER_CBS,	      /* u32, bytes */
	MPLSDS_A_METER_EBS,	      /* u32 */
	MPLSDS_A_METER_PIR,	      /* u64 */
	MPLSDS_A_METER_PBS,	      /* u32 */
	MPLSDS_A_METER_AWARE,	      /* u8, 1 for colour-aware; 0 at first */
	MPLSDS_A_METER_YELLOW_ACTION, /* u8, enum mplsds_action; demote at first */
	MPLSDS_A_METER_YELLOW_PHB,    /* u8, enum mplsds_phb; with MPLSDS_ACTION_REMARK only */
	MPLSDS_A_METER_RED_ACTION,    /* u8; drop at first */
	MPLSDS_A_METER_RED_PHB,	      /* u8 */
	MPLSDS_A_METER_USERS,	      /* u32, reply */
	MPLSDS_A_METER_GREEN_PACKETS, /* u64, reply, like the next five */
	MPLSDS_A_METER_GREEN_BYTES,
	MPLSDS_A_METER_YELLOW_PACKETS,
	MPLSDS_A_METER_YELLOW_BYTES,
	MPLSDS_A_METER_RED_PACKETS,
	MPLSDS_A_METER_RED_BYTES,
	MPLSDS_A_METER_PAD,

	__MPLSDS_A_METER_MAX,
	MPLSDS_A_METER_MAX = (__MPLSDS_A_METER_MAX - 1)
};

/*
 * The packets of a flow: a destination, and either a protocol or a DSCP. Without a source it is any
 * source. TCP, UDP, UDP-Lite, SCTP and DCCP need a port with each address. ESP and AH may have an
 * SPI. Numbers are in host order.
 */
enum {
	MPLSDS_A_KEY_SRC4 = 1, /* be32 */
	MPLSDS_A_KEY_SRC6,     /* struct in6_addr */
	MPLSDS_A_KEY_DST4,     /* be32, unicast */
	MPLSDS_A_KEY_DST6,     /* struct in6_addr, unicast */
	MPLSDS_A_KEY_PROTOCOL, /* u8, not 0 */
	MPLSDS_A_KEY_SPORT,    /* u16 */
	MPLSDS_A_KEY_DPORT,    /* u16 */
	MPLSDS_A_KEY_SPI,      /* u32, not 0 */
	MPLSDS_A_KEY_DSCP, /* u8, with a source; any of an AF class means all, and reads as AFx1 */

	__MPLSDS_A_KEY_MAX,
	MPLSDS_A_KEY_MAX = (__MPLSDS_A_KEY_MAX - 1)
};

/*
 * A request with an OWNER neither finds nor replaces a flow that lacks that owner. Flows with the
 * same BUCKET share one token bucket, which has the RATE and BURST that were given last. A
 * bucket that is new, or whose RATE or BURST changes, starts full; or with EMPTY, without tokens.
 */
enum {
	MPLSDS_A_FLOW_KEY = 1,	      /* nest of MPLSDS_A_KEY_, the key */
	MPLSDS_A_FLOW_OWNER,	      /* u8, not 0: who made it */
	MPLSDS_A_FLOW_LABEL,	      /* u32: of a local LSP, which need not exist yet */
	MPLSDS_A_FLOW_PHB,	      /* u8, enum mplsds_phb; without it a packet keeps its own */
	MPLSDS_A_FLOW_RATE,	      /* u64, bytes per second; without it nothing is policed */
	MPLSDS_A_FLOW_BURST,	      /* u32, bytes; with RATE */
	MPLSDS_A_FLOW_BUCKET,	      /* u64, not 0; with RATE */
	MPLSDS_A_FLOW_EMPTY,	      /* flag, request; with RATE */
	MPLSDS_A_FLOW_PACKETS,	      /* u64, reply: what went into the LSP */
	MPLSDS_A_FLOW_BYTES,	      /* u64, reply: of IP */
	MPLSDS_A_FLOW_EXCESS_PACKETS, /* u64, reply: what exceeded the rate */
	MPLSDS_A_FLOW_EXCESS_BYTES,   /* u64, reply */
	MPLSDS_A_FLOW_PAD,

	__MPLSDS_A_FLOW_MAX,
	MPLSDS_A_FLOW_MAX = (__MPLSDS_A_FLOW_MAX - 1)
};

enum {
	MPLSDS_A_COUNTER_ID = 1, /* u32, enum mplsds_counter */
	MPLSDS_A_COUNTER_NAME,	 /* string, such as "ttl_expired" */
	MPLSDS_A_COUNTER_DROP,	 /* flag: it counts dropped packets */
	MPLSDS_A_COUNTER_VALUE,	 /* u64 */
	MPLSDS_A_COUNTER_PAD,

	__MPLSDS_A_COUNTER_MAX,
	MPLSDS_A_COUNTER_MAX = (__MPLSDS_A_COUNTER_MAX - 1)
};

enum {
	MPLSDS_A_STATS_COUNTER = 1, /* nest of MPLSDS_A_COUNTER_, repeated */

	__MPLSDS_A_STATS_MAX,
	MPLSDS_A_STATS_MAX = (__MPLSDS_A_STATS_MAX - 1)
};

#endif /* _UAPI_LINUX_MPLSDS_H */
