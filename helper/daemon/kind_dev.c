// SPDX-License-Identifier: GPL-2.0
/* The file's device settings. */
#include <limits.h>

#include "daemon/kernel.h"
#include "lib/dev.h"
#include "lib/text.h"

#define RP_FILTER_STRICT 1

static const struct dev defaults = { .map = MPLSDS_DEFAULT_MAP };

/* Gives @dev what it does not name. */
static void inherit(struct dev *dev, const struct dev *old)
{
	if (!(dev->given & BIT(DEV_ROLE)))
		dev->role = old->role;
	if (!(dev->given & BIT(DEV_MAP)))
		memcpy(dev->map, old->map, sizeof(dev->map));
	if (!(dev->given & BIT(DEV_MODEL)))
		dev->model = old->model;
	if (!(dev->given & BIT(DEV_DSCP)))
		dev->dscp = old->dscp;
	if (!(dev->given & BIT(DEV_PCP)))
		dev->pcp = old->pcp;
	if (!(dev->given & BIT(DEV_METER)))
		memcpy(dev->meter, old->meter, sizeof(dev->meter));
	dev->given = UINT32_MAX;
}

static int parse_dev(struct parser *p, struct draft *draft)
{
	struct dev dev;

	if (dev_parse(p, &dev))
		return -1;
	table_sort(&dev.dscp, TABLE_DSCP);
	table_sort(&dev.pcp, TABLE_PCP);
	inherit(&dev, draft_key(draft, dev.name) ?: &defaults);
	draft_value(draft, &dev, sizeof(dev));
	return 0;
}

static int parse_key(struct parser *p, char *key)
{
	return parser_key(p) ?: parser_dev(p, key);
}

static int check_dev(const struct scope *scope, struct item *item, struct error *err)
{
	const struct device *device = device_find(scope->daemon, item->key);
	const struct dev *dev = item->value;

	if (device_check_link(scope->daemon, dev->name, err))
		return -1;
	if (device && dev->pcp.count && !device->vlan)
		return error_usage(err, "%s has \"pcp\"; expected that on a VLAN device",
				   QUOTED(dev->name));
	return scope_check_name(scope, &map_kind, dev->map, err) ?:
		       scope_check_name(scope, &meter_kind, dev->meter, err);
}

static void recode(const struct nlmsghdr *answer, struct nlmsghdr *nlh)
{
	struct dev dev;

	dev_decode(answer, &dev);
	dev_encode(nlh, &dev);
}

static const struct static_ops ops = { MPLSDS_CMD_DEV_GET, MPLSDS_CMD_DEV_SET, MPLSDS_CMD_DEV_DEL,
				       recode };

static const struct nlmsghdr *encode(const struct item *item)
{
	struct nlmsghdr *nlh = static_begin();

	dev_encode(nlh, item->value);
	return nlh;
}

static int apply_dev(struct daemon *d, const struct item *item, struct error *err)
{
	return item_key_is_missing(d, item) ? 0 : static_ensure(d, &ops, encode(item), err);
}

static void remove_dev(struct daemon *d, const struct item *item)
{
	static_remove(d, &ops, item, encode(item));
}

static void print_dev(struct daemon *d, const struct item *item, struct printer *pr)
{
	dev_print(pr, item->value);
}

const struct kind dev_kind = {
	.word = "dev",
	.verbs = BIT(VERB_SET),
	.dataplane = true,
	.key = parse_key,
	.parse = parse_dev,
	.check = check_dev,
	.apply = apply_dev,
	.remove = remove_dev,
	.print = print_dev,
	.names_dev = item_key_is,
	.waits = item_key_is_missing,
};

static int read_dev(const struct nlmsghdr *nlh, void *dev)
{
	dev_decode(nlh, dev);
	return 0;
}

/* Returns 0 if it cannot be read. */
static int read_sysctl(const char *dev, const char *name)
{
	char path[PATH_MAX];
	int digit;
	FILE *in;

	snprintf(path, sizeof(path), "/proc/sys/net/ipv4/conf/%s/%s", dev, name);
	in = fopen(path, "re");
	if (!in)
		return 0;
	digit = text_digit(getc(in));
	fclose(in);
	return digit < 0 ? 0 : digit;
}

uint8_t dev_role(struct daemon *d, const char *dev)
{
	struct dev settings = {};
	struct error err;

	mnl_attr_put_strz(client_begin(&d->client, MPLSDS_CMD_DEV_GET, 0), MPLSDS_A_DEV_IFNAME,
			  dev);
	return client_talk(&d->client, read_dev, &settings, &err) ? MPLSDS_ROLE_OFF : settings.role;
}

void dev_warn_unfit(struct daemon *d, const char *dev)
{
	int all = read_sysctl("all", "rp_filter"), own = read_sysctl(dev, "rp_filter");

	if (dev_role(d, dev) != MPLSDS_ROLE_CORE)
		daemon_warn(d, "warning: %s is not core, so %s; run \"mplsds dev set DEV core\"",
			    QUOTED(dev), "no signaled label that arrives on it is forwarded");
	if ((all > own ? all : own) == RP_FILTER_STRICT)
		daemon_warn(d, "warning: %s has strict rp_filter, which %s; set it to 2",
			    QUOTED(dev), "drops what comes back from a tunnel's routes");
	if (!read_sysctl(dev, "forwarding"))
		daemon_warn(d, "warning: IPv4 forwarding is off on %s, so %s", QUOTED(dev),
			    "LSPs can pass, but no unlabelled packet; set net.ipv4.ip_forward");
}
