/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An entry of the incoming label map, with its NHLFEs. It is one allocation, of 128 bytes for a
 * plain swap, and once it is published only its counters and its choice change.
 *
 * A NULL context is the preconfigured mapping, which depends on the device.
 */
#ifndef MPLSDS_LSP_H
#define MPLSDS_LSP_H

#include <linux/in6.h>

#include "port.h"

/**
 * struct out_label - a label that an NHLFE sends
 * @map: its context
 * @value: the label, in its place in a stack entry
 * @model: an &enum mplsds_model, if it is pushed
 * @ttl: an &enum mplsds_ttl, likewise
 * @switches: of the outermost, how many routers ahead will not count their hop
 */
struct out_label {
	struct exp_map *map;
	u32 value;
	u8 model;
	u8 ttl;
	u8 switches;
};

/**
 * struct nhlfe - a next hop
 * @port: the way out
 * @labels: innermost first
 * @via4: the neighbour, or 0.0.0.0 on a point-to-point device
 * @via6: the neighbour, if @ipv6
 * @weight: its share among equals
 * @only_for: a bit for each PSC that it is kept to, or 0
 * @nr_labels: in @labels
 * @swaps: the first label replaces the incoming one; otherwise that is popped
 * @ipv6: which address is set
 * @backup: it yields to the others, see choice.c
 */
struct nhlfe {
	struct port *port;
	struct out_label *labels;
	union {
		__be32 via4;
		struct in6_addr via6;
	};
	u16 weight;
	u16 only_for;
	u8 nr_labels;
	bool swaps;
	bool ipv6;
	bool backup;
};

enum lsp_op {
	LSP_SWITCH,	/* by one of the NHLFEs */
	LSP_POP_VIA,	/* the egress, sending what it exposes by the one NHLFE */
	LSP_POP_VRF,	/* the egress, into the VRF that is the one NHLFE's port */
	LSP_POP_LOOKUP, /* the egress, going on with what it exposes */
};

/**
 * struct lsp - an incoming label, and what is done with it
 * @map: its context
 * @meter: or NULL
 * @counter: what reached it; handed on when it is replaced
 * @choice: by PSC, a bit for each of the best NHLFEs, up or not. NULL with fewer than two.
 * @carried: in place of @choice, a bit for each PSC that the only NHLFE carries
 * @op: an &enum lsp_op
 * @model: an &enum mplsds_model
 * @ttl: an &enum mplsds_ttl
 * @local: only the head end uses it
 * @owner: a mark for user space
 * @nr_nh: in @nh
 * @key: the label, or an ilm_key()
 * @policed: it has lsp_policers()
 * @metered: that, or it has @meter. Other packets ask no more than this.
 * @switched: switch.c forwards it
 * @drops: of the packets in @counter
 * @rcu: to free it
 * @nh: the NHLFEs
 */
struct lsp {
	struct exp_map *map;
	struct meter *meter;
	struct counter __percpu *counter;
	u64 *choice;
	u16 carried;
	u8 op;
	u8 model;
	u8 ttl;
	bool local;
	u8 owner;
	u8 nr_nh;
	u32 key;
	bool policed;
	bool metered;
	bool switched;
	atomic_long_t drops;
	struct rcu_head rcu;
	struct nhlfe nh[];
};

/* The meter of each NHLFE, or NULL. They follow the NHLFEs, so that other LSPs pay nothing. */
static inline struct meter **lsp_policers(const struct lsp *lsp)
{
	return (struct meter **)(lsp->nh + lsp->nr_nh);
}

static inline struct meter *nhlfe_meter(const struct lsp *lsp, const struct nhlfe *nh)
{
	return lsp->policed ? lsp_policers(lsp)[nh - lsp->nh] : NULL;
}

/* The NHLFE has a label. */
static inline struct out_label *nhlfe_outermost(const struct nhlfe *nh)
{
	return &nh->labels[nh->nr_labels - 1];
}

struct lsp *lsp_alloc(unsigned int nr_nh, unsigned int nr_labels, bool policed);
void lsp_release(struct lsp *lsp);
void lsp_discard(struct lsp *lsp);

#endif /* MPLSDS_LSP_H */
