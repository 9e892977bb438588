/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An ATM or Frame Relay link over UDP.
 *
 *	device.c	packets, and the VC that each belongs on
 *	atm.c, fr.c	cells and frames
 *	udp.c		datagrams
 *
 * A packet is copied in each direction, so nothing that the stack knows about it reaches the
 * network below, nor the other way.
 */
#ifndef MPLSDS_LINK_DEVICE_H
#define MPLSDS_LINK_DEVICE_H

#include <linux/hash.h>
#include <net/dst_cache.h>
#include <net/ipv6.h>

#include "../link.h"

/* An IPv4 address is held in its mapped form. */
struct endpoint {
	struct in6_addr addr;
	__be16 port;
};

/**
 * struct link - a device's private data. What comes before @dev never changes.
 * @labels: first, where mplsds.ko looks for it
 * @type: &enum mplsds_link_type
 * @dlci_bits: of Frame Relay
 * @encap: likewise, &enum mplsds_link_encap
 * @vc: the PVC or the control VC: the one on which a header names the protocol
 * @local: where the socket is bound
 * @remote: the other end
 * @dev: the device
 * @sock: there from ndo_init to ndo_uninit
 * @route: to @remote
 * @rx_lock: keeps datagrams in the order of the socket's queue, and guards @partial
 * @partial: the AAL5 PDUs that lack their last cell, oldest first
 * @expiry: pending while there are any
 * @traffic: packets and bytes, received and then sent
 * @drops: by cause
 */
struct link {
	struct link_labels labels;
	u8 type;
	u8 dlci_bits;
	u8 encap;
	u32 vc;
	struct endpoint local;
	struct endpoint remote;

	struct net_device *dev;
	struct socket *sock;
	struct dst_cache route;
	spinlock_t rx_lock; /* taken with bottom halves disabled */
	struct sk_buff_head partial;
	struct delayed_work expiry;
	struct counter __percpu *traffic;
	atomic_long_t drops[MPLSDS_LINK_DROP_COUNT];
};

/**
 * struct circuit - how a packet crosses the link
 * @vc: its VPI and VCI, or its DLCI
 * @discard: CLP or DE
 */
struct circuit {
	u32 vc;
	bool discard;
};

static inline void link_drop(struct link *link, enum mplsds_link_drop reason)
{
	atomic_long_inc(&link->drops[reason]);
}

static inline bool link_is_ipv4(const struct link *link)
{
	return ipv6_addr_v4mapped(&link->remote.addr);
}

/*
 * The flow hash of every link's datagrams in the namespace. It outlasts labels, fragmentation and
 * tunnels, so a datagram that comes back to a link is known. It would multiply there for ever.
 */
static inline u32 link_udp_hash(const struct link *link)
{
	return __hash_32(dev_net(link->dev)->ns.inum);
}

/* A label is a DLCI, or a VCI with VPI 0. */
static inline bool link_has_label(const struct link *link, u32 vc)
{
	return link->labels.min && vc >= link->labels.min && vc <= link->labels.max;
}

static inline bool link_has_vc(const struct link *link, u32 vc)
{
	return vc == link->vc || link_has_label(link, vc);
}

/* device.c */
void link_setup(struct net_device *dev);
/* Consumes @skb: linear, private, and with the protocol that its header named, or 0. */
void link_deliver(struct link *link, struct sk_buff *skb, struct circuit circuit);
/* Copies the whole of a packet that is being sent, in the form that it has on @vc. */
void link_copy_packet(const struct link *link, const struct sk_buff *skb, u32 vc, u8 *to);

/*
 * atm.c and fr.c. None of these consumes @skb. Encoding gives the datagrams, as a list, or NULL for
 * want of memory. Receiving is under rx_lock.
 */
void atm_init(struct link *link);
void atm_uninit(struct link *link);
struct sk_buff *atm_encode(const struct link *link, const struct sk_buff *skb,
			   struct circuit circuit);
void atm_receive(struct link *link, const struct sk_buff *skb);
struct sk_buff *fr_encode(const struct link *link, const struct sk_buff *skb,
			  struct circuit circuit);
void fr_receive(struct link *link, const struct sk_buff *skb);

/* udp.c */
int link_udp_open(struct link *link);
void link_udp_close(struct link *link);
/* An empty datagram with room for @len bytes. */
struct sk_buff *link_udp_alloc(unsigned int len);
/* Consumes a list of them. Returns false, having sent none, if there is no route. */
bool link_udp_send(struct link *link, struct sk_buff *list);

#endif /* MPLSDS_LINK_DEVICE_H */
