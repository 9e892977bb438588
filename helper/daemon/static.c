// SPDX-License-Identifier: GPL-2.0
/* The module is the only record of its objects, so that is what the file's are compared with. */
#include <errno.h>

#include "daemon/kernel.h"
#include "lib/attr.h"
#include "lib/text.h"

struct comparison {
	const struct static_ops *ops;
	const struct nlmsghdr *wanted;
	bool equal;
};

/* The last message is wiped, as libmnl may leave an attribute's padding as it finds it. */
static struct nlmsghdr *begin_in(void *buffer)
{
	struct nlmsghdr *nlh = buffer;

	memset(buffer, 0, nlh->nlmsg_len);
	mnl_nlmsg_put_extra_header(mnl_nlmsg_put_header(buffer), GENL_HDRLEN);
	return nlh;
}

struct nlmsghdr *static_begin(void)
{
	static char buffer[NETLINK_BUFFER_SIZE] __aligned(MNL_ALIGNTO);

	return begin_in(buffer);
}

/* Starts a request with the attributes of @wanted: all for a "set", and otherwise the key. */
static void begin_request(struct daemon *d, const struct static_ops *ops, uint8_t cmd,
			  const struct nlmsghdr *wanted)
{
	const struct nlattr *key = mnl_nlmsg_get_payload_offset(wanted, GENL_HDRLEN);
	const struct nlattr *tail = attr_next(wanted, GENL_HDRLEN, ops->key_tail, key);
	size_t len = MNL_ALIGN(key->nla_len) + (tail ? tail->nla_len : 0);

	if (cmd == ops->set)
		len = mnl_nlmsg_get_payload_len(wanted) - GENL_HDRLEN;
	batch_flush(d);
	memcpy(mnl_nlmsg_put_extra_header(client_begin(&d->client, cmd, 0), len), key, len);
}

static int compare(const struct nlmsghdr *answer, void *data)
{
	static char buffer[NETLINK_BUFFER_SIZE] __aligned(MNL_ALIGNTO);
	struct nlmsghdr *nlh = begin_in(buffer);
	struct comparison *c = data;

	c->ops->recode(answer, nlh);
	c->equal = nlh->nlmsg_len == c->wanted->nlmsg_len &&
		   !memcmp(buffer, (const char *)c->wanted, nlh->nlmsg_len);
	return 0;
}

int static_ensure(struct daemon *d, const struct static_ops *ops, const struct nlmsghdr *wanted,
		  struct error *err)
{
	struct comparison c = { ops, wanted };

	begin_request(d, ops, ops->get, wanted);
	if (!client_talk(&d->client, compare, &c, err) && c.equal)
		return 0;
	begin_request(d, ops, ops->set, wanted);
	return client_talk(&d->client, NULL, NULL, err);
}

void static_remove(struct daemon *d, const struct static_ops *ops, const struct item *item,
		   const struct nlmsghdr *wanted)
{
	struct error err;

	begin_request(d, ops, ops->del, wanted);
	if (client_talk(&d->client, NULL, NULL, &err) && err.code != ENOENT && err.code != ENODEV)
		daemon_warn(d, "warning: %s %s stays: %s", item->kind->word, QUOTED(item->key),
			    err.text);
}
