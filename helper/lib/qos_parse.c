// SPDX-License-Identifier: GPL-2.0
/* "rate" belongs to the class before it. Before any class, or after "dev", it is the link's. */
#include "lib/qos.h"

enum {
	KEY_DEV,
	KEY_RATE,
	KEY_CLASS,
	KEY_CEIL,
	KEY_DEFAULT,
};

#define NO_CLASS (-1)

const struct token qos_tokens[] = {
	{ "dev", "DEV", "the device", KEY_DEV },
	{ "rate", "RATE", "of the link; after class, what that class is sure of", KEY_RATE },
	{ "class", "PSC", "begin the settings of a class; there may be several", KEY_CLASS },
	{ "ceil", "RATE", "the most that the class may send", KEY_CEIL },
	{ "default", "", "forget the rate and ceil that the class was given", KEY_DEFAULT },
	{}
};

/* The keywords seen: for the link, and for the class that is open. */
struct scope {
	int psc;
	uint32_t link;
	uint32_t class;
};

static int close_class(struct parser *p, struct scope *scope)
{
	if (scope->psc != NO_CLASS && !scope->class)
		return error_usage(p->err, "class %s needs rate, ceil or default",
				   psc_table[scope->psc].name);
	scope->psc = NO_CLASS;
	scope->class = 0;
	return 0;
}

static int open_class(struct parser *p, struct scope *scope, const struct qos *change)
{
	int psc;

	if (close_class(p, scope))
		return -1;
	psc = parser_value(p, &term_psc);
	if (psc < 0)
		return -1;
	if (change->classes[psc].rate || change->classes[psc].ceil || change->reset & BIT(psc))
		return error_usage(p->err, "class %s is given twice", psc_table[psc].name);
	scope->psc = psc;
	return 0;
}

static int parse_class_setting(struct parser *p, const struct token *token, struct scope *scope,
			       struct qos *change)
{
	struct qos_share *share = &change->classes[scope->psc];

	if (parser_once(p, token, &scope->class))
		return -1;
	if (token->id != KEY_DEFAULT)
		return parser_rate(p, MPLSDS_MAX_RATE,
				   token->id == KEY_RATE ? &share->rate : &share->ceil);
	change->reset |= BIT(scope->psc);
	return 0;
}

static int parse_setting(struct parser *p, struct scope *scope, struct qos *change)
{
	const struct token *token = parser_keyword(p, qos_tokens);

	if (!token)
		return -1;
	if (token->id == KEY_CLASS)
		return open_class(p, scope, change);
	if (token->id != KEY_DEV && scope->psc != NO_CLASS)
		return parse_class_setting(p, token, scope, change);
	if (token->id != KEY_DEV && token->id != KEY_RATE)
		return error_usage(p->err,
				   "\"%s\" belongs to a class; expected class PSC before it",
				   token->word);

	if (close_class(p, scope) || parser_once(p, token, &scope->link))
		return -1;
	if (token->id == KEY_DEV)
		return parser_dev(p, change->dev);
	return parser_rate(p, MPLSDS_MAX_RATE, &change->rate);
}

int qos_parse(struct parser *p, struct qos *change)
{
	struct scope scope = { .psc = NO_CLASS };

	*change = (struct qos){};
	while (parser_peek(p))
		if (parse_setting(p, &scope, change))
			return -1;
	if (close_class(p, &scope))
		return -1;
	return *change->dev ? 0 : error_usage(p->err, "the device is missing; expected dev DEV");
}

int qos_parse_key(struct parser *p, char *dev)
{
	if ((!parser_accept(p, "dev") && parser_key(p)) || parser_dev(p, dev))
		return -1;
	return parser_end(p);
}
