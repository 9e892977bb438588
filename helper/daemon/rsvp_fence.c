// SPDX-License-Identifier: GPL-2.0
/*
 * A host could address RSVP to a router further in, without Router Alert, and it would arrive there
 * on a core device. So the kernel must not forward RSVP from an edge device:
 *
 *	table inet mplsdsd { chain forward { meta l4proto rsvp iif @edges counter drop } }
 *
 * What has Router Alert is handed to the daemon before that hook. The table belongs to the socket
 * that made it, so nobody else can flush it, and it goes when the socket is closed.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>

#include "daemon/rsvp.h"

#define TABLE "mplsdsd"
#define CHAIN "forward"
#define SET "edges"
/* For nft(8), which then shows the devices by name. */
#define NFT_TYPE_IFINDEX 20

static struct nlmsghdr *header_put(void *at, uint16_t type, uint16_t flags)
{
	struct nlmsghdr *nlh = mnl_nlmsg_put_header(at);
	struct nfgenmsg *nfg = mnl_nlmsg_put_extra_header(nlh, sizeof(*nfg));

	nlh->nlmsg_type = type;
	nlh->nlmsg_flags = NLM_F_REQUEST | flags;
	*nfg = (struct nfgenmsg){ NFPROTO_INET, NFNETLINK_V0, htons(NFNL_SUBSYS_NFTABLES) };
	return nlh;
}

/* Starts a batch of one change. @table is the attribute by which that names the table. */
static struct nlmsghdr *change_begin(struct netlink *nl, uint8_t type, uint16_t table)
{
	struct nlmsghdr *nlh = header_put(nl->request, NFNL_MSG_BATCH_BEGIN, 0);

	nlh = header_put(mnl_nlmsg_get_payload_tail(nlh), NFNL_SUBSYS_NFTABLES << 8 | type,
			 type == NFT_MSG_DELSETELEM ? 0 : NLM_F_CREATE);
	mnl_attr_put_strz(nlh, table, TABLE);
	return nlh;
}

/* The kernel answers only a refusal, and before the write returns. */
static int change_commit(struct netlink *nl, const struct nlmsghdr *nlh, struct error *err)
{
	char *end = mnl_nlmsg_get_payload_tail(header_put(mnl_nlmsg_get_payload_tail(nlh),
							  NFNL_MSG_BATCH_END, 0));
	int ret = 0;

	if (mnl_socket_sendto(nl->socket, nl->request, end - nl->request) < 0)
		return error_refused(err, errno, "%s", strerror(errno));
	while (netlink_pending(nl) &&
	       mnl_socket_recvfrom(nl->socket, nl->reply, sizeof(nl->reply)) > 0)
		ret = ret ?: netlink_verdict(nlh, (const void *)nl->reply, err);
	return ret;
}

static void number_put(struct nlmsghdr *nlh, uint16_t type, uint32_t value)
{
	mnl_attr_put_u32(nlh, type, htonl(value));
}

static void value_put(struct nlmsghdr *nlh, uint16_t type, const void *value, size_t size)
{
	struct nlattr *nest = mnl_attr_nest_start(nlh, type);

	mnl_attr_put(nlh, NFTA_DATA_VALUE, size, value);
	mnl_attr_nest_end(nlh, nest);
}

static int table_make(struct netlink *nl, struct error *err)
{
	struct nlmsghdr *nlh = change_begin(nl, NFT_MSG_NEWTABLE, NFTA_TABLE_NAME);

	number_put(nlh, NFTA_TABLE_FLAGS, NFT_TABLE_F_OWNER);
	return change_commit(nl, nlh, err);
}

static int chain_make(struct netlink *nl, struct error *err)
{
	struct nlmsghdr *nlh = change_begin(nl, NFT_MSG_NEWCHAIN, NFTA_CHAIN_TABLE);
	struct nlattr *hook = mnl_attr_nest_start(nlh, NFTA_CHAIN_HOOK);

	number_put(nlh, NFTA_HOOK_HOOKNUM, NF_INET_FORWARD);
	number_put(nlh, NFTA_HOOK_PRIORITY, 0);
	mnl_attr_nest_end(nlh, hook);
	mnl_attr_put_strz(nlh, NFTA_CHAIN_NAME, CHAIN);
	return change_commit(nl, nlh, err);
}

static int set_make(struct netlink *nl, struct error *err)
{
	struct nlmsghdr *nlh = change_begin(nl, NFT_MSG_NEWSET, NFTA_SET_TABLE);

	mnl_attr_put_strz(nlh, NFTA_SET_NAME, SET);
	number_put(nlh, NFTA_SET_ID, 1);
	number_put(nlh, NFTA_SET_KEY_TYPE, NFT_TYPE_IFINDEX);
	number_put(nlh, NFTA_SET_KEY_LEN, sizeof(int));
	return change_commit(nl, nlh, err);
}

struct expression {
	struct nlattr *whole;
	struct nlattr *data;
};

static struct expression expression_begin(struct nlmsghdr *nlh, const char *name)
{
	struct nlattr *whole = mnl_attr_nest_start(nlh, NFTA_LIST_ELEM);

	mnl_attr_put_strz(nlh, NFTA_EXPR_NAME, name);
	return (struct expression){ whole, mnl_attr_nest_start(nlh, NFTA_EXPR_DATA) };
}

static void expression_end(struct nlmsghdr *nlh, struct expression expression)
{
	mnl_attr_nest_end(nlh, expression.data);
	mnl_attr_nest_end(nlh, expression.whole);
}

static void meta_load(struct nlmsghdr *nlh, uint32_t key)
{
	struct expression meta = expression_begin(nlh, "meta");

	number_put(nlh, NFTA_META_KEY, key);
	number_put(nlh, NFTA_META_DREG, NFT_REG_1);
	expression_end(nlh, meta);
}

static void match_put(struct nlmsghdr *nlh)
{
	const uint8_t protocol = IPPROTO_RSVP;
	struct expression test;

	meta_load(nlh, NFT_META_L4PROTO);
	test = expression_begin(nlh, "cmp");
	number_put(nlh, NFTA_CMP_SREG, NFT_REG_1);
	number_put(nlh, NFTA_CMP_OP, NFT_CMP_EQ);
	value_put(nlh, NFTA_CMP_DATA, &protocol, sizeof(protocol));
	expression_end(nlh, test);

	meta_load(nlh, NFT_META_IIF);
	test = expression_begin(nlh, "lookup");
	number_put(nlh, NFTA_LOOKUP_SREG, NFT_REG_1);
	mnl_attr_put_strz(nlh, NFTA_LOOKUP_SET, SET);
	expression_end(nlh, test);
}

static void drop_put(struct nlmsghdr *nlh)
{
	struct expression immediate = expression_begin(nlh, "immediate");
	struct nlattr *data = mnl_attr_nest_start(nlh, NFTA_IMMEDIATE_DATA);
	struct nlattr *verdict = mnl_attr_nest_start(nlh, NFTA_DATA_VERDICT);

	number_put(nlh, NFTA_VERDICT_CODE, NF_DROP);
	mnl_attr_nest_end(nlh, verdict);
	mnl_attr_nest_end(nlh, data);
	number_put(nlh, NFTA_IMMEDIATE_DREG, NFT_REG_VERDICT);
	expression_end(nlh, immediate);
}

static int rule_make(struct netlink *nl, struct error *err)
{
	struct nlmsghdr *nlh = change_begin(nl, NFT_MSG_NEWRULE, NFTA_RULE_TABLE);
	struct nlattr *list = mnl_attr_nest_start(nlh, NFTA_RULE_EXPRESSIONS);

	match_put(nlh);
	expression_end(nlh, expression_begin(nlh, "counter"));
	drop_put(nlh);
	mnl_attr_nest_end(nlh, list);
	mnl_attr_put_strz(nlh, NFTA_RULE_CHAIN, CHAIN);
	return change_commit(nl, nlh, err);
}

static int element_change(struct netlink *nl, uint8_t type, int ifindex, struct error *err)
{
	struct nlmsghdr *nlh = change_begin(nl, type, NFTA_SET_ELEM_LIST_TABLE);
	struct nlattr *list = mnl_attr_nest_start(nlh, NFTA_SET_ELEM_LIST_ELEMENTS);
	struct nlattr *element = mnl_attr_nest_start(nlh, NFTA_LIST_ELEM);

	value_put(nlh, NFTA_SET_ELEM_KEY, &ifindex, sizeof(ifindex));
	mnl_attr_nest_end(nlh, element);
	mnl_attr_nest_end(nlh, list);
	mnl_attr_put_strz(nlh, NFTA_SET_ELEM_LIST_SET, SET);
	return change_commit(nl, nlh, err);
}

static bool fence_fails_to_open(struct netlink *nl, struct error *err)
{
	return netlink_open(nl, NETLINK_NETFILTER, err) || table_make(nl, err) ||
	       chain_make(nl, err) || set_make(nl, err) || rule_make(nl, err);
}

int rsvp_fence_add(struct rsvp_service *rsvp, int ifindex, struct error *err)
{
	if ((!rsvp->fenced && fence_fails_to_open(&rsvp->fence, err)) ||
	    element_change(&rsvp->fence, NFT_MSG_NEWSETELEM, ifindex, err)) {
		if (!rsvp->fenced)
			netlink_close(&rsvp->fence);
		return -1;
	}
	rsvp->fenced++;
	return 0;
}

void rsvp_fence_del(struct rsvp_service *rsvp, int ifindex)
{
	struct error err;

	if (--rsvp->fenced)
		element_change(&rsvp->fence, NFT_MSG_DELSETELEM, ifindex, &err);
	else
		netlink_close(&rsvp->fence);
}
