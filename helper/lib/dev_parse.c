// SPDX-License-Identifier: GPL-2.0
#include "lib/dev.h"
#include "lib/map.h"
#include "lib/meter.h"

const struct token dev_tokens[] = {
	{ "core", "", "take labelled packets and IP", DEV_ROLE, MPLSDS_ROLE_CORE },
	{ "edge", "", "face customers: no label reaches an LSP here", DEV_ROLE, MPLSDS_ROLE_EDGE },
	{ "off", "", "keep the settings, and touch no packet", DEV_ROLE, MPLSDS_ROLE_OFF },
	{ "map", "NAME", "use this in place of the map \"default\"", DEV_MAP },
	{ "model", "MODEL", "for the kernel's LSPs and explicit null", DEV_MODEL },
	{ "dscp", "{ DSCP:PHB ... | none }", "give these DSCPs another PHB", DEV_DSCP },
	{ "pcp", "{ PHB:PCP ... | none }", "on a VLAN device: the priority in the tag", DEV_PCP },
	{ "meter", "{ NAME | none }", "condition what arrives", DEV_METER },
	{}
};

static int parse_setting(struct parser *p, const struct token *token, struct dev *dev)
{
	switch (token->id) {
	case DEV_ROLE:
		dev->role = token->value;
		return 0;
	case DEV_MAP:
		return map_parse_name(p, dev->map);
	case DEV_MODEL:
		return parser_byte(p, &term_model, &dev->model);
	case DEV_DSCP:
		return parser_accept(p, "none") ? 0 : table_parse(p, TABLE_DSCP, &dev->dscp);
	case DEV_PCP:
		return parser_accept(p, "none") ? 0 : table_parse(p, TABLE_PCP, &dev->pcp);
	default:
		return parser_accept(p, "none") ? 0 : meter_parse_name(p, dev->meter);
	}
}

int dev_parse(struct parser *p, struct dev *dev)
{
	*dev = (struct dev){};
	if (parser_key(p) || parser_dev(p, dev->name))
		return -1;

	while (parser_peek(p)) {
		const struct token *token = parser_keyword(p, dev_tokens);

		if (!token || parser_once(p, token, &dev->given) || parse_setting(p, token, dev))
			return -1;
	}
	return 0;
}
