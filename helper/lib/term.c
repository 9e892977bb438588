// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "lib/term.h"

#define FIRST_UNRESERVED_LABEL 16
#define LAST_LABEL 0xfffff

static const char *phb_word(unsigned int phb)
{
	return phb_table[phb].name;
}

static const char *psc_word(unsigned int psc)
{
	return psc_table[psc].name;
}

static const char *model_word(unsigned int model)
{
	static const char *const words[] = {
		[MPLSDS_MODEL_SHORT_PIPE] = "short-pipe",
		[MPLSDS_MODEL_PIPE] = "pipe",
		[MPLSDS_MODEL_UNIFORM] = "uniform",
	};

	return words[model];
}

static const char *ttl_word(unsigned int ttl)
{
	return model_word(ttl == MPLSDS_TTL_PIPE ? MPLSDS_MODEL_PIPE : MPLSDS_MODEL_UNIFORM);
}

static const char *role_word(unsigned int role)
{
	static const char *const words[] = {
		[MPLSDS_ROLE_OFF] = "off",
		[MPLSDS_ROLE_CORE] = "core",
		[MPLSDS_ROLE_EDGE] = "edge",
	};

	return words[role];
}

static const char *action_word(unsigned int action)
{
	static const char *const words[] = {
		[MPLSDS_ACTION_PASS] = "pass",
		[MPLSDS_ACTION_DROP] = "drop",
		[MPLSDS_ACTION_DEMOTE] = "demote",
		[MPLSDS_ACTION_ECN] = "ecn",
	};

	return words[action];
}

const struct term term_phb = {
	.name = "PHB",
	.text = "df, ef, va, le, cs1..cs7, af11..af13, af21..af23, af31..af33 or af41..af43",
	.word = phb_word,
	.max = MPLSDS_PHB_COUNT - 1,
};

const struct term term_psc = {
	.name = "PSC",
	.text = "df, ef, va, le, cs1..cs7 or af1..af4",
	.word = psc_word,
	.max = MPLSDS_PSC_COUNT - 1,
};

const struct term term_action = {
	.name = "ACTION",
	.text = "pass, drop, demote, ecn or a PHB",
	.word = action_word,
	.max = MPLSDS_ACTION_ECN,
};

const struct term term_model = { "MODEL", .word = model_word, .max = MPLSDS_MODEL_UNIFORM };
const struct term term_ttl = { "TTL", NULL, ttl_word, MPLSDS_TTL_UNIFORM, MPLSDS_TTL_PIPE };
const struct term term_role = { "ROLE", .word = role_word, .max = MPLSDS_ROLE_EDGE };

const struct term term_label = { "LABEL", .min = FIRST_UNRESERVED_LABEL, .max = LAST_LABEL };
const struct term term_out_label = { "OUTLABEL", .max = LAST_LABEL };
const struct term term_weight = { "WEIGHT", .min = 1, .max = MPLSDS_MAX_WEIGHT };
const struct term term_hop_count = { "HOPS", .min = 1, .max = UINT8_MAX };
const struct term term_exp = { "EXP", .max = 7 };
const struct term term_pcp = { "PCP", .max = 7 };
const struct term term_dscp = { "DSCP", "a number from 0 to 63, or a PHB", .max = 63 };
const struct term term_seconds = { "SECONDS", .min = 1, .max = 86400 };
const struct term term_setup = { "SETUP", "a priority from 0, the highest, to 7", .max = 7 };
const struct term term_hold = { "HOLD", "a priority from 0, the highest, to 7", .max = 7 };
const struct term term_priority = { "PRIORITY", "a priority from 0, the highest, to 7", .max = 7 };
const struct term term_class_type = { "CT", "a Class-Type from 0 to 7", .max = 7 };
const struct term term_index = { "INDEX", "a TE-Class's number, from 0 to 7", .max = 7 };

const struct term term_mask = { "MASK", "a number of 32 bits, such as 0x5" };
const struct term term_name = { "NAME", "1 to 31 letters, digits, '_', '.' or '-'" };
const struct term term_dev = { "DEV", "a device's name, of 1 to 15 bytes" };
const struct term term_addr = { "ADDR", "an IPv4 or IPv6 address" };
const struct term term_rate = { "RATE", "a number and a unit, such as 64kbit, 1.5mbit or 10gbit" };
const struct term term_size = { "SIZE", "a number of bytes, such as 1500, 64kb or 1.5mb" };
const struct term term_prefix = { "PREFIX", "ADDR/LENGTH, with no bit set past the length" };
const struct term term_hop = { "HOP", "a router's address, with /loose if others may precede it" };

const struct term *const terms[] = {
	&term_label,	&term_out_label,  &term_name,	&term_dev,
	&term_addr,	&term_weight,	  &term_model,	&term_ttl,
	&term_rate,	&term_size,	  &term_action, &term_exp,
	&term_dscp,	&term_pcp,	  &term_phb,	&term_psc,
	&term_prefix,	&term_hop,	  &term_setup,	&term_hold,
	&term_priority, &term_class_type, &term_index,	&term_mask,
	&term_seconds,	&term_hop_count,  NULL,
};

const char *term_word(const struct term *term, unsigned int value)
{
	return value >= term->min && value <= term->max ? term->word(value) : "unknown";
}

int term_lookup(const struct term *term, const char *word)
{
	bool is_class = term == &term_phb || term == &term_psc;

	if (is_class && (!strcasecmp(word, "be") || !strcasecmp(word, "cs0")))
		word = "df";
	for (unsigned int i = term->min; i <= term->max; i++)
		if (is_class ? !strcasecmp(word, term->word(i)) : !strcmp(word, term->word(i)))
			return i;
	return -1;
}

const char *term_separator(unsigned int i, unsigned int count)
{
	if (!i)
		return "";
	return i + 1 < count ? ", " : " or ";
}

const char *term_describe(const struct term *term, char *buf)
{
	unsigned int count = term->max - term->min + 1;
	size_t len = 0;

	if (term->text)
		return term->text;
	if (!term->word) {
		snprintf(buf, TERM_TEXT_SIZE, "a number from %u to %u", term->min, term->max);
		return buf;
	}
	for (unsigned int i = 0; i < count && len < TERM_TEXT_SIZE; i++)
		len += snprintf(buf + len, TERM_TEXT_SIZE - len, "%s%s", term_separator(i, count),
				term->word(term->min + i));
	return buf;
}
