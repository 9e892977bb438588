// SPDX-License-Identifier: GPL-2.0
/* Timers, labels, contexts and the wire reader. */
#include "harness.h"
#include "lib/alloc.h"
#include "sim.h"

#define TIMERS 200

struct probe {
	struct timer timer;
	uint64_t *last;
	bool wanted;
};

static void probe_fire(struct timer *timer)
{
	struct probe *probe = container_of(timer, struct probe, timer);

	assert_true(probe->wanted);
	assert_true(timer->due >= *probe->last);
	*probe->last = timer->due;
	probe->wanted = false;
}

static void timers_fire_once_and_in_order(void **state)
{
	struct probe probes[TIMERS] = {}, *probe;
	struct clock clock = {};
	uint64_t seed = 1, last = 0;
	unsigned int step;

	for (step = 0; step < 20000; step++) {
		probe = &probes[random_below(&seed, TIMERS)];
		probe->last = &last;
		probe->wanted = random_below(&seed, 4);
		if (probe->wanted)
			timer_start(&clock, &probe->timer, random_below(&seed, 500), probe_fire);
		else
			timer_stop(&clock, &probe->timer);
		clock.now += random_below(&seed, 3);
		clock_run(&clock, TIMERS);
		for (probe = probes; probe < probes + TIMERS; probe++)
			assert_true(!probe->wanted || probe->timer.due > clock.now);
	}
	clock_destroy(&clock);
}

static int router_setup(void **state)
{
	struct sim *sim = sim_create(1, 0);

	sim_start(&sim->nodes[0]);
	*state = &sim->nodes[0].router;
	return 0;
}

static int router_teardown(void **state)
{
	sim_destroy(container_of(*state, struct sim_node, router)->sim);
	return 0;
}

static void labels_go_in_turn_around_those_of_others(void **state)
{
	struct router *router = *state;
	uint32_t label;

	router->config.label_min = 62;
	router->config.label_max = 66;
	label_mark(router, 63, LABEL_IN_KERNEL, true);
	label_mark(router, 64, LABEL_IN_MODULE, true);
	assert_int_equal(label_alloc(router), 62);
	label_free(router, 62);
	assert_int_equal(label_alloc(router), 65);
	assert_int_equal(label_alloc(router), 66);
	assert_int_equal(label_alloc(router), 62);
	assert_int_equal(label_alloc(router), LABEL_NONE);
	label_forget(router, LABEL_IN_KERNEL);
	assert_int_equal(label_alloc(router), 63);
	for (label = 62; label <= 66; label++) {
		if (label != 64)
			label_free(router, label);
	}
}

static void each_link_has_labels_of_its_own(void **state)
{
	struct router *router = *state;
	uint32_t first, second;

	label_mark(router, 100, LABEL_IN_KERNEL, true);
	label_mark(router, label_on(router, 7, 101), LABEL_IN_MODULE, true);
	first = label_alloc_on(router, 7, 100, 101);
	second = label_alloc_on(router, 8, 100, 101);
	assert_int_not_equal(first, second);
	assert_int_equal(label_value(first), 100);
	assert_int_equal(label_value(second), 100);
	assert_int_equal(label_ifindex(router, first), 7);
	assert_int_equal(label_ifindex(router, second), 8);
	assert_int_equal(label_alloc_on(router, 7, 100, 101), LABEL_NONE);
	label_free(router, first);
	label_free(router, second);
}

static void links_that_come_and_go_use_up_no_spaces(void **state)
{
	struct router *router = *state;
	uint32_t kept = label_alloc_on(router, 1000, 100, 100);

	for (int ifindex = 1001; ifindex < 1001 + 2 * MPLSDS_MAX_SPACES; ifindex++)
		assert_int_equal(label_ifindex(router, label_on(router, ifindex, 100)), ifindex);
	assert_int_equal(label_ifindex(router, kept), 1000);
	label_free(router, kept);
}

static void a_router_has_one_of_each_context_up_to_a_limit(void **state)
{
	static struct context *held[CONTEXT_MAX_MAPS];
	struct context_spec spec = { .type = CONTEXT_SIGNALED };
	struct router *router = *state;
	struct context *again;
	unsigned int i;

	for (i = 0; i < CONTEXT_MAX_MAPS; i++) {
		spec.phb[0] = i % 16;
		spec.phb[1] = i / 16 % 16;
		spec.phb[2] = i / 256;
		assert_int_equal(context_get(router, &spec, &held[i]), CONTEXT_OK);
	}
	assert_int_equal(context_get(router, &spec, &again), CONTEXT_OK);
	assert_ptr_equal(again, held[CONTEXT_MAX_MAPS - 1]);
	context_put(router, again);
	spec.phb[3] = MPLSDS_PHB_EF;
	assert_int_equal(context_get(router, &spec, &again), CONTEXT_ALLOCATION_FAILURE);

	router->config.pscs = PSC_ALL & ~BIT(MPLSDS_PSC_EF);
	assert_int_equal(context_get(router, &spec, &again), CONTEXT_UNSUPPORTED_PHB);
	spec = (struct context_spec){ .type = CONTEXT_L_LSP, .psc = MPLSDS_PSC_EF };
	assert_int_equal(context_get(router, &spec, &again), CONTEXT_UNSUPPORTED_PSC);
	for (i = 0; i < CONTEXT_MAX_MAPS; i++)
		context_put(router, held[i]);
}

/* RFC 3270 sections 5.2 and 5.3, with the PHBIDs of RFC 3140. */
static void contexts_are_read_and_written_as_specified(void **state)
{
	static const struct {
		bool l_lsp;
		uint32_t words[4];
		size_t count;
		enum context_error error;
		const char *text;
		bool other_form;
	} cases[] = {
		{ true, { 0xb800 }, 1, CONTEXT_OK, "l-lsp ef" },
		{ true, { 0xb802 }, 1, CONTEXT_OK, "l-lsp ef", true },
		{ true, { 0x2802 }, 1, CONTEXT_OK, "l-lsp af1" },
		{ true, { 0xffff0000 }, 1, CONTEXT_OK, "l-lsp df", true },
		{ true, { 0x2800 }, 1, CONTEXT_UNSUPPORTED_PSC },
		{ true, { 0x3002 }, 1, CONTEXT_UNSUPPORTED_PSC },
		{ true, { 0xb801 }, 1, CONTEXT_UNSUPPORTED_PSC },
		{ false, { 0 }, 1, CONTEXT_OK, "e-lsp" },
		{ false, { 2, 0x00012800, 0x0005b800 }, 3, CONTEXT_OK, "e-lsp 1:af11 5:ef" },
		{ false, { 1, 0x00000c00 }, 2, CONTEXT_UNSUPPORTED_PHB },
		{ false, { 1, 0x00001231 }, 2, CONTEXT_UNSUPPORTED_PHB },
		{ false, { 1, 0x0000b810 }, 2, CONTEXT_INVALID_MAPPING },
		{ false, { 1, 0x00002802 }, 2, CONTEXT_INVALID_MAPPING },
		{ false, { 2, 0x00012800, 0x0001b800 }, 3, CONTEXT_INVALID_MAPPING },
		{ false, { 2, 0x00012800 }, 2, CONTEXT_INVALID_MAPPING },
		{ false, { 9 }, 1, CONTEXT_INVALID_MAPPING },
		{ false, {}, 0, CONTEXT_INVALID_MAPPING },
	};
	char text[CONTEXT_TEXT_SIZE];
	uint32_t body[4], written[4];
	struct context_spec spec;
	size_t i, word;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct wire_in in = wire_reader(body, cases[i].count * sizeof(*body));
		struct wire_out out = wire_writer(written, sizeof(written));

		for (word = 0; word < cases[i].count; word++)
			body[word] = htonl(cases[i].words[word]);
		assert_int_equal(context_read(&in, cases[i].l_lsp, &spec), cases[i].error);
		if (cases[i].error)
			continue;
		assert_string_equal(context_format(text, &spec), cases[i].text);
		context_write(&out, &spec);
		assert_int_equal(out.len, cases[i].count * sizeof(*body));
		if (!cases[i].other_form)
			assert_memory_equal(written, body, out.len);
	}
}

static void reader_and_writer_stay_in_their_buffers(void **state)
{
	uint8_t bytes[3] = { 1, 2, 3 };
	struct wire_in in = wire_reader(bytes, sizeof(bytes));
	struct wire_out out = wire_writer(bytes, sizeof(bytes));

	assert_int_equal(wire_get16(&in), 0x0102);
	assert_int_equal(wire_get16(&in), 0);
	assert_int_equal(wire_get8(&in), 0);
	assert_true(in.failed);

	wire_put16(&out, 0x0405);
	wire_put16(&out, 0x0607);
	wire_put8(&out, 8);
	assert_true(out.failed);
	assert_memory_equal(bytes, "\4\5\3", sizeof(bytes));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(timers_fire_once_and_in_order),
		cmocka_unit_test_setup_teardown(labels_go_in_turn_around_those_of_others,
						router_setup, router_teardown),
		cmocka_unit_test_setup_teardown(each_link_has_labels_of_its_own, router_setup,
						router_teardown),
		cmocka_unit_test_setup_teardown(links_that_come_and_go_use_up_no_spaces,
						router_setup, router_teardown),
		cmocka_unit_test_setup_teardown(a_router_has_one_of_each_context_up_to_a_limit,
						router_setup, router_teardown),
		cmocka_unit_test(contexts_are_read_and_written_as_specified),
		cmocka_unit_test(reader_and_writer_stay_in_their_buffers),
	};

	return cmocka_run_group_tests_name("te", tests, NULL, NULL);
}
