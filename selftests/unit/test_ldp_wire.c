// SPDX-License-Identifier: GPL-2.0
/* Wireshark reads what this router sends, and this router reads what other routers have sent. */
#include <glob.h>
#include <unistd.h>

#include "ldp_rig.h"

#define CAPTURES "../../../shared/captures"
#define DOWN "198.19.255.3"

/* Of each PDU, the fields that are not empty, and then any remark of the expert. */
static const char *const fields[] = {
	"msg.type",
	"msg.tlv.type",
	"msg.tlv.hello.hold",
	"msg.tlv.hello.targeted",
	"msg.tlv.hello.requested",
	"msg.tlv.hello.gtsm",
	"msg.tlv.ipv4.taddr",
	"msg.tlv.ipv6.taddr",
	"msg.tlv.sess.ka",
	"msg.tlv.sess.advbit",
	"msg.tlv.sess.ldetbit",
	"msg.tlv.sess.pvlim",
	"msg.tlv.sess.mxpdu",
	"msg.tlv.sess.rxlsr",
	"msg.tlv.addrl.addr",
	"msg.tlv.fec.type",
	"msg.tlv.fec.pfval",
	"msg.tlv.fec.len",
	"msg.tlv.generic.label",
	"msg.tlv.status.ebit",
	"msg.tlv.status.data",
	"msg.tlv.status.msg.type",
	"msg.tlv.hc.value",
	"msg.tlv.pv.lsrid",
	"msg.tlv.diffserv.type",
	"msg.tlv.diffserv.mapnb",
	"msg.tlv.diffserv.map.exp",
	"msg.tlv.diffserv.phbid.dscp",
	"msg.tlv.diffserv.phbid.bit14",
};

static const char *const expected[] = {
	"0x0100 0x0400,0x0401,0x0402,0x0701 45 1 1 0 198.19.255.2 GTSM is not supported by the source, since basic discovery is not enabled",
	"0x0100 0x0400,0x0403,0x0402,0x0701 65535 0 0 0 2001:db8:ff::2 GTSM is not supported by the source",
	"0x0100 0x0400,0x0401,0x0402,0x0701 65535 0 0 1 198.19.255.2 GTSM is supported by the source",
	"0x0200,0x0201 0x0500,0x0506,0x0603 180 1 1 255 4096 198.19.255.3",
	"0x0300,0x0400,0x0400,0x0400 0x0101,0x0100,0x0200,0x0103,0x0104,0x0100,0x0200,0x0103,0x0104,0x0100,0x0200,0x0103,0x0104 198.18.0.2,198.18.1.1,198.19.255.2 2,2,2 198.19.255.2,198.19.255.1,198.19.255.3 32,32,32 3,2000,2001 1,0,0 198.19.255.2,198.19.255.2,198.19.255.2",
	"0x0400,0x0400 0x0100,0x0200,0x0103,0x0104,0x0901,0x0100,0x0200,0x0103,0x0104 2,2 198.19.255.2,198.19.255.2 32,32 2002,3 1,1 198.19.255.2,198.19.255.2 0 3 0,1,2 0,18,20 0,0,0",
	"0x0401 0x0100,0x0103,0x0104,0x0901 2 198.19.255.3 32 1 198.19.255.2 1 10 1",
	"0x0404 0x0100,0x0600 2 198.19.255.3 32",
	"0x0400 0x0100,0x0200,0x0600,0x0103,0x0104 2 198.19.255.2 32 2003 1 198.19.255.2",
	"0x0402 0x0100,0x0200 2 198.19.255.2 32 2002",
	"0x0001 0x0300,0x0901 0 0x0000000d 0x0401 1 46 0",
	"0x0403 0x0100,0x0200,0x0300 2 198.19.255.3 32 100 0 0x01000003 0x0400",
	"0x0403,0x0403,0x0001 0x0100,0x0100,0x0200,0x0300,0x0304 2,1 2001:db8:: 32 100 0 0x00000006 0x0201",
	"0x0300 0x0101 198.18.9.9",
	"0x0301 0x0101 198.18.9.9",
	"0x0001 0x0300 1 0x0000000a 0x0000",
};

static FILE *dump;

/* A packet, as text2pcap takes it. */
static void dump_packet(const uint8_t *bytes, size_t len)
{
	fputs("0000", dump);
	while (len--)
		fprintf(dump, " %02x", *bytes++);
	fputc('\n', dump);
}

static void dump_hello(const struct ldp_packet *packet)
{
	if (packet->ifindex != 2)
		dump_packet(packet->data, packet->len);
}

static void dump_stream(const struct rig_peer *peer)
{
	for (size_t at = 0, len; at < peer->len; at += len) {
		len = 4 + (peer->bytes[at + 2] << 8 | peer->bytes[at + 3]);
		dump_packet(peer->bytes + at, len);
	}
}

/* Makes the router send down every kind of message, and every TLV. */
static void converse(struct rig *rig)
{
	struct link_addr extra = { addr_from_v4(0xc6120909), ldp_test_prefix("198.18.9.0/24") };
	struct rig_peer *down = &rig->down;

	rig->config.transport6 = sim_id(1, AF_INET6);
	rig->config.loop_detection = true;
	rig_configure(rig, true);
	rig->hello_sent = dump_hello;
	ldp_source_set(rig->ldp, &(struct ldp_source_config){ .target = sim_id(5, AF_INET) });
	rig_run(rig, 200);
	rig->hello_sent = NULL;

	rig_open(down, false);
	rig_rule(rig, "198.19.255.2", &ldp_test_map, true);
	rig_rule(rig, DOWN, &ldp_test_af1, true);
	rig_rule(rig, DOWN, &ldp_test_af1, false);
	rig_send(down, REQUEST, FEC_OWN TLV_EF);
	rig_rule(rig, "198.19.255.2", &ldp_test_map, false);
	rig_send(down, REQUEST, FEC_UNROUTED TLV_EF);
	rig_send(down, MAPPING, FEC_DOWN LABEL("00000064") "0901 0004 00000000");
	/* tshark 4.0 reads ten bytes of any FEC, so a short one must not end its PDU. */
	down->deaf = true;
	rig_send(down, WITHDRAW, "0100 0008 02 0002 20 20010db8");
	rig_send(down, WITHDRAW, FEC_WILDCARD LABEL("00000064"));
	down->deaf = false;
	rig_send(down, KEEPALIVE, "0777 0000");
	link_addr_add(&rig->node->router, 2, &extra);
	rig_run(rig, 10);
	link_addr_remove(&rig->node->router, 2, &extra);
	rig_run(rig, 10);
	ldp_source_del(rig->ldp, &(struct ldp_source_config){ "eth1" });
	dump_stream(down);
}

static void require_tshark(void)
{
	if (system("command -v tshark text2pcap >/dev/null") == 0)
		return;
	print_message("# tshark is not installed\n");
	skip();
}

static void test_tshark_reads_every_message(void **state)
{
	char path[] = "/tmp/mplsds-ldp-XXXXXX", *command, *line = NULL;
	unsigned int count = 0, wrong = 0;
	struct rig *rig;
	size_t size;
	FILE *pipe;

	require_tshark();
	dump = fdopen(mkstemp(path), "w");
	rig = rig_create();
	converse(rig);
	rig_destroy(rig);
	fclose(dump);

	pipe = open_memstream(&command, &size);
	fprintf(pipe, "text2pcap -q -T 646,646 %s - 2>/dev/null | tshark -n -r - -T fields", path);
	for (unsigned int i = 0; i < ARRAY_SIZE(fields); i++)
		fprintf(pipe, " -e ldp.%s", fields[i]);
	fputs(" -e _ws.expert.message 2>/dev/null | tr -s '\\t' ' ' | sed 's/ $//'", pipe);
	fclose(pipe);

	pipe = popen(command, "r");
	for (size = 0; getline(&line, &size, pipe) > 0; count++) {
		*strchrnul(line, '\n') = '\0';
		if (count < ARRAY_SIZE(expected) && !strcmp(line, expected[count]))
			continue;
		print_error("packet %u: %s\n", count + 1, line);
		wrong++;
	}
	pclose(pipe);
	unlink(path);
	free(command);
	free(line);
	assert_int_equal(wrong, 0);
	assert_int_equal(count, ARRAY_SIZE(expected));
}

/* What tshark finds in a capture, and what the router made of it. */
struct tally {
	unsigned int hellos, mappings;
	unsigned int accepted, refused;
};

static unsigned int count_of(const char *list, const char *item)
{
	unsigned int count = 0;

	for (; (list = strstr(list, item)); list++)
		count++;
	return count;
}

static void replay_hello(const uint8_t *bytes, size_t len, bool v6, struct tally *tally)
{
	struct ldp_packet packet = { 3, sim_id(2, v6 ? AF_INET6 : AF_INET), .data = bytes, len };
	struct rig *rig = rig_create();

	packet.dst = sim_id(1, packet.src.family);
	ldp_hello_receive(rig->ldp, &packet);
	assert_int_equal(ldp_test_stat(rig->ldp, "hello_malformed"), 0);
	tally->hellos++;
	rig_destroy(rig);
}

/* Each segment goes to a session of its own, as if down had sent it. */
static void replay_segment(uint8_t *bytes, size_t len, const char *types, struct tally *tally)
{
	static const uint8_t down[] = { 198, 19, 255, 3, 0, 0 }, own[] = { 198, 19, 255, 2, 0, 0 };
	bool opening = !strncmp(types, "0x0200", 6);
	struct rig *rig = rig_create();

	for (size_t at = 0; at + 10 <= len; at += 4 + (bytes[at + 2] << 8 | bytes[at + 3]))
		memcpy(bytes + at + 4, down, sizeof(down));
	if (opening) {
		memcpy(bytes + 30, own, sizeof(own));
		rig_connect(&rig->down);
	} else {
		rig_opened(rig, false);
	}
	rig_input(&rig->down, bytes, len);
	if (!rig->down.session)
		assert_contains(ldp_test_neighbors(rig->ldp), "received ");
	else if (opening)
		assert_int_equal(rig_drain(&rig->down, KEEPALIVE), 1);

	while (rig->down.session && ldp_test_stat(rig->ldp, "bad_message") > tally->refused) {
		rig_expect(&rig->down, NOTIFICATION, STATUS("0000000c", "........ 040."));
		tally->refused++;
	}
	tally->accepted += ldp_test_stat(rig->ldp, "bindings");
	rig_destroy(rig);
}

/* Only a FEC that is not a prefix may be refused, and only a fatal notification ends a session. */
static void replay(const char *path, struct tally *total)
{
	char command[512], *line = NULL, *rest, *column[5];
	uint8_t bytes[RIG_MAX_BYTES];
	size_t size = 0;
	FILE *pipe;

	snprintf(command, sizeof(command), "tshark -n -r '%s' -Y ldp -T fields %s %s 2>/dev/null",
		 path, "-e udp.payload -e tcp.payload -e ldp.msg.type",
		 "-e ldp.msg.tlv.fec.type -e ipv6.src");
	pipe = popen(command, "r");
	while (getline(&line, &size, pipe) > 0) {
		struct tally tally = {};

		rest = line;
		for (unsigned int i = 0; i < ARRAY_SIZE(column); i++)
			column[i] = strsep(&rest, "\t\n");
		if (*column[0]) {
			replay_hello(bytes, rig_hex(bytes, column[0]), *column[4], total);
			continue;
		}
		replay_segment(bytes, rig_hex(bytes, column[1]), column[2], &tally);
		if (count_of(column[2], "0x040"))
			assert_int_equal(tally.refused, count_of(column[3], "128"));
		else
			assert_int_equal(tally.refused, 0);
		total->mappings += count_of(column[2], "0x0400");
		total->accepted += tally.accepted;
		total->refused += tally.refused;
	}
	pclose(pipe);
	free(line);
}

static void test_other_routers_captures(void **state)
{
	struct tally total = {};
	glob_t found;

	require_tshark();
	if (access(CAPTURES, R_OK)) {
		print_message("# there is no " CAPTURES "\n");
		skip();
	}
	assert_int_equal(glob(CAPTURES "/*{-ldp-*,r-ldp,eompls}.pcap*", GLOB_BRACE, NULL, &found),
			 0);
	for (size_t i = 0; i < found.gl_pathc; i++)
		replay(found.gl_pathv[i], &total);
	globfree(&found);
	print_message("# %u Hellos; of %u Mappings, %u kept and %u for pseudowires\n", total.hellos,
		      total.mappings, total.accepted, total.refused);
	assert_true(total.hellos && total.accepted);
	assert_int_equal(total.accepted + total.refused, total.mappings);
}

int main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_tshark_reads_every_message),
		cmocka_unit_test(test_other_routers_captures),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
