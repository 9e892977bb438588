// SPDX-License-Identifier: GPL-2.0
/* Help is printed from the tables that the parser uses. */
#include <ctype.h>
#include <string.h>

#include "cli/cli.h"

#define COLUMN 32

static void print_row(FILE *out, const char *word, const char *args, const char *help)
{
	int len = fprintf(out, "  %s %s", word, args);

	fprintf(out, "%*s%s\n", len < COLUMN ? COLUMN - len : 1, "", help);
}

static void print_tokens(FILE *out, const struct token *token)
{
	for (; token->word; token++)
		if (token->help)
			print_row(out, token->word, token->args, token->help);
}

void help_program(FILE *out)
{
	fputs("Usage: mplsds [OPTION ...] OBJECT { COMMAND ... | help }\n"
	      "       mplsds [OPTION ...] -b FILE\n\nObjects:\n",
	      out);
	for (const struct object *const *object = objects; *object; object++)
		print_row(out, (*object)->word, "", (*object)->help);
	fputs("\nOptions:\n", out);
	print_tokens(out, option_tokens);
	fputs("\nSee mplsds(8).\n", out);
}

static bool mentions(const char *text, const struct term *term)
{
	for (const char *s = text; (s = strstr(s, term->name)); s++)
		if ((s == text || !isupper((unsigned char)s[-1])) &&
		    !isupper((unsigned char)s[strlen(term->name)]))
			return true;
	return false;
}

static bool uses(const struct command *command, const struct term *term)
{
	for (const struct token *token = command->tokens; token && token->word; token++)
		if (mentions(token->args, term))
			return true;
	return mentions(command->args, term);
}

static void print_terms(FILE *out, const struct command *first, const struct command *end)
{
	const char *heading = "\nValues:\n";
	char buf[TERM_TEXT_SIZE];

	for (const struct term *const *term = terms; *term; term++) {
		const struct command *command = first;

		while (command < end && !uses(command, *term))
			command++;
		if (command == end)
			continue;
		fprintf(out, "%s  %-9s %s\n", heading, (*term)->name, term_describe(*term, buf));
		heading = "";
	}
}

void help_object(FILE *out, const struct object *object, const struct command *only)
{
	const struct command *first = only ? only : object->commands;
	const struct command *end = first + 1;
	const struct token *tokens = NULL;
	const struct command *c;

	while (!only && end->word)
		end++;

	fputs("Usage:\n", out);
	for (c = first; c < end; c++)
		fprintf(out, "  mplsds %s%s%s%s%s\n      %s\n", object->word, *c->word ? " " : "",
			c->word, *c->args ? " " : "", c->args, c->help);

	for (c = first; c < end; c++) {
		if (!c->tokens || c->tokens == tokens)
			continue;
		tokens = c->tokens;
		fprintf(out, "\nKeywords of %s:\n", c->word);
		print_tokens(out, tokens);
	}
	print_terms(out, first, end);
	fprintf(out, "\nSee mplsds-%s(8).\n", object->word);
}
