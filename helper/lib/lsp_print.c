// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <string.h>

#include "lib/lsp.h"

static void print_context(struct printer *pr, const struct lsp_label *label)
{
	const char *map = *label->map ? label->map : MPLSDS_DEFAULT_MAP;

	if (label->type == LSP_L_LSP) {
		print_string(pr, "type", "", "l-lsp");
		print_string(pr, "psc", "", term_word(&term_psc, label->psc));
	} else if (label->type == LSP_E_LSP) {
		print_string(pr, "type", "", "e-lsp");
		print_string(pr, "map", strcmp(map, MPLSDS_DEFAULT_MAP) ? "map" : NULL, map);
	}
}

static void print_level(struct printer *pr, const struct lsp_label *label)
{
	print_context(pr, label);
	print_string(pr, "model", "model", term_word(&term_model, label->model));
	if (label->ttl != MPLSDS_TTL_DEFAULT)
		print_string(pr, "ttl", "ttl", term_word(&term_ttl, label->ttl));
}

static void print_target(struct printer *pr, const struct lsp_nexthop *nh)
{
	const char *word = nh->vrf ? "vrf" : "dev";
	char addr[INET6_ADDRSTRLEN];

	if (nh->family && inet_ntop(nh->family, &nh->via, addr, sizeof(addr)))
		print_string(pr, "via", "via", addr);
	if (*nh->dev)
		print_string(pr, word, word, nh->dev);
	if (nh->ifindex)
		print_number(pr, "ifindex", NULL, nh->ifindex);
}

static void print_nexthop_state(struct printer *pr, const struct lsp_nexthop *nh, bool in_text)
{
	static const char *const faults[] = {
		[MPLSDS_STATE_DEV_DOWN] = "is down",
		[MPLSDS_STATE_NO_CARRIER] = "has no carrier",
		[MPLSDS_STATE_DEV_GONE] = "was deleted or moved; replace the LSP",
	};
	bool up = nh->state == MPLSDS_STATE_UP;
	char reason[80];

	print_string(pr, "state", in_text ? "state" : NULL, up ? "up" : "down");
	if (up)
		return;
	snprintf(reason, sizeof(reason), "%s %s %s", nh->vrf ? "VRF" : "device", nh->dev,
		 nh->state < ARRAY_SIZE(faults) ? faults[nh->state] : "cannot be used");
	print_string(pr, "reason", in_text ? "reason" : NULL, reason);
}

void owner_print(struct printer *pr, uint8_t owner)
{
	char number[sizeof("255")];

	if (!owner)
		return;
	snprintf(number, sizeof(number), "%u", owner);
	print_string(pr, "owner", "owner", owner == OWNER_DAEMON ? "mplsdsd" : number);
}

static void print_state(struct printer *pr, const struct lsp *lsp)
{
	if (pr->detail < PRINT_STATE)
		return;

	owner_print(pr, lsp->owner);
	if (lsp->nexthop_count == 1) {
		print_nexthop_state(pr, &lsp->nexthops[0], true);
	} else if (lsp_count_state(lsp, MPLSDS_STATE_UP)) {
		print_string(pr, "state", "state", "up");
	} else {
		print_string(pr, "state", "state", "down");
		print_string(pr, "reason", "reason", "every next hop is down");
	}
}

static void print_nexthop(struct printer *pr, const struct lsp *lsp, const struct lsp_nexthop *nh)
{
	bool several = lsp->nexthop_count > 1;

	if (several)
		print_break(pr);
	print_object_begin(pr, "");
	print_flag(pr, NULL, "nexthop", true);
	print_target(pr, nh);
	print_number(pr, "weight", nh->weight > 1 ? "weight" : NULL, nh->weight ? nh->weight : 1);
	print_psc_list(pr, "for", nh->pscs ? "for" : NULL, nh->pscs);
	print_flag(pr, "backup", "backup", nh->backup);
	if (*nh->meter)
		print_string(pr, "police", "police", nh->meter);
	if (nh->hops > 1)
		print_number(pr, "hops", "hops", nh->hops);

	if (nh->swaps) {
		print_object_begin(pr, "as");
		print_number(pr, "label", "as", nh->as.value);
		print_context(pr, &nh->as);
		print_object_end(pr);
	}
	print_array_begin(pr, "push");
	for (unsigned int i = nh->first_push; i < nh->first_push + nh->push_count; i++) {
		print_object_begin(pr, "");
		print_number(pr, "label", "push", lsp->pushes[i].value);
		print_level(pr, &lsp->pushes[i]);
		print_object_end(pr);
	}
	print_array_end(pr);

	if (pr->detail >= PRINT_STATE) {
		bool up = nh->state == MPLSDS_STATE_UP;

		print_nexthop_state(pr, nh, several);
		print_psc_list(pr, "carries", several && up ? "carries" : NULL, nh->carries);
	}
	print_object_end(pr);
}

/* In text, an LSP with one way out takes one line, and its state comes last. */
void lsp_print(struct printer *pr, const struct lsp *lsp)
{
	print_number(pr, "label", "", lsp->in.value);
	if (*lsp->from.dev)
		print_string(pr, "from", "from", lsp->from.dev);
	if (pr->detail < PRINT_CONFIG)
		return;

	print_level(pr, &lsp->in);
	print_flag(pr, "local", "local", lsp->local);
	if (*lsp->meter)
		print_string(pr, "meter", "meter", lsp->meter);
	if (lsp->nexthop_count > 1)
		print_state(pr, lsp);

	print_array_begin(pr, "nexthops");
	for (unsigned int i = 0; !lsp->pops && i < lsp->nexthop_count; i++)
		print_nexthop(pr, lsp, &lsp->nexthops[i]);
	print_array_end(pr);
	if (lsp->pops) {
		print_object_begin(pr, "pop");
		print_flag(pr, NULL, "pop", true);
		print_target(pr, &lsp->nexthops[0]);
		print_object_end(pr);
	}
	if (lsp->nexthop_count <= 1)
		print_state(pr, lsp);

	if (pr->detail >= PRINT_COUNTERS) {
		print_break(pr);
		print_number(pr, "packets", "packets", lsp->packets);
		print_number(pr, "bytes", "bytes", lsp->bytes);
		print_number(pr, "drops", "drops", lsp->drops);
	}
}
