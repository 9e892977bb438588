// SPDX-License-Identifier: GPL-2.0
/* The file's flows. */
#include <assert.h>

#include "daemon/kernel.h"
#include "lib/flow.h"

static_assert(FLOW_TEXT_SIZE <= ITEM_KEY_SIZE, "an item has room for a flow's key");

static int parse_key(struct parser *p, char *text)
{
	struct flow_key key;

	if (flow_parse_key(p, &key))
		return -1;
	flow_format_key(text, &key);
	return 0;
}

static int parse_flow(struct parser *p, struct draft *draft)
{
	char key[FLOW_TEXT_SIZE];
	struct flow flow;

	if (flow_parse(p, &flow))
		return -1;
	draft_key(draft, flow_format_key(key, &flow.key));
	draft_value(draft, &flow, sizeof(flow));
	return 0;
}

static void recode(const struct nlmsghdr *answer, struct nlmsghdr *nlh)
{
	struct flow flow;

	flow_decode(answer, &flow);
	flow_encode(nlh, &flow);
}

static const struct static_ops ops = { MPLSDS_CMD_FLOW_GET, MPLSDS_CMD_FLOW_REPLACE,
				       MPLSDS_CMD_FLOW_DEL, recode };

static const struct nlmsghdr *encode(const struct item *item)
{
	struct nlmsghdr *nlh = static_begin();

	flow_encode(nlh, item->value);
	return nlh;
}

static int apply_flow(struct daemon *d, const struct item *item, struct error *err)
{
	return static_ensure(d, &ops, encode(item), err);
}

static void remove_flow(struct daemon *d, const struct item *item)
{
	static_remove(d, &ops, item, encode(item));
}

const struct kind flow_kind = {
	.word = "flow",
	.verbs = BIT(VERB_ADD) | BIT(VERB_REPLACE),
	.limit = MPLSDS_MAX_FLOWS,
	.dataplane = true,
	.key = parse_key,
	.parse = parse_flow,
	.apply = apply_flow,
	.remove = remove_flow,
};
