// SPDX-License-Identifier: GPL-2.0
#include <linux/if_ether.h>

#include "lib/link_conf.h"
#include "lib/text.h"

/* Q.922 keeps the 10-bit DLCIs above this for management. */
#define LAST_USER_DLCI 1007

enum {
	KEY_TYPE,
	KEY_LOCAL,
	KEY_REMOTE,
	KEY_VC,
	KEY_LABELS,
	KEY_SWITCH,
	KEY_DLCI_BITS,
	KEY_ENCAP,
	KEY_MTU,
};

const struct token link_conf_tokens[] = {
	{ "type", "{ atm | fr }", "cells, or Frame Relay frames", KEY_TYPE },
	{ "local", "ADDR:PORT", "this end; an IPv6 address goes in brackets", KEY_LOCAL },
	{ "remote", "ADDR:PORT", "the other end", KEY_REMOTE },
	{ "pvc", "VC", "carry everything on this VPI/VCI or DLCI", KEY_VC, true },
	{ "control", "VC", "without pvc: the VC for IP (default: 0/32, or 16)", KEY_VC, false },
	{ "labels", "LABEL-LABEL", "without pvc: the VCIs or DLCIs for LSPs", KEY_LABELS },
	{ "switch", "", "without pvc: take the PHB from CLP or DE", KEY_SWITCH },
	{ "dlci-bits", "{ 10 | 23 }", "the length of a DLCI (default: 10)", KEY_DLCI_BITS },
	{ "encap", "{ ietf | cisco }", "the header that fr sends (default: ietf)", KEY_ENCAP },
	{ "mtu", "BYTES", "from 68 to 9180 (default: 1500)", KEY_MTU },
	{}
};

static const char *type_word(unsigned int type)
{
	return type == MPLSDS_LINK_ATM ? "atm" : "fr";
}

static const char *encap_word(unsigned int encap)
{
	return encap == MPLSDS_LINK_ENCAP_IETF ? "ietf" : "cisco";
}

const struct term term_link_type = { "type", NULL, type_word, MPLSDS_LINK_ATM, MPLSDS_LINK_FR };
const struct term term_link_encap = { "encap", .word = encap_word, .max = MPLSDS_LINK_ENCAP_CISCO };

static const struct term term_vc = { "VC", "VPI/VCI for ATM, or a DLCI" };
static const struct term term_mtu = { "MTU", .min = MPLSDS_LINK_MIN_MTU,
				      .max = MPLSDS_LINK_MAX_MTU };

/* What a VC means depends on keywords that may follow it. */
struct line {
	struct link_conf *link;
	uint32_t seen;
	bool pvc;
	struct parser at_vc;
};

static bool is_host(const struct addr *addr, bool or_any)
{
	struct in6_addr v6;

	memcpy(&v6, addr->bytes, sizeof(v6));
	if (addr_is_multicast(addr) || (!or_any && IN6_IS_ADDR_UNSPECIFIED(&v6)))
		return false;
	if (addr->family == AF_INET)
		return addr_to_v4(addr) != INADDR_BROADCAST;
	return !IN6_IS_ADDR_LINKLOCAL(&v6) && !IN6_IS_ADDR_V4MAPPED(&v6);
}

static int parse_endpoint(struct parser *p, struct endpoint *end, bool local)
{
	static const struct term term = { "ADDR:PORT",
					  "one such as 192.0.2.1:5000 or [2001:db8::1]:5000" };
	static const struct term term_host = { "ADDR", "a unicast address, not link-local" };
	static const struct term term_port = { "PORT", .min = 1, .max = UINT16_MAX };
	const char *word = parser_word(p, &term), *colon;
	char text[TERM_TEXT_SIZE];
	bool brackets;
	int port;

	if (!word)
		return -1;
	colon = strrchr(word, ':');
	if (!colon)
		return parser_invalid(p, &term, word);
	brackets = *word == '[' && colon[-1] == ']';
	snprintf(text, sizeof(text), "%.*s", (int)(colon - word) - 2 * brackets, word + brackets);
	if (!addr_parse(text, &end->addr) || end->addr.family != (brackets ? AF_INET6 : AF_INET))
		return parser_invalid(p, &term, word);
	if (!is_host(&end->addr, local))
		return parser_invalid(p, &term_host, text);
	port = parser_convert(p, &term_port, colon + 1);
	end->port = port;
	return port < 0 ? -1 : 0;
}

static int parse_setting(struct parser *p, const struct token *token, struct line *line)
{
	static const char *const bits[] = { "10", "23" };
	struct link_conf *link = line->link;
	int choice;

	switch (token->id) {
	case KEY_TYPE:
		return parser_byte(p, &term_link_type, &link->labels.type);
	case KEY_LOCAL:
		return parse_endpoint(p, &link->local, true);
	case KEY_REMOTE:
		return parse_endpoint(p, &link->remote, false);
	case KEY_VC:
		line->pvc = token->value;
		line->at_vc = *p;
		return parser_word(p, &term_vc) ? 0 : -1;
	case KEY_LABELS:
		return parser_label_range(p, &link->labels.min, &link->labels.max);
	case KEY_SWITCH:
		link->labels.pure_switch = true;
		return 0;
	case KEY_DLCI_BITS:
		choice = parser_choose(p, "length of a DLCI", bits, ARRAY_SIZE(bits));
		link->labels.dlci_bits = choice ? MPLSDS_LINK_DLCI_LONG : MPLSDS_LINK_DLCI_SHORT;
		return choice < 0 ? -1 : 0;
	case KEY_ENCAP:
		return parser_byte(p, &term_link_encap, &link->encap);
	default:
		return parser_number(p, &term_mtu, &link->mtu);
	}
}

/* A VCI alone has VPI 0. */
static int parse_atm_vc(struct parser *p, uint32_t *vc)
{
	static const struct term term_vpi = { "VPI", .max = MPLSDS_LINK_MAX_VPI };
	static const struct term term_vci = { "VCI", .min = MPLSDS_LINK_MIN_VCI,
					      .max = MPLSDS_LINK_MAX_VCI };
	const char *word = parser_word(p, &term_vc), *slash = strchr(word, '/');
	char text[TERM_TEXT_SIZE];
	int vpi = 0, vci;

	if (slash) {
		snprintf(text, sizeof(text), "%.*s", (int)(slash - word), word);
		vpi = parser_convert(p, &term_vpi, text);
	}
	vci = vpi < 0 ? -1 : parser_convert(p, &term_vci, slash ? slash + 1 : word);
	if (vci < 0)
		return -1;
	*vc = vpi << MPLSDS_LINK_VPI_SHIFT | vci;
	return 0;
}

static int complete_vc(struct line *line)
{
	struct link_conf *link = line->link;
	bool atm = link->labels.type == MPLSDS_LINK_ATM;
	struct term term_dlci = { "DLCI", .min = MPLSDS_LINK_MIN_DLCI };

	if (!atm && !link->labels.dlci_bits)
		link->labels.dlci_bits = MPLSDS_LINK_DLCI_SHORT;
	link->vc = atm ? MPLSDS_LINK_MIN_VCI : MPLSDS_LINK_MIN_DLCI;
	if (!(line->seen & BIT(KEY_VC)))
		return 0;
	if (atm)
		return parse_atm_vc(&line->at_vc, &link->vc);
	term_dlci.max = BIT(link->labels.dlci_bits) - 1;
	return parser_number(&line->at_vc, &term_dlci, &link->vc);
}

/* The default is all the labels on the larger side of the control VC. */
static int complete_labels(struct link_conf *link, struct error *err)
{
	uint32_t min = MPLSDS_LINK_MIN_DLCI, max = term_label.max, vc = link->vc;
	bool is_short = link->labels.dlci_bits == MPLSDS_LINK_DLCI_SHORT;
	struct link_labels *labels = &link->labels;

	if (labels->type == MPLSDS_LINK_ATM) {
		min = MPLSDS_LINK_MIN_VCI + 1;
		max = MPLSDS_LINK_MAX_VCI;
	} else if (is_short) {
		max = labels->min ? BIT(MPLSDS_LINK_DLCI_SHORT) - 1 : LAST_USER_DLCI;
	}

	if (!labels->min) {
		bool inside = vc >= min && vc <= max;

		labels->min = inside && vc - min <= max - vc ? vc + 1 : min;
		labels->max = inside && vc - min > max - vc ? vc - 1 : max;
	}
	if (labels->min < min || labels->max > max)
		return error_usage(err, "the link cannot carry labels %u-%u; expected %s %u-%u%s",
				   labels->min, labels->max, "a range within", min, max,
				   is_short ? ", or dlci-bits 23" : "");
	if (vc >= labels->min && vc <= labels->max)
		return error_usage(err, "labels %u-%u include the control VC; expected %s %u",
				   labels->min, labels->max, "a range without", vc);
	return 0;
}

static int check_keywords(const struct line *line, struct error *err)
{
	bool atm = line->link->labels.type == MPLSDS_LINK_ATM;

	for (const struct token *token = link_conf_tokens; token->word; token++) {
		bool seen = line->seen & BIT(token->id);

		if (!seen && token->id <= KEY_REMOTE)
			return error_usage(err, "\"%s\" is missing; expected %s %s", token->word,
					   token->word, token->args);
		if (seen && line->pvc && (token->id == KEY_LABELS || token->id == KEY_SWITCH))
			return error_usage(err,
					   "\"%s\" is for a label-controlled link; expected %s",
					   token->word, "that or \"pvc\", not both");
		if (seen && atm && (token->id == KEY_DLCI_BITS || token->id == KEY_ENCAP))
			return error_usage(err, "\"%s\" is for Frame Relay; expected type fr",
					   token->word);
	}
	return 0;
}

int link_conf_parse(struct parser *p, struct link_conf *link)
{
	struct line line = { link };

	*link = (struct link_conf){ .mtu = ETH_DATA_LEN };
	if (parser_key(p) || parser_dev(p, link->name))
		return -1;
	/* The kernel would choose a name by this pattern. */
	if (strchr(link->name, '%'))
		return error_usage(p->err, "no link can be called %s; expected a name without %%",
				   QUOTED(link->name));
	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, link_conf_tokens);

		if (!token || parser_once(p, token, &line.seen) || parse_setting(p, token, &line))
			return -1;
	}

	if (check_keywords(&line, p->err) || complete_vc(&line))
		return -1;
	if (link->local.addr.family != link->remote.addr.family)
		return error_usage(p->err, "the ends differ in family; expected both IPv4 or IPv6");
	return line.pvc ? 0 : complete_labels(link, p->err);
}

int link_conf_parse_key(struct parser *p, char *name)
{
	return parser_key(p) ?: parser_dev(p, name) ?: parser_end(p);
}
