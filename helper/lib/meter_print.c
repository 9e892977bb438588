// SPDX-License-Identifier: GPL-2.0
#include "lib/meter.h"

static const char *action_word(const struct meter_action *action)
{
	if (action->action == MPLSDS_ACTION_REMARK)
		return term_word(&term_phb, action->phb);
	return term_word(&term_action, action->action);
}

static void print_counts(struct printer *pr, const struct meter *meter)
{
	static const char *const keys[][2] = {
		{ "green_packets", "green_bytes" },
		{ "yellow_packets", "yellow_bytes" },
		{ "red_packets", "red_bytes" },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(keys); i++) {
		print_break(pr);
		print_number(pr, keys[i][0], keys[i][0], meter->counts[i].packets);
		print_number(pr, keys[i][1], keys[i][1], meter->counts[i].bytes);
	}
}

void meter_print(struct printer *pr, const struct meter *meter)
{
	print_string(pr, "name", "", meter->name);
	if (pr->detail < PRINT_CONFIG)
		return;

	print_rate(pr, "cir", "cir", meter->cir);
	print_size(pr, "cbs", "cbs", meter->cbs);
	if (meter->pir) {
		print_rate(pr, "pir", "pir", meter->pir);
		print_size(pr, "pbs", "pbs", meter->pbs);
	} else {
		print_size(pr, "ebs", "ebs", meter->ebs);
	}
	print_flag(pr, "aware", "aware", meter->aware);
	print_flag(pr, NULL, "blind", !meter->aware);
	print_string(pr, "yellow", "yellow", action_word(&meter->yellow));
	print_string(pr, "red", "red", action_word(&meter->red));

	if (pr->detail >= PRINT_STATE)
		print_number(pr, "users", "users", meter->users);
	if (pr->detail >= PRINT_COUNTERS)
		print_counts(pr, meter);
}
