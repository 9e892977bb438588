/* SPDX-License-Identifier: GPL-2.0 */
/* An entry of the module's flow table. */
#ifndef MPLSDS_LIB_FLOW_H
#define MPLSDS_LIB_FLOW_H

#include <libmnl/libmnl.h>

#include "lib/flow_key.h"
#include "lib/parser.h"
#include "lib/printer.h"

/* The rate is in bytes per second, and 0 for no policing. */
struct flow {
	struct flow_key key;
	uint32_t label;
	bool has_phb;
	uint8_t phb;
	uint8_t owner;
	uint32_t burst;
	uint64_t rate;
	uint64_t bucket; /* 0 for one of its own */
	bool empty;	 /* a new or changed bucket starts without tokens */

	/* From the kernel. */
	uint64_t packets;
	uint64_t bytes;
	uint64_t excess_packets;
	uint64_t excess_bytes;
};

extern const struct token flow_tokens[];

/* NULL for a protocol that goes by its number. */
const char *flow_protocol_word(uint8_t protocol);
/* These consume a value. */
int flow_parse_protocol(struct parser *p, uint8_t *protocol);
int flow_parse_dscp(struct parser *p, uint8_t *dscp);
int flow_parse_spi(struct parser *p, uint32_t *value);
/* These parse the rest of the line: what follows "flow del", and "flow add". */
int flow_parse_key(struct parser *p, struct flow_key *key);
int flow_parse(struct parser *p, struct flow *flow);
/* With an @owner other than 0, the request is for no flow of another. */
void flow_encode_key(struct nlmsghdr *nlh, const struct flow_key *key, uint8_t owner);
void flow_encode(struct nlmsghdr *nlh, const struct flow *flow);
void flow_decode(const struct nlmsghdr *nlh, struct flow *flow);
void flow_print(struct printer *pr, const struct flow *flow);
/* The words of a key, in @buf of FLOW_TEXT_SIZE, which it returns. */
#define FLOW_TEXT_SIZE 128
char *flow_format_key(char *buf, const struct flow_key *key);

#endif /* MPLSDS_LIB_FLOW_H */
