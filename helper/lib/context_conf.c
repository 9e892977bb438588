// SPDX-License-Identifier: GPL-2.0
#include "lib/context_conf.h"
#include "lib/map.h"

int context_conf_parse(struct parser *p, const struct token *token, uint32_t seen,
		       struct context_conf *context)
{
	bool both = seen & BIT(CONTEXT_KEY_TYPE) && seen & BIT(CONTEXT_KEY_MAP);

	/* A line that names a part of the context replaces all of it. */
	if (!both)
		*context = (struct context_conf){};
	if (token->id == CONTEXT_KEY_TYPE)
		context->l_lsp = token->value;
	if (both && context->l_lsp)
		return error_usage(p->err,
				   "\"map\" does not go with \"l-lsp\"; a map is for e-lsp");
	if (token->id == CONTEXT_KEY_TYPE)
		return context->l_lsp ? parser_byte(p, &term_psc, &context->psc) : 0;

	if (parser_accept(p, MPLSDS_DEFAULT_MAP))
		return 0;
	return map_parse_name(p, context->map);
}

void context_conf_print(struct printer *pr, const struct context_conf *context)
{
	print_string(pr, "type", "", context->l_lsp ? "l-lsp" : "e-lsp");
	if (context->l_lsp)
		print_string(pr, "psc", "", term_word(&term_psc, context->psc));
	else if (*context->map)
		print_string(pr, "map", "map", context->map);
	else
		print_string(pr, "map", NULL, MPLSDS_DEFAULT_MAP);
}

static const char *const dialect_words[] = { "none", "wu-1998" };

int dialect_parse(struct parser *p, bool *wu_1998)
{
	int choice = parser_choose(p, "dialect", dialect_words, ARRAY_SIZE(dialect_words));

	*wu_1998 = choice > 0;
	return choice < 0 ? -1 : 0;
}

void dialect_print(struct printer *pr, bool wu_1998)
{
	if (wu_1998)
		print_string(pr, "dialect", "dialect", dialect_words[wu_1998]);
}
