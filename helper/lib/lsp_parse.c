// SPDX-License-Identifier: GPL-2.0
/*
 * Keywords come in any order, so each has a scope: the LSP, the last next hop, or the last label.
 * "nexthop", "as" and "push" open new scopes, and a keyword may be given once in each.
 */
#include <arpa/inet.h>

#include "lib/lsp.h"
#include "lib/map.h"
#include "lib/meter.h"

enum {
	KEY_TYPE,
	KEY_MAP,
	KEY_MODEL,
	KEY_TTL,
	KEY_LOCAL,
	KEY_METER,
	KEY_NEXTHOP,
	KEY_POP,
	KEY_VIA,
	KEY_DEV,
	KEY_WEIGHT,
	KEY_FOR,
	KEY_BACKUP,
	KEY_POLICE,
	KEY_AS,
	KEY_PUSH,
	KEY_FROM,
	KEY_HOPS,
};

#define TOKEN_FROM                                                                       \
	{                                                                                \
		"from", "DEV", "the label is in this device's own label space", KEY_FROM \
	}

static const struct token key_tokens[] = { TOKEN_FROM, {} };

const struct token lsp_tokens[] = {
	TOKEN_FROM,
	{ "e-lsp", "", "the last label's EXP gives the PHB (default)", KEY_TYPE, LSP_E_LSP },
	{ "map", "NAME", "by this map, in place of \"default\"", KEY_MAP },
	{ "l-lsp", "PSC", "the last label carries this one class", KEY_TYPE, LSP_L_LSP },
	{ "model", "MODEL", "of the LSP, or of a push (default: short-pipe)", KEY_MODEL },
	{ "ttl", "TTL", "likewise (default: by net.mpls.ip_ttl_propagate)", KEY_TTL },
	{ "local", "", "a head end's label, reached through " MPLSDS_HEAD_DEV, KEY_LOCAL },
	{ "meter", "NAME", "condition what reaches the LSP", KEY_METER },
	{ "nexthop", "", "begin a next hop; there may be several", KEY_NEXTHOP },
	{ "pop", "", "end the LSP here, in place of next hops", KEY_POP },
	{ "via", "ADDR", "the neighbour; point-to-point links need none", KEY_VIA },
	{ "dev", "DEV", "the outgoing device", KEY_DEV, false },
	{ "vrf", "DEV", "after pop: look the packet up in this VRF", KEY_DEV, true },
	{ "weight", "WEIGHT", "the next hop's share among equals (default: 1)", KEY_WEIGHT },
	{ "for", "PSC,...", "keep the next hop to these classes", KEY_FOR },
	{ "backup", "", "take only what the other next hops do not", KEY_BACKUP },
	{ "police", "NAME", "condition what takes the next hop, by this meter", KEY_POLICE },
	{ "hops", "HOPS", "what the TTL loses on ATM or FR (default: 1)", KEY_HOPS },
	{ "as", "OUTLABEL", "swap; without it, this is the penultimate hop", KEY_AS },
	{ "push", "OUTLABEL", "enter a tunnel; the last push is outermost", KEY_PUSH },
	{}
};

struct scope {
	struct lsp *lsp;
	struct lsp_nexthop *nexthop;
	struct lsp_label *label;
	bool pushed; /* whether @label is */
	unsigned int label_count;
	uint32_t lsp_seen;
	uint32_t nexthop_seen;
	uint32_t label_seen;
};

static int parse_context(struct parser *p, const struct token *token, struct scope *s)
{
	uint8_t type = token->id == KEY_MAP ? LSP_E_LSP : token->value;
	struct lsp_label *label = s->label;

	if (parser_once(p, token, &s->label_seen))
		return -1;
	if (label->type && label->type != type)
		return error_usage(p->err, "label %u has \"map\" and \"l-lsp\"; a map is for e-lsp",
				   label->value);
	label->type = type;
	if (token->id == KEY_MAP)
		return map_parse_name(p, label->map);
	return type == LSP_L_LSP ? parser_byte(p, &term_psc, &label->psc) : 0;
}

/* A swap stays on the LSP's level of the stack, so after "as" these belong to the LSP. */
static int parse_level(struct parser *p, const struct token *token, struct scope *s)
{
	struct lsp_label *label = s->pushed ? s->label : &s->lsp->in;

	if (parser_once(p, token, s->pushed ? &s->label_seen : &s->lsp_seen))
		return -1;
	if (token->id == KEY_MODEL)
		return parser_byte(p, &term_model, &label->model);
	return parser_byte(p, &term_ttl, &label->ttl);
}

static int end_nexthop(struct parser *p, const struct scope *s)
{
	const struct lsp_nexthop *nh = s->nexthop;

	if (!nh)
		return 0;
	if (nh->vrf && nh->family)
		return error_usage(p->err,
				   "\"via\" does not go with \"vrf\"; expected \"dev DEV\"");
	if (*nh->dev)
		return 0;
	if (!s->lsp->pops)
		return error_usage(p->err, "next hop %u lacks \"dev DEV\"", s->lsp->nexthop_count);
	return nh->family ? error_usage(p->err, "\"pop via\" lacks \"dev DEV\"") : 0;
}

static int begin_nexthop(struct parser *p, const struct token *token, struct scope *s)
{
	bool pops = token->id == KEY_POP;

	if (s->nexthop && (pops || s->lsp->pops))
		return error_usage(p->err, "\"%s\" is one too many; give next hops, or one pop",
				   token->word);
	if (end_nexthop(p, s))
		return -1;

	s->lsp->pops = pops;
	s->nexthop_seen = 0;
	s->nexthop = lsp_add_nexthop(s->lsp);
	if (!s->nexthop)
		return error_usage(p->err, "\"nexthop\" is one too many; an LSP has at most %d",
				   MPLSDS_MAX_NEXTHOPS);
	return 0;
}

static int parse_via(struct parser *p, struct lsp_nexthop *nh)
{
	const char *word = parser_word(p, &term_addr);

	if (!word)
		return -1;
	if (inet_pton(AF_INET, word, &nh->via) == 1)
		nh->family = AF_INET;
	else if (inet_pton(AF_INET6, word, &nh->via) == 1)
		nh->family = AF_INET6;
	else
		return parser_invalid(p, &term_addr, word);
	return 0;
}

static int parse_out_label(struct parser *p, const struct token *token, struct scope *s)
{
	struct lsp_nexthop *nh = s->nexthop;

	if (nh->swaps + nh->push_count == MPLSDS_MAX_NEXTHOP_LABELS ||
	    s->label_count++ == MPLSDS_MAX_LSP_LABELS)
		return error_usage(p->err,
				   "\"%s\" is one too many; at most %d a next hop, %d an LSP",
				   token->word, MPLSDS_MAX_NEXTHOP_LABELS, MPLSDS_MAX_LSP_LABELS);

	s->pushed = token->id == KEY_PUSH;
	s->label = s->pushed ? lsp_add_push(s->lsp) : &nh->as;
	s->label_seen = 0;
	nh->swaps |= !s->pushed;
	return parser_number(p, &term_out_label, &s->label->value);
}

static int parse_nexthop_setting(struct parser *p, const struct token *token, struct scope *s)
{
	bool is_vrf = token->id == KEY_DEV && token->value;
	bool in_pop = token->id == KEY_VIA || token->id == KEY_DEV;
	struct lsp_nexthop *nh = s->nexthop;

	if (!nh || (s->lsp->pops ? !in_pop : is_vrf))
		return error_usage(p->err, "\"%s\" belongs after %s", token->word,
				   is_vrf ? "\"pop\"" :
				   in_pop ? "\"nexthop\" or \"pop\"" :
					    "\"nexthop\"");
	if (token->id != KEY_PUSH && parser_once(p, token, &s->nexthop_seen))
		return -1;

	switch (token->id) {
	case KEY_VIA:
		return parse_via(p, nh);
	case KEY_DEV:
		nh->vrf = is_vrf;
		return parser_dev(p, nh->dev);
	case KEY_WEIGHT:
		return parser_number(p, &term_weight, &nh->weight);
	case KEY_FOR:
		return parser_psc_list(p, &nh->pscs);
	case KEY_BACKUP:
		nh->backup = true;
		return 0;
	case KEY_HOPS:
		return parser_byte(p, &term_hop_count, &nh->hops);
	case KEY_POLICE:
		return meter_parse_name(p, nh->meter);
	default:
		return parse_out_label(p, token, s);
	}
}

static int parse_setting(struct parser *p, const struct token *token, struct scope *s)
{
	switch (token->id) {
	case KEY_TYPE:
	case KEY_MAP:
		return parse_context(p, token, s);
	case KEY_MODEL:
	case KEY_TTL:
		return parse_level(p, token, s);
	case KEY_FROM:
		return parser_once(p, token, &s->lsp_seen) ?: parser_dev(p, s->lsp->from.dev);
	case KEY_LOCAL:
		s->lsp->local = true;
		return parser_once(p, token, &s->lsp_seen);
	case KEY_METER:
		if (parser_once(p, token, &s->lsp_seen))
			return -1;
		return meter_parse_name(p, s->lsp->meter);
	case KEY_NEXTHOP:
	case KEY_POP:
		return begin_nexthop(p, token, s);
	default:
		return parse_nexthop_setting(p, token, s);
	}
}

int lsp_key_parse(struct parser *p, uint32_t *label, struct lsp_from *from)
{
	*from = (struct lsp_from){};
	if (parser_number(p, &term_label, label))
		return -1;
	if (!parser_peek(p))
		return 0;
	return parser_keyword(p, key_tokens) ? parser_dev(p, from->dev) : -1;
}

int lsp_parse(struct parser *p, struct lsp *lsp)
{
	struct scope s = { .lsp = lsp, .label = &lsp->in };

	lsp_init(lsp);
	if (parser_number(p, &term_label, &lsp->in.value))
		return -1;

	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, lsp_tokens);

		if (!token || parse_setting(p, token, &s))
			return -1;
	}

	if (!s.nexthop)
		return error_usage(p->err, "LSP %u leads nowhere; expected \"nexthop\" or \"pop\"",
				   lsp->in.value);
	return end_nexthop(p, &s);
}
