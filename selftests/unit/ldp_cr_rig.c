// SPDX-License-Identifier: GPL-2.0
#include "ldp_cr_rig.h"

struct rig *cr_rig_create(void)
{
	struct rig *rig = rig_create();

	rig->config.filter = LDP_FILTER_LIST;
	rig_opened(rig, false);
	rig_send(&rig->down, RELEASE, FEC_CR ID1);
	/* Its labels are to start at 2000 again. */
	rig->node->router.labels.spaces->next = 0;
	return rig;
}

void cr_rig_map(struct rig *rig, uint32_t request, const char *tlvs)
{
	rig_reply(&rig->down, MAPPING, FEC_CR L100 "0600 0004", request, tlvs);
}

uint32_t cr_rig_request_take(struct rig_peer *peer)
{
	return rig_expect(peer, REQUEST, FEC_CR "*");
}

uint32_t cr_rig_establish(struct rig *rig, uint32_t id, const char *tlvs)
{
	char label[64];
	uint32_t onward;

	rig_send_id(&rig->up, REQUEST, id, tlvs);
	onward = cr_rig_request_take(&rig->down);
	snprintf(label, sizeof(label), FEC_CR LABEL("%08x") "0600 0004", 99 + id);
	rig_reply(&rig->down, MAPPING, label, onward, "");
	rig_expect(&rig->up, MAPPING, FEC_CR "*");
	return onward;
}

void cr_rig_limit(struct rig *rig)
{
	const struct te_dev_conf conf = { "eth1", 1000, .bc[1] = 400, .has_bc = BIT(1),
					  .resource_class = 2 };

	policy_dev_set(&rig->node->router, &conf);
}

uint64_t cr_rig_reserved(struct rig *rig)
{
	return admission_reserved(&rig->node->router, rig->down.ifindex, POOL_LINK,
				  PRIORITY_LOWEST);
}

void cr_rig_route(struct rig *rig, const struct rig_peer *via)
{
	const struct prefix far = ldp_test_prefix("198.19.9.9");

	if (via)
		route_set(&rig->node->router, &far,
			  &(struct nexthop){ .ifindex = via->ifindex, .via = via->addr }, 1);
	else
		route_remove(&rig->node->router, &far);
	rig_run(rig, SECONDS(1));
}

void cr_rig_finish(struct rig *rig)
{
	rig_expect_nothing(&rig->up);
	rig_expect_nothing(&rig->down);
	assert_int_equal(ldp_test_stat(rig->ldp, "cr_lsps"), 0);
	assert_int_equal(rig->node->router.labels.signaled, 0);
	assert_null(rig->node->router.admission.ledgers);
	assert_null(rig->node->router.contexts);
	rig_destroy(rig);
}
