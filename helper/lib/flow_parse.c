// SPDX-License-Identifier: GPL-2.0
#include "lib/flow.h"
#include "lib/units.h"

/* The key's come first. */
enum {
	WORD_FROM,
	WORD_TO,
	WORD_SELECTOR,
	WORD_SPORT,
	WORD_DPORT,
	WORD_SPI,
	WORD_LSP,
	WORD_PHB,
	WORD_RATE,
	WORD_BURST,
	WORD_BUCKET,
};

const struct token flow_tokens[] = {
	{ "from", "ADDR", "key: the source (default: any)", WORD_FROM },
	{ "to", "ADDR", "key: the destination", WORD_TO },
	{ "proto", "PROTO", "key: tcp, udp, udplite, sctp, dccp, esp, ah or a number",
	  WORD_SELECTOR, FLOW_PORTS },
	{ "sport", "PORT", "key: the source port, with from", WORD_SPORT },
	{ "dport", "PORT", "key: the destination port", WORD_DPORT },
	{ "spi", "SPI", "key: with esp or ah (default: any)", WORD_SPI },
	{ "dscp", "DSCP", "key: in place of proto; one of an AF class means all three",
	  WORD_SELECTOR, FLOW_DSCP },
	{ "lsp", "LABEL", "the local LSP that it enters", WORD_LSP },
	{ "phb", "PHB", "its PHB there (default: each packet's own)", WORD_PHB },
	{ "rate", "RATE", "route what exceeds this as best effort", WORD_RATE },
	{ "burst", "SIZE", "the size of the token bucket, with rate", WORD_BURST },
	{ "bucket", "NUMBER", "share that with the flows that give this number", WORD_BUCKET },
	{}
};

static const struct term term_flow_port = { "PORT", .max = UINT16_MAX };
static const struct term term_flow_spi = { "SPI", "a number of 32 bits, other than 0" };
static const struct term term_flow_bucket = { "NUMBER", .min = 1, .max = INT32_MAX };
static const struct term term_flow_protocol = {
	"PROTO", "tcp, udp, udplite, sctp, dccp, esp, ah or a number from 1 to 255", .min = 1,
	.max = UINT8_MAX
};

static const struct {
	const char *word;
	uint8_t number;
} protocols[] = {
	{ "tcp", IPPROTO_TCP },	  { "udp", IPPROTO_UDP },   { "udplite", IPPROTO_UDPLITE },
	{ "sctp", IPPROTO_SCTP }, { "dccp", IPPROTO_DCCP }, { "esp", IPPROTO_ESP },
	{ "ah", IPPROTO_AH },
};

const char *flow_protocol_word(uint8_t protocol)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(protocols); i++)
		if (protocols[i].number == protocol)
			return protocols[i].word;
	return NULL;
}

int flow_parse_protocol(struct parser *p, uint8_t *protocol)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(protocols); i++) {
		*protocol = protocols[i].number;
		if (parser_accept(p, protocols[i].word))
			return 0;
	}
	return parser_byte(p, &term_flow_protocol, protocol);
}

int flow_parse_dscp(struct parser *p, uint8_t *dscp)
{
	const char *word = parser_word(p, &term_dscp);
	int phb, value;

	if (!word)
		return -1;
	phb = term_lookup(&term_phb, word);
	value = phb >= 0 ? phb_table[phb].dscp : parser_convert(p, &term_dscp, word);
	*dscp = flow_dscp(value);
	return value < 0 ? -1 : 0;
}

static int parse_addr(struct parser *p, struct addr *addr)
{
	static const struct term term = { "ADDR", "a unicast IPv4 or IPv6 address" };
	const char *word = parser_word(p, &term);

	if (!word)
		return -1;
	return addr_parse(word, addr) && flow_addr_is_unicast(addr) ?
		       0 :
		       parser_invalid(p, &term, word);
}

static int parse_port(struct parser *p, uint16_t *port)
{
	int value = parser_value(p, &term_flow_port);

	*port = value;
	return value < 0 ? -1 : 0;
}

int flow_parse_spi(struct parser *p, uint32_t *value)
{
	const char *word = parser_word(p, &term_flow_spi);
	uint64_t spi;

	if (!word)
		return -1;
	if (units_parse_number(word, &spi) || !spi || spi > UINT32_MAX)
		return parser_invalid(p, &term_flow_spi, word);
	*value = spi;
	return 0;
}

static int parse_setting(struct parser *p, const struct token *token, struct flow *flow)
{
	struct flow_key *key = &flow->key;
	int bucket;

	switch (token->id) {
	case WORD_FROM:
		return parse_addr(p, &key->src);
	case WORD_TO:
		return parse_addr(p, &key->dst);
	case WORD_SELECTOR:
		key->kind = token->value;
		return key->kind == FLOW_DSCP ? flow_parse_dscp(p, &key->dscp) :
						flow_parse_protocol(p, &key->protocol);
	case WORD_SPORT:
		return parse_port(p, &key->sport);
	case WORD_DPORT:
		return parse_port(p, &key->dport);
	case WORD_SPI:
		return flow_parse_spi(p, &key->spi);
	case WORD_LSP:
		return parser_number(p, &term_label, &flow->label);
	case WORD_PHB:
		flow->has_phb = true;
		return parser_byte(p, &term_phb, &flow->phb);
	case WORD_RATE:
		return parser_rate(p, MPLSDS_MAX_RATE, &flow->rate);
	case WORD_BURST:
		return parser_size(p, MPLSDS_MAX_BURST, &flow->burst);
	default:
		bucket = parser_value(p, &term_flow_bucket);
		flow->bucket = bucket;
		return bucket < 0 ? -1 : 0;
	}
}

/* What the key lacks, or NULL. */
static const char *key_expects(const struct flow_key *key, uint32_t given)
{
	bool sport = given & BIT(WORD_SPORT), dport = given & BIT(WORD_DPORT);

	if (!key->dst.family)
		return "to ADDR";
	if (key->src.family && key->src.family != key->dst.family)
		return "from and to of one family";
	if (!(given & BIT(WORD_SELECTOR)))
		return "proto PROTO or dscp DSCP";
	if (key->spi && !flow_has_spi(key->protocol))
		return "proto esp or proto ah with spi";
	if (key->kind == FLOW_DSCP && !key->src.family)
		return "from ADDR with dscp";
	if (!flow_has_ports(key->protocol))
		return sport || dport ? "proto tcp, udp, udplite, sctp or dccp with a port" : NULL;
	if (!dport)
		return "dport PORT";
	return sport == !key->src.family ? "both from ADDR and sport PORT, or neither" : NULL;
}

static int parse_words(struct parser *p, struct flow *flow, bool key_only, uint32_t *given)
{
	const char *expected;

	memset(flow, 0, sizeof(*flow));
	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, flow_tokens);

		if (!token || parser_once(p, token, given))
			return -1;
		if (key_only && token->id >= WORD_LSP)
			return error_usage(p->err,
					   "unexpected \"%s\"; expected only the flow's key",
					   token->word);
		if (parse_setting(p, token, flow))
			return -1;
	}
	expected = key_expects(&flow->key, *given);
	if (expected)
		return error_usage(p->err, "this names no flow; expected %s", expected);
	if (flow->key.spi)
		flow->key.kind = FLOW_SPI;
	return 0;
}

int flow_parse_key(struct parser *p, struct flow_key *key)
{
	uint32_t given = 0;
	struct flow flow;

	if (parse_words(p, &flow, true, &given))
		return -1;
	*key = flow.key;
	return 0;
}

int flow_parse(struct parser *p, struct flow *flow)
{
	uint32_t given = 0;

	if (parse_words(p, flow, false, &given))
		return -1;
	if (!flow->label)
		return error_usage(p->err, "the flow leads nowhere; expected lsp LABEL");
	if (given & (BIT(WORD_RATE) | BIT(WORD_BURST) | BIT(WORD_BUCKET)) &&
	    (!flow->rate || !flow->burst))
		return error_usage(p->err, "the flow cannot be policed; expected %s",
				   "rate RATE, and burst SIZE above 0");
	return 0;
}
