/* SPDX-License-Identifier: GPL-2.0 */
/* An entry of the module's ILM, with its NHLFEs (RFC 3270 section 2.2). */
#ifndef MPLSDS_LIB_LSP_H
#define MPLSDS_LIB_LSP_H

#include <libmnl/libmnl.h>
#include <net/if.h>
#include <netinet/in.h>

#include "lib/link_labels.h"
#include "lib/parser.h"
#include "lib/printer.h"

/* The mark on what mplsdsd has signaled: an LSP's owner, and a route's or a rule's protocol. */
#define OWNER_DAEMON 70

enum lsp_type {
	LSP_UNSPECIFIED, /* left to the kernel's default */
	LSP_E_LSP,
	LSP_L_LSP,
};

/* A label and its Diff-Serv context. A swapped label has no model and no TTL of its own. */
struct lsp_label {
	uint32_t value;
	uint8_t type;
	uint8_t psc; /* of an L-LSP */
	uint8_t model;
	uint8_t ttl;
	char map[MPLSDS_NAME_SIZE]; /* of an E-LSP; empty for the preconfigured mapping */
};

/* The device in whose label space an LSP is, or zeroes. A request has the index if no name. */
struct lsp_from {
	char dev[IFNAMSIZ];
	uint32_t ifindex;
};

/* A next hop, or the target of a pop. */
struct lsp_nexthop {
	char dev[IFNAMSIZ]; /* empty in a pop that looks the packet up */
	bool vrf;
	uint8_t family; /* of @via, or AF_UNSPEC */
	union {
		struct in_addr v4;
		struct in6_addr v6;
	} via;
	uint32_t weight; /* 0 for the default */
	uint32_t pscs;	 /* "for", a bit for each PSC */
	bool backup;
	uint8_t hops;		      /* 0 for the default */
	char meter[MPLSDS_NAME_SIZE]; /* "police" */
	bool swaps;
	struct lsp_label as;
	unsigned int first_push; /* in the LSP's @pushes */
	unsigned int push_count;

	/* From the kernel. A request has the index if there is no name. */
	uint32_t ifindex;
	uint32_t carries;
	uint8_t state;
};

/* The arrays come last, and are only written as far as they are used. */
struct lsp {
	struct lsp_label in;
	struct lsp_from from;
	uint8_t owner;
	bool local;
	bool pops; /* then the one next hop is the pop's target */
	char meter[MPLSDS_NAME_SIZE];

	/* From the kernel. */
	uint64_t packets;
	uint64_t bytes;
	uint64_t drops;

	unsigned int nexthop_count;
	unsigned int push_count;
	struct lsp_nexthop nexthops[MPLSDS_MAX_NEXTHOPS];
	struct lsp_label pushes[MPLSDS_MAX_LSP_LABELS];
};

extern const struct token lsp_tokens[];

void lsp_init(struct lsp *lsp);
/* These return a zeroed next hop, or label of the last next hop, or NULL if the LSP is full. */
struct lsp_nexthop *lsp_add_nexthop(struct lsp *lsp);
struct lsp_label *lsp_add_push(struct lsp *lsp);
/* Counts the next hops that are in an enum mplsds_state. */
unsigned int lsp_count_state(const struct lsp *lsp, uint8_t state);
void lsp_remove_state(struct lsp *lsp, uint8_t state);

/* LABEL [from DEV] */
int lsp_key_parse(struct parser *p, uint32_t *label, struct lsp_from *from);
void lsp_key_encode(struct nlmsghdr *nlh, uint32_t label, const struct lsp_from *from);
/* Parses what follows "lsp add". */
int lsp_parse(struct parser *p, struct lsp *lsp);
/* Spells out the contexts that were left to the module, and refuses what that always would. */
int lsp_complete(struct lsp *lsp, struct error *err);
/* Refuses a "for" list that an L-LSP of @psc cannot carry. */
int lsp_check_for(uint32_t pscs, uint8_t psc, struct error *err);
/* Refuses a completed label that a label-controlled link cannot have as its circuit. */
int lsp_check_circuit(const struct lsp_label *label, const char *dev,
		      const struct link_labels *link, struct error *err);
void lsp_encode(struct nlmsghdr *nlh, const struct lsp *lsp);
int lsp_decode(const struct nlmsghdr *nlh, struct lsp *lsp, struct error *err);
/* Prints nothing for 0. */
void owner_print(struct printer *pr, uint8_t owner);
void lsp_print(struct printer *pr, const struct lsp *lsp);

#endif /* MPLSDS_LIB_LSP_H */
