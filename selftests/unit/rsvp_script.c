// SPDX-License-Identifier: GPL-2.0
#include "lib/text.h"
#include "rsvp_script.h"

#define MAX_SIZE 8192

struct rnet *script_net;

static char text[4 * MAX_SIZE];

#define FORMAT_TEXT(format)                                  \
	({                                                   \
		va_list args;                                \
		va_start(args, format);                      \
		vsnprintf(text, sizeof(text), format, args); \
		va_end(args);                                \
	})

int script_setup(void **state)
{
	script_net = rnet_create("01 12", 1);
	script_net->routers[1].config.hello = 0;
	rnet_start(script_net, 1);
	return 0;
}

int script_teardown(void **state)
{
	rnet_destroy(script_net);
	return 0;
}

void script_run(uint64_t duration)
{
	sim_run(script_net->sim, duration);
}

static uint8_t *build_text(size_t *len, unsigned int type)
{
	static uint8_t data[MAX_SIZE];
	struct wire_out out = wire_writer(data, sizeof(data));
	size_t start = 0;
	const char *c;

	wire_put16(&out, 0x1000 | type);
	wire_put(&out, 6, 0xfe000000);
	for (c = text; *c; c++) {
		if (*c == '|') {
			wire_patch(&out, start, 2, out.len - start);
			start = 0;
		} else if (*c != ' ') {
			if (!start) {
				start = out.len;
				wire_put16(&out, 0);
			}
			assert_true(text_digit(c[0]) >= 0 && text_digit(c[1]) >= 0);
			wire_put8(&out, text_digit(c[0]) << 4 | text_digit(c[1]));
			c++;
		}
	}
	wire_patch(&out, 6, 2, out.len);
	assert_false(out.failed || start);
	*len = out.len;
	return data;
}

uint8_t *script_build(size_t *len, unsigned int type, const char *objects, ...)
{
	FORMAT_TEXT(objects);
	return build_text(len, type);
}

void script_inject(unsigned int peer, const uint8_t *data, size_t len)
{
	rnet_inject(script_net, 1, peer == DOWN, data, len);
	script_run(5);
}

void script_say(unsigned int peer, unsigned int type, const char *objects, ...)
{
	const uint8_t *data;
	size_t len;

	FORMAT_TEXT(objects);
	data = build_text(&len, type);
	script_inject(peer, data, len);
}

uint64_t script_field(const struct rsvp_packet *packet, size_t offset, size_t size)
{
	struct wire_in in = wire_reader(packet->data, packet->len);

	wire_take(&in, offset);
	return wire_get(&in, size);
}

static void check_header(const struct rsvp_packet *packet)
{
	uint64_t sum = 0;

	for (size_t i = 0; i < packet->len; i += 2)
		sum += script_field(packet, i, 2);
	assert_int_equal(sum % 0xffff, 0);
	assert_int_equal(packet->data[0] >> 4, 1);
	assert_int_equal(packet->data[4], packet->ttl);
	assert_int_equal(script_field(packet, 6, 2), packet->len);
}

const struct rsvp_packet *script_take(unsigned int peer, unsigned int type)
{
	struct rnet_letter *letter = script_net->inbox, *end = letter + script_net->letters;
	static struct rsvp_packet taken;

	while (letter < end && (letter->to != peer || letter->packet.data[1] != type))
		letter++;
	if (letter == end)
		return NULL;
	free((void *)taken.data);
	taken = letter->packet;
	memmove(letter, letter + 1, (end - letter - 1) * sizeof(*letter));
	script_net->letters--;
	check_header(&taken);
	return &taken;
}

const struct rsvp_packet *script_expect(unsigned int peer, unsigned int type, const char *objects,
					...)
{
	const struct rsvp_packet *packet = script_take(peer, type);
	static char got[sizeof(text)];
	size_t at, end, used = 0, i, kept = 0;

	FORMAT_TEXT(objects);
	*got = '\0';
	for (at = RSVP_HEADER_SIZE; packet && at < packet->len; at = end) {
		end = at + script_field(packet, at, 2);
		assert_in_range(end, at + 4, packet->len);
		for (i = at + 2; i < end; i++)
			used += sprintf(got + used, "%02x", packet->data[i]);
		used += sprintf(got + used, "|");
	}
	for (i = 0; text[i]; i++) {
		if (text[i] == '.' && kept < used)
			text[i] = got[kept];
		if (text[i] != ' ')
			text[kept++] = text[i];
	}
	text[kept] = '\0';
	assert_string_equal(got, text);
	return packet;
}

void script_expect_nothing(void)
{
	if (script_net->letters)
		fail_msg("router %u was sent a %s", script_net->inbox->to,
			 rsvp_type_name(script_net->inbox->packet.data[1]));
}

void script_discard(void)
{
	while (script_net->letters)
		script_take(script_net->inbox->to, script_net->inbox->packet.data[1]);
}

void script_establish(void)
{
	script_say(UP, RSVP_PATH, PATH);
	script_expect(DOWN, RSVP_PATH, PATH_ON);
	script_say(DOWN, RSVP_RESV, RESV);
	script_expect(UP, RSVP_RESV, RESV_ON);
	script_run(SECONDS(2));
	script_discard();
}

uint64_t script_counter(unsigned int peer, const char *name)
{
	return rnet_counter(script_net, 1, peer == DOWN, name);
}

const char *script_sessions(void)
{
	return rnet_sessions(script_net, 1, false);
}
