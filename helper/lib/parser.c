// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <net/if.h>
#include <string.h>

#include "lib/parser.h"
#include "lib/text.h"
#include "lib/units.h"

#define NAME_BYTES "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"

void parser_init(struct parser *p, int count, char *const *words, struct error *err)
{
	*p = (struct parser){ .words = words, .count = count, .err = err };
}

const char *parser_peek(const struct parser *p)
{
	return p->next < p->count ? p->words[p->next] : NULL;
}

bool parser_accept(struct parser *p, const char *word)
{
	if (p->next == p->count || strcmp(p->words[p->next], word) != 0)
		return false;
	p->next++;
	return true;
}

/* Tried only on a word that is otherwise wrong. */
static bool asks_help(struct parser *p, const char *word)
{
	if (strcmp(word, "help") != 0)
		return false;
	*p->err = (struct error){ .kind = ERROR_HELP };
	return true;
}

static int refuse_missing(struct parser *p, const char *what)
{
	error_usage(p->err, "%s is missing", what);
	if (p->next)
		error_append(p->err, " after %s", QUOTED(p->words[p->next - 1]));
	return -1;
}

/* Begins the message for a word that is none of a set. Returns whether to go on and list it. */
static bool refuse_unknown(struct parser *p, const char *what)
{
	const char *word = parser_peek(p);

	if (word && asks_help(p, word))
		return false;
	if (word)
		error_usage(p->err, "unknown %s %s", what, QUOTED(word));
	else
		refuse_missing(p, what);
	error_append(p->err, "; expected ");
	return true;
}

int parser_end(struct parser *p)
{
	const char *word = parser_peek(p);

	if (!word)
		return 0;
	if (asks_help(p, word))
		return -1;
	return error_usage(p->err, "unexpected %s; the command ends before it", QUOTED(word));
}

int parser_key(struct parser *p)
{
	int left = p->count - p->next;
	const char *last = left ? p->words[p->count - 1] : "";

	if (left == 1 && asks_help(p, last))
		return -1;
	if (left == 2 && (!strcmp(last, "help") || *last == '-'))
		parser_accept(p, "--");
	return 0;
}

int parser_choose(struct parser *p, const char *what, const char *const *words, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++)
		if (parser_accept(p, words[i]))
			return i;

	if (refuse_unknown(p, what))
		for (unsigned int i = 0; i < count; i++)
			error_append(p->err, "%s%s", term_separator(i, count), words[i]);
	return -1;
}

const struct token *parser_keyword(struct parser *p, const struct token *tokens)
{
	const char *word = parser_peek(p);
	unsigned int count;

	p->tokens = tokens;
	for (count = 0; tokens[count].word; count++)
		if (word && *word == *tokens[count].word && parser_accept(p, tokens[count].word))
			return &tokens[count];

	if (refuse_unknown(p, "keyword"))
		for (unsigned int i = 0; i < count; i++)
			error_append(p->err, "%s%s", term_separator(i, count), tokens[i].word);
	return NULL;
}

int parser_once(struct parser *p, const struct token *token, uint32_t *seen)
{
	unsigned int count = 0, i = 0;
	const struct token *t;

	if (!(*seen & BIT(token->id))) {
		*seen |= BIT(token->id);
		return 0;
	}

	for (t = p->tokens; t->word; t++)
		count += t->id == token->id;
	if (count == 1)
		return error_usage(p->err, "\"%s\" is given twice", token->word);
	error_usage(p->err, "\"%s\" is one too many; give only one of ", token->word);
	for (t = p->tokens; t->word; t++)
		if (t->id == token->id)
			error_append(p->err, "%s%s", term_separator(i++, count), t->word);
	return -1;
}

static int add_expected(struct parser *p, const struct term *term)
{
	char buf[TERM_TEXT_SIZE];

	return error_append(p->err, "; expected %s", term_describe(term, buf));
}

const char *parser_word(struct parser *p, const struct term *term)
{
	if (p->next < p->count)
		return p->words[p->next++];
	refuse_missing(p, term->name);
	add_expected(p, term);
	return NULL;
}

int parser_invalid(struct parser *p, const struct term *term, const char *text)
{
	const char *word = p->words[p->next - 1];

	if (asks_help(p, word))
		return -1;
	error_usage(p->err, "invalid %s %s", term->name, QUOTED(text));
	if (strcmp(text, word) != 0)
		error_append(p->err, " in %s", QUOTED(word));
	return add_expected(p, term);
}

int parser_convert(struct parser *p, const struct term *term, const char *text)
{
	uint64_t number;
	int value = -1;

	if (term->word)
		value = term_lookup(term, text);
	else if (!units_parse_number(text, &number) && number >= term->min && number <= term->max)
		value = (int)number;
	return value < 0 ? parser_invalid(p, term, text) : value;
}

int parser_value(struct parser *p, const struct term *term)
{
	const char *word = parser_word(p, term);

	return word ? parser_convert(p, term, word) : -1;
}

int parser_byte(struct parser *p, const struct term *term, uint8_t *value)
{
	int parsed = parser_value(p, term);

	if (parsed < 0)
		return -1;
	*value = parsed;
	return 0;
}

int parser_number(struct parser *p, const struct term *term, uint32_t *number)
{
	int value = parser_value(p, term);

	*number = value;
	return value < 0 ? -1 : 0;
}

static int parse_string(struct parser *p, const struct term *term, const char *allowed, char *buf,
			size_t size)
{
	const char *word = parser_word(p, term);
	size_t len;

	if (!word)
		return -1;
	len = strlen(word);
	if (!len || len >= size || (allowed && strspn(word, allowed) != len))
		return parser_invalid(p, term, word);
	memcpy(buf, word, len + 1);
	return 0;
}

int parser_name(struct parser *p, char *name)
{
	return parse_string(p, &term_name, NAME_BYTES, name, MPLSDS_NAME_SIZE);
}

int parser_dev(struct parser *p, char *name)
{
	return parse_string(p, &term_dev, NULL, name, IFNAMSIZ);
}

int parser_dev_key(struct parser *p, char *name)
{
	return !parser_accept(p, "dev") && parser_key(p) ? -1 : parser_dev(p, name);
}

int parser_prefix(struct parser *p, struct prefix *prefix)
{
	const char *word = parser_word(p, &term_prefix);

	if (!word)
		return -1;
	return prefix_parse(word, prefix) ? 0 : parser_invalid(p, &term_prefix, word);
}

int parser_label_range(struct parser *p, uint32_t *lowest, uint32_t *highest)
{
	static const struct term term = { "range", "MIN-MAX, such as 500000-999999" };
	const char *word = parser_word(p, &term), *dash;
	char first[TERM_TEXT_SIZE];
	int min, max;

	if (!word)
		return -1;
	dash = strchr(word, '-');
	if (!dash)
		return parser_invalid(p, &term, word);
	snprintf(first, sizeof(first), "%.*s", (int)(dash - word), word);
	min = parser_convert(p, &term_label, first);
	max = min < 0 ? -1 : parser_convert(p, &term_label, dash + 1);
	if (max < 0)
		return -1;
	if (min > max)
		return error_usage(p->err, "the range %s is empty; expected %d-%d", QUOTED(word),
				   max, min);
	*lowest = min;
	*highest = max;
	return 0;
}

static bool is_router(const struct addr *addr)
{
	struct in6_addr v6;

	if (!addr->bytes[0] || addr_is_multicast(addr))
		return false;
	if (addr->family == AF_INET)
		return addr->bytes[0] != IN_LOOPBACKNET && addr_to_v4(addr) != INADDR_BROADCAST;
	memcpy(&v6, addr->bytes, sizeof(v6));
	return !IN6_IS_ADDR_LINKLOCAL(&v6);
}

int parser_router(struct parser *p, const char *text, uint8_t family, struct addr *addr)
{
	static const struct term term4 = { "ADDR", "a router's unicast IPv4 address" };
	static const struct term term6 = { "ADDR", "a router's global IPv6 address" };
	static const struct term either = { "ADDR",
					    "a router's unicast IPv4 or global IPv6 address" };

	if (!text)
		return -1;
	if (addr_parse(text, addr) && (!family || addr->family == family) && is_router(addr))
		return 0;
	return parser_invalid(p, !family ? &either : family == AF_INET ? &term4 : &term6, text);
}

int parser_convert_rate(struct parser *p, const char *text, uint64_t min, uint64_t max,
			uint64_t *rate)
{
	int ret = units_parse_rate(text, rate);
	char buf[UNITS_SIZE];

	if (ret == -EINVAL)
		return parser_invalid(p, &term_rate, text);
	if (ret || *rate < min || *rate > max)
		return error_usage(p->err, "RATE %s is out of range; expected %s8bit to %s",
				   QUOTED(text), min ? "" : "0, or ", units_format_rate(buf, max));
	return 0;
}

int parser_rate(struct parser *p, uint64_t max, uint64_t *rate)
{
	const char *word = parser_word(p, &term_rate);

	return word ? parser_convert_rate(p, word, 1, max, rate) : -1;
}

int parser_bandwidth(struct parser *p, uint64_t *rate)
{
	const char *word = parser_word(p, &term_rate);

	return word ? parser_convert_rate(p, word, 0, MPLSDS_MAX_RATE, rate) : -1;
}

int parser_mask(struct parser *p, uint32_t *mask)
{
	const char *word = parser_word(p, &term_mask);
	uint64_t number;

	if (!word)
		return -1;
	if (units_parse_number(word, &number) || number > UINT32_MAX)
		return parser_invalid(p, &term_mask, word);
	*mask = number;
	return 0;
}

int parser_size(struct parser *p, uint32_t max, uint32_t *size)
{
	const char *word = parser_word(p, &term_size);
	char buf[UNITS_SIZE];
	uint64_t bytes;
	int ret;

	if (!word)
		return -1;
	ret = units_parse_size(word, &bytes);
	if (ret == -EINVAL)
		return parser_invalid(p, &term_size, word);
	if (ret || bytes > max)
		return error_usage(p->err, "SIZE %s is out of range; expected 0, or 1b to %s",
				   QUOTED(word), units_format_size(buf, max));
	*size = bytes;
	return 0;
}

int parser_psc_list(struct parser *p, uint32_t *mask)
{
	const char *s = parser_word(p, &term_psc);

	if (!s)
		return -1;
	*mask = 0;
	do {
		int len = strcspn(s, ",");
		char item[TERM_TEXT_SIZE];
		int psc;

		snprintf(item, sizeof(item), "%.*s", len, s);
		psc = parser_convert(p, &term_psc, item);
		if (psc < 0)
			return -1;
		if (*mask & BIT(psc))
			return error_usage(p->err, "PSC %s is given twice", QUOTED(item));
		*mask |= BIT(psc);
		s += len;
	} while (*s++);
	return 0;
}

bool parser_at_pair(const struct parser *p)
{
	const char *word = parser_peek(p);

	return word && strchr(word, ':');
}

int parser_pair(struct parser *p, const char *form, struct pair *pair)
{
	const char *word = parser_peek(p);

	if (!word)
		return refuse_missing(p, form);
	if (asks_help(p, word))
		return -1;
	if (!parser_at_pair(p) || strlen(word) >= sizeof(pair->left))
		return error_usage(p->err, "invalid entry %s; expected %s", QUOTED(word), form);

	memcpy(pair->left, word, strlen(word) + 1);
	pair->right = pair->left + strcspn(word, ":");
	*pair->right++ = '\0';
	p->next++;
	return 0;
}

void parser_explain(struct parser *p)
{
	for (int i = 0; i < p->count; i++) {
		const char *cause = text_find_lookalike(p->words[i]);

		if (cause) {
			error_append(p->err, " (%s holds %s)", QUOTED(p->words[i]), cause);
			return;
		}
	}
}
