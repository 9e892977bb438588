/* SPDX-License-Identifier: GPL-2.0 */
/* A three-colour marker (RFC 2697, RFC 2698), and what is done with each colour. */
#ifndef MPLSDS_LIB_METER_H
#define MPLSDS_LIB_METER_H

#include <libmnl/libmnl.h>

#include "lib/parser.h"
#include "lib/printer.h"

/* The meters that mplsdsd makes for policed tunnels have names that start so. */
#define METER_SIGNALED_PREFIX "mplsdsd."

enum meter_field {
	METER_CIR,
	METER_CBS,
	METER_EBS,
	METER_PIR,
	METER_PBS,
	METER_AWARE,
	METER_YELLOW,
	METER_RED,
};

struct meter_action {
	uint8_t action;
	uint8_t phb; /* for MPLSDS_ACTION_REMARK */
};

struct meter_count {
	uint64_t packets;
	uint64_t bytes;
};

/* Rates are in bytes per second, and sizes in bytes. */
struct meter {
	char name[MPLSDS_NAME_SIZE];
	uint32_t given; /* a bit for each enum meter_field that the command or the kernel named */
	uint64_t cir;
	uint64_t pir;
	uint32_t cbs;
	uint32_t ebs;
	uint32_t pbs;
	bool aware;
	struct meter_action yellow;
	struct meter_action red;

	/* From the kernel. */
	uint32_t users;
	struct meter_count counts[3]; /* green, yellow, red */
};

extern const struct token meter_tokens[];

bool meter_is_signaled(const char *name);
/* Consumes the name of a meter that a user may have. */
int meter_parse_name(struct parser *p, char *name);
/* Parses what follows "meter set". */
int meter_parse(struct parser *p, struct meter *meter);
void meter_encode(struct nlmsghdr *nlh, const struct meter *meter);
void meter_decode(const struct nlmsghdr *nlh, struct meter *meter);
void meter_print(struct printer *pr, const struct meter *meter);

#endif /* MPLSDS_LIB_METER_H */
