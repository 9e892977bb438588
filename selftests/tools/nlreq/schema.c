// SPDX-License-Identifier: GPL-2.0
/* The family as the comments in uapi/mplsds.h describe it. */
#include <err.h>
#include <strings.h>

#include "nlreq.h"

/* clang-format off */
#define ATTR(set, name, kind, use) { #name, MPLSDS_A_##set##_##name, kind, use, NULL }
#define NESTED(set, name, inner) { #name, MPLSDS_A_##set##_##name, NEST, SETTING, inner }
#define COMMAND(name, set, takes, get, ntf) { #name, MPLSDS_CMD_##name, set, takes, get, ntf }
/* clang-format on */
#define GET(object, set) COMMAND(object##_GET, set, KEY, MPLSDS_CMD_##object##_GET, 0)
#define SET(object, verb, set) \
	COMMAND(object##_##verb, set, SETTING, MPLSDS_CMD_##object##_GET, MPLSDS_CMD_##object##_NTF)
#define DEL(object, set) \
	COMMAND(object##_DEL, set, KEY, MPLSDS_CMD_##object##_GET, MPLSDS_CMD_##object##_DEL_NTF)

const uint8_t kind_size[NEST + 1] = {
	[U8] = 1, [U16] = 2, [U32] = 4, [U64] = 8, [STRING] = 1, [ADDR4] = 4, [ADDR6] = 16,
};

static const struct attr entry[] = {
	ATTR(ENTRY, CODE, U8, SETTING),
	ATTR(ENTRY, PHB, U8, SETTING),
	ATTR(ENTRY, CE, FLAG, SETTING),
	{},
};

static const struct attr table[] = {
	NESTED(TABLE, ENTRY, entry),
	{},
};

static const struct attr map[] = {
	ATTR(MAP, NAME, STRING, KEY),
	NESTED(MAP, EXP, table),
	ATTR(MAP, USERS, U32, REPLY),
	{},
};

static const struct attr dev[] = {
	ATTR(DEV, IFINDEX, U32, KEY),	 ATTR(DEV, IFNAME, STRING, KEY),
	ATTR(DEV, ROLE, U8, SETTING),	 ATTR(DEV, MAP, STRING, SETTING),
	ATTR(DEV, MODEL, U8, SETTING),	 NESTED(DEV, DSCP, table),
	NESTED(DEV, PCP, table),	 ATTR(DEV, METER, STRING, SETTING),
	ATTR(DEV, STATS, NEST, COUNTER), {},
};

static const struct attr label[] = {
	ATTR(LABEL, VALUE, U32, SETTING),  ATTR(LABEL, PSC, U8, SETTING),
	ATTR(LABEL, MAP, STRING, SETTING), ATTR(LABEL, MODEL, U8, SETTING),
	ATTR(LABEL, TTL, U8, SETTING),	   {},
};

static const struct attr nexthop[] = {
	ATTR(NH, IFINDEX, U32, SETTING),  ATTR(NH, IFNAME, STRING, SETTING),
	ATTR(NH, VIA4, ADDR4, SETTING),	  ATTR(NH, VIA6, ADDR6, SETTING),
	ATTR(NH, VRF, FLAG, SETTING),	  ATTR(NH, WEIGHT, U32, SETTING),
	ATTR(NH, FOR, U32, SETTING),	  NESTED(NH, AS, label),
	NESTED(NH, PUSH, label),	  ATTR(NH, STATE, U8, REPLY),
	ATTR(NH, CARRIES, U32, REPLY),	  ATTR(NH, BACKUP, FLAG, SETTING),
	ATTR(NH, METER, STRING, SETTING), {},
};

static const struct attr lsp[] = {
	ATTR(LSP, LABEL, U32, KEY),
	ATTR(LSP, PSC, U8, SETTING),
	ATTR(LSP, MAP, STRING, SETTING),
	ATTR(LSP, MODEL, U8, SETTING),
	ATTR(LSP, TTL, U8, SETTING),
	ATTR(LSP, LOCAL, FLAG, SETTING),
	ATTR(LSP, METER, STRING, SETTING),
	NESTED(LSP, NEXTHOP, nexthop),
	NESTED(LSP, POP, nexthop),
	ATTR(LSP, PACKETS, U64, COUNTER),
	ATTR(LSP, BYTES, U64, COUNTER),
	ATTR(LSP, DROPS, U64, COUNTER),
	ATTR(LSP, PAD, FLAG, COUNTER),
	ATTR(LSP, OWNER, U8, SETTING),
	{},
};

static const struct attr meter[] = {
	ATTR(METER, NAME, STRING, KEY),
	ATTR(METER, CIR, U64, SETTING),
	ATTR(METER, CBS, U32, SETTING),
	ATTR(METER, EBS, U32, SETTING),
	ATTR(METER, PIR, U64, SETTING),
	ATTR(METER, PBS, U32, SETTING),
	ATTR(METER, AWARE, U8, SETTING),
	ATTR(METER, YELLOW_ACTION, U8, SETTING),
	ATTR(METER, YELLOW_PHB, U8, SETTING),
	ATTR(METER, RED_ACTION, U8, SETTING),
	ATTR(METER, RED_PHB, U8, SETTING),
	ATTR(METER, USERS, U32, REPLY),
	ATTR(METER, GREEN_PACKETS, U64, COUNTER),
	ATTR(METER, GREEN_BYTES, U64, COUNTER),
	ATTR(METER, YELLOW_PACKETS, U64, COUNTER),
	ATTR(METER, YELLOW_BYTES, U64, COUNTER),
	ATTR(METER, RED_PACKETS, U64, COUNTER),
	ATTR(METER, RED_BYTES, U64, COUNTER),
	ATTR(METER, PAD, FLAG, COUNTER),
	{},
};

static const struct attr key[] = {
	ATTR(KEY, SRC4, ADDR4, SETTING),  ATTR(KEY, SRC6, ADDR6, SETTING),
	ATTR(KEY, DST4, ADDR4, SETTING),  ATTR(KEY, DST6, ADDR6, SETTING),
	ATTR(KEY, PROTOCOL, U8, SETTING), ATTR(KEY, SPORT, U16, SETTING),
	ATTR(KEY, DPORT, U16, SETTING),	  ATTR(KEY, SPI, U32, SETTING),
	ATTR(KEY, DSCP, U8, SETTING),	  {},
};

static const struct attr flow[] = {
	{ "KEY", MPLSDS_A_FLOW_KEY, NEST, KEY, key },
	ATTR(FLOW, OWNER, U8, KEY),
	ATTR(FLOW, LABEL, U32, SETTING),
	ATTR(FLOW, PHB, U8, SETTING),
	ATTR(FLOW, RATE, U64, SETTING),
	ATTR(FLOW, BURST, U32, SETTING),
	ATTR(FLOW, BUCKET, U64, SETTING),
	ATTR(FLOW, EMPTY, FLAG, SETTING),
	ATTR(FLOW, PACKETS, U64, COUNTER),
	ATTR(FLOW, BYTES, U64, COUNTER),
	ATTR(FLOW, EXCESS_PACKETS, U64, COUNTER),
	ATTR(FLOW, EXCESS_BYTES, U64, COUNTER),
	ATTR(FLOW, PAD, FLAG, COUNTER),
	{},
};

static const struct attr stats[] = {
	ATTR(STATS, COUNTER, NEST, COUNTER),
	{},
};

const struct command commands[] = {
	GET(MAP, map),
	SET(MAP, SET, map),
	DEL(MAP, map),
	GET(DEV, dev),
	SET(DEV, SET, dev),
	DEL(DEV, dev),
	GET(LSP, lsp),
	SET(LSP, ADD, lsp),
	SET(LSP, REPLACE, lsp),
	DEL(LSP, lsp),
	GET(METER, meter),
	SET(METER, SET, meter),
	DEL(METER, meter),
	GET(FLOW, flow),
	SET(FLOW, ADD, flow),
	SET(FLOW, REPLACE, flow),
	DEL(FLOW, flow),
	COMMAND(STATS_GET, stats, KEY, 0, 0),
	COMMAND(FLUSH, stats, KEY, 0, MPLSDS_CMD_FLUSH_NTF),
	{},
};

const struct command *command_by_name(const char *name)
{
	for (const struct command *command = commands; command->name; command++)
		if (!strcasecmp(command->name, name))
			return command;
	errx(2, "unknown command \"%s\"", name);
}

const struct command *command_by_id(uint8_t id)
{
	for (const struct command *command = commands; command->name; command++)
		if (command->id == id)
			return command;
	return NULL;
}

const struct attr *attr_by_name(const struct attr *set, const char *name)
{
	for (; set && set->name; set++)
		if (!strcasecmp(set->name, name))
			return set;
	errx(2, "unknown attribute \"%s\"", name);
}

const struct attr *attr_by_type(const struct attr *set, uint16_t type)
{
	for (; set->name; set++)
		if (set->type == type)
			return set;
	return NULL;
}
