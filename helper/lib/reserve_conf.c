// SPDX-License-Identifier: GPL-2.0
#include "lib/flow.h"
#include "lib/reserve_conf.h"

/* The first of the dynamic ones (RFC 2207 section 5). */
#define DEFAULT_IPSEC_VPORT 8192

enum {
	KEY_TO,
	KEY_FROM,
	KEY_PROTO,
	KEY_SPORT,
	KEY_DPORT,
	KEY_SPI,
	KEY_DSCP,
	KEY_VPORT,
	KEY_EXT_VPORT,
	KEY_RATE,
	KEY_BURST,
	KEY_SERVICE,
	KEY_PRIORITY,
	KEY_STYLE,
	KEY_CONFIRM,
	KEY_TIME,
	KEY_TIMEOUT,
	KEY_RETRY,
	KEY_STDIN,
	KEY_REFRESH,
	KEY_FILE,
};

#define FLOW_KEYS (BIT(KEY_EXT_VPORT + 1) - BIT(KEY_PROTO))
#define RECEIVER_KEYS (BIT(KEY_STYLE) | BIT(KEY_CONFIRM))

const struct token reserve_conf_tokens[] = {
	{ "to", "ADDR", "the receiver, which may leave it to its route", KEY_TO },
	{ "from", "ADDR", "the sender, likewise; to a receiver, any by default", KEY_FROM },
	{ "proto", "PROTO", "udp (default), tcp, sctp, udplite, dccp, esp, ah or a number",
	  KEY_PROTO },
	{ "sport", "PORT", "the sender's port; at the receiver any by default", KEY_SPORT },
	{ "dport", "PORT", "the receiver's port", KEY_DPORT },
	{ "spi", "SPI", "an IPsec flow (RFC 2207); at the receiver, proto esp takes any", KEY_SPI },
	{ "dscp", "DSCP", "all packets of this class between the two (RFC 3175)", KEY_DSCP },
	{ "vport", "PORT", "a virtual port: of IPsec, or with dscp of RFC 4860", KEY_VPORT },
	{ "ext-vport", "ADDR", "RFC 4860's extended virtual port", KEY_EXT_VPORT },
	{ "rate", "RATE", "of IP bytes; at the receiver by default the sender's", KEY_RATE },
	{ "burst", "SIZE", "likewise (default: 100 ms of the rate, at least 3000)", KEY_BURST },
	{ "service", "{ controlled-load | guaranteed }", "to ask for (default: the first)",
	  KEY_SERVICE },
	{ "priority", "N", "to preempt by, 0 to 65535; higher wins (RFC 3181)", KEY_PRIORITY },
	{ "style", "{ ff | se | wf }", "receiver: a rate for each sender (default), or shared",
	  KEY_STYLE },
	{ "confirm", "", "receiver: ask to be told of success (default)", KEY_CONFIRM, true },
	{ "no-confirm", "", "receiver: do not", KEY_CONFIRM, false },
	{ "time", "SECONDS", "end so long after the start (default: at a signal)", KEY_TIME },
	{ "timeout", "SECONDS", "give up if nothing is reserved by then", KEY_TIMEOUT },
	{ "retry", "", "go on asking after a refusal", KEY_RETRY },
	{ "stdin", "", "take a new RATE from each line of standard input", KEY_STDIN },
	{ "refresh", "SECONDS", "the refresh period (default: 30)", KEY_REFRESH },
	{ "key-file", "FILE", "authenticate with its keys (RFC 2747)", KEY_FILE },
	{}
};

/* Of FLOW_KEYS, those that each kind takes, and those that its sender needs. */
static const struct {
	const char *name;
	uint32_t takes;
	uint32_t needs;
} kinds[RSVP_KINDS] = {
	[RSVP_KIND_PORTS] = { "a flow by ports", BIT(KEY_PROTO) | BIT(KEY_SPORT) | BIT(KEY_DPORT),
			      BIT(KEY_SPORT) | BIT(KEY_DPORT) },
	[RSVP_KIND_IPSEC] = { "an IPsec flow", BIT(KEY_PROTO) | BIT(KEY_SPI) | BIT(KEY_VPORT),
			      BIT(KEY_SPI) },
	[RSVP_KIND_AGGREGATE] = { "an aggregate by dscp", BIT(KEY_DSCP) },
	[RSVP_KIND_GENERIC] = { "an aggregate by dscp",
				BIT(KEY_DSCP) | BIT(KEY_VPORT) | BIT(KEY_EXT_VPORT) },
};

static int parse_addr(struct parser *p, struct addr *addr)
{
	const char *word = parser_word(p, &term_addr);

	if (!word)
		return -1;
	return addr_parse(word, addr) ? 0 : parser_invalid(p, &term_addr, word);
}

static int parse_short(struct parser *p, const struct term *term, uint16_t *value)
{
	int parsed = parser_value(p, term);

	*value = parsed;
	return parsed < 0 ? -1 : 0;
}

static int parse_flow(struct parser *p, const struct token *token, struct rsvp_request *request)
{
	static const struct term term_port = { "PORT", .min = 1, .max = UINT16_MAX };

	switch (token->id) {
	case KEY_TO:
		return parse_addr(p, &request->dst);
	case KEY_FROM:
		return parse_addr(p, &request->src);
	case KEY_PROTO:
		return flow_parse_protocol(p, &request->protocol);
	case KEY_SPORT:
		return parse_short(p, &term_port, &request->src_port);
	case KEY_SPI:
		return flow_parse_spi(p, &request->spi);
	case KEY_DSCP:
		return flow_parse_dscp(p, &request->dscp);
	case KEY_EXT_VPORT:
		return parse_addr(p, &request->extended_port);
	default:
		return parse_short(p, &term_port, &request->dst_port);
	}
}

static int parse_service(struct parser *p, const struct token *token, struct rsvp_request *request)
{
	static const char *const styles[] = {
		[RSVP_STYLE_FF] = "ff", [RSVP_STYLE_SE] = "se", [RSVP_STYLE_WF] = "wf"
	};
	static const char *const services[] = { "controlled-load", "guaranteed" };
	static const struct term term_preemption = { "priority", .max = UINT16_MAX };
	int chosen;

	switch (token->id) {
	case KEY_RATE:
		return parser_rate(p, MPLSDS_MAX_RATE, &request->rate);
	case KEY_BURST:
		return parser_size(p, INT32_MAX, &request->burst);
	case KEY_SERVICE:
		chosen = parser_choose(p, "service", services, ARRAY_SIZE(services));
		request->guaranteed = chosen > 0;
		return chosen < 0 ? -1 : 0;
	case KEY_PRIORITY:
		request->has_priority = true;
		return parse_short(p, &term_preemption, &request->priority);
	case KEY_STYLE:
		chosen = parser_choose(p, "style", styles, ARRAY_SIZE(styles));
		request->style = chosen;
		return chosen < 0 ? -1 : 0;
	default:
		request->confirm = token->value;
		return 0;
	}
}

static int parse_setting(struct parser *p, const struct token *token, struct reserve_conf *conf)
{
	static const struct term term_refresh = { "SECONDS", .min = 1, .max = RSVP_MAX_PERIOD };

	switch (token->id) {
	case KEY_TO ... KEY_EXT_VPORT:
		return parse_flow(p, token, &conf->request);
	case KEY_RATE ... KEY_CONFIRM:
		return parse_service(p, token, &conf->request);
	case KEY_TIME:
		return parser_number(p, &term_seconds, &conf->time);
	case KEY_TIMEOUT:
		return parser_number(p, &term_seconds, &conf->timeout);
	case KEY_RETRY:
		conf->retry = true;
		return 0;
	case KEY_STDIN:
		conf->read_rates = true;
		return 0;
	case KEY_REFRESH:
		return parser_number(p, &term_refresh, &conf->refresh);
	default:
		return key_file_parse_path(p, ".", conf->key_file);
	}
}

static const struct token *first_of(uint32_t keys)
{
	const struct token *token = reserve_conf_tokens;

	while (!(keys & BIT(token->id)))
		token++;
	return token;
}

static enum rsvp_kind kind_of(const struct rsvp_request *request, uint32_t seen)
{
	if (seen & BIT(KEY_DSCP))
		return seen & (BIT(KEY_VPORT) | BIT(KEY_EXT_VPORT)) ? RSVP_KIND_GENERIC :
								      RSVP_KIND_AGGREGATE;
	return seen & BIT(KEY_SPI) || flow_has_spi(request->protocol) ? RSVP_KIND_IPSEC :
									RSVP_KIND_PORTS;
}

static int complete(struct rsvp_request *request, uint32_t seen, struct error *err)
{
	enum rsvp_kind kind = kind_of(request, seen);
	uint32_t takes = kinds[kind].takes, needs = kinds[kind].needs;
	const char *name = kinds[kind].name;

	request->kind = kind;
	if (!request->protocol && takes & BIT(KEY_PROTO))
		request->protocol = kind == RSVP_KIND_IPSEC ? IPPROTO_ESP : IPPROTO_UDP;
	if (kind == RSVP_KIND_IPSEC && !request->dst_port)
		request->dst_port = DEFAULT_IPSEC_VPORT;
	if (kind == RSVP_KIND_PORTS && !flow_has_ports(request->protocol)) {
		name = "a protocol without ports";
		takes = BIT(KEY_PROTO);
		needs = 0;
	}

	if (seen & FLOW_KEYS & ~takes)
		return error_usage(err, "%s has no \"%s\"", name,
				   first_of(seen & FLOW_KEYS & ~takes)->word);
	if (request->sender && seen & RECEIVER_KEYS)
		return error_usage(err, "\"%s\" is for the receiver to say",
				   first_of(seen & RECEIVER_KEYS)->word);
	if (request->sender)
		needs |= BIT(KEY_TO) | BIT(KEY_RATE);
	else
		needs = (needs & BIT(KEY_DPORT)) | (seen & BIT(KEY_FROM) ? 0 : BIT(KEY_TO));
	if (needs & ~seen)
		return error_usage(err, "\"%s %s\" is missing", first_of(needs & ~seen)->word,
				   first_of(needs & ~seen)->args);
	return 0;
}

int reserve_conf_parse(struct parser *p, bool sender, struct reserve_conf *conf)
{
	uint32_t seen = 0;

	*conf = (struct reserve_conf){ .request = { .sender = sender, .confirm = !sender } };
	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, reserve_conf_tokens);

		if (!token || parser_once(p, token, &seen) || parse_setting(p, token, conf))
			return -1;
	}
	return complete(&conf->request, seen, p->err);
}
