// SPDX-License-Identifier: GPL-2.0
#include "ldp_rig.h"
#include "lib/alloc.h"
#include "lib/text.h"

#define MOMENT 10
#define ROUTER_ID 0xc613ff02

static void peer_store(struct rig_peer *peer, const void *data, size_t len)
{
	peer->bytes = xresize(peer->bytes, peer->len + len, 1);
	if (len)
		memcpy(peer->bytes + peer->len, data, len);
	peer->len += len;
}

static void on_hello(void *driver, const struct ldp_packet *packet)
{
	struct rig *rig = driver;

	if (rig->hello_sent)
		rig->hello_sent(packet);
}

static void on_join(void *driver, int ifindex, const struct addr *group, bool on)
{
}

static void on_key(void *driver, const struct addr *remote, const struct ldp_key *key)
{
}

static void *on_connect(void *driver, struct ldp_session *session, const struct ldp_ends *ends,
			const struct ldp_key *key, const char **failure)
{
	struct rig *rig = driver;

	*failure = "unreachable";
	if (rig->up.session)
		return NULL;
	rig->connects++;
	rig->up.session = session;
	return &rig->up;
}

static void on_gtsm(void *socket, bool on)
{
	((struct rig_peer *)socket)->gtsm = on;
}

static void on_wake(void *socket)
{
}

static void on_close(void *socket, const void *data, size_t len)
{
	struct rig_peer *peer = socket;

	assert_non_null(peer->session);
	peer_store(peer, data, len);
	peer->session = NULL;
	peer->gtsm = false;
}

static void device_set(const struct rig_peer *peer, bool on_demand)
{
	struct ldp_source_config dev = { .on_demand = on_demand, .wu_1998 = peer->wu_1998 };

	snprintf(dev.name, sizeof(dev.name), "eth%d", peer->ifindex - 2);
	ldp_source_set(peer->rig->ldp, &dev);
}

void rig_configure(struct rig *rig, bool on_demand)
{
	ldp_configure(rig->ldp, &rig->config);
	device_set(&rig->up, on_demand);
	device_set(&rig->down, on_demand);
	rig_run(rig, MOMENT);
}

struct rig *rig_create(void)
{
	static const struct ldp_ops ops = { on_hello, on_join, on_key,	on_connect,
					    on_gtsm,  on_wake, on_close };
	struct rig *rig = xalloc(sizeof(*rig));

	rig->sim = sim_create(3, 1);
	rig->sim->ipv6 = true;
	sim_connect(rig->sim, 0, 1, 1);
	sim_connect(rig->sim, 1, 2, 1);
	rig->node = &rig->sim->nodes[1];
	sim_start(rig->node);
	rig->up = (struct rig_peer){ rig, ROUTER_ID - 1, addr_from_v4(0xc6120001), 2 };
	rig->down = (struct rig_peer){ rig, ROUTER_ID + 1, addr_from_v4(0xc6120102), 3 };
	rig->ldp = ldp_create(&rig->node->router, &ops, rig);
	tunnels_init(&rig->tunnels, &rig->node->router);
	rig->tunnels.signalings[TUNNEL_CR_LDP] = ldp_signaling(rig->ldp);
	rig->config = LDP_CONFIG_DEFAULT;
	rig->config.hello_hold = UINT16_MAX;
	rig_configure(rig, false);
	return rig;
}

void rig_destroy(struct rig *rig)
{
	tunnels_destroy(&rig->tunnels);
	ldp_destroy(rig->ldp);
	sim_destroy(rig->sim);
	free(rig->up.bytes);
	free(rig->down.bytes);
	free(rig);
}

void rig_control(struct rig_peer *peer, struct link_labels labels)
{
	struct rig *rig = peer->rig;

	link_remove(&rig->node->router, peer->ifindex);
	sim_wire_control(rig->sim, peer->ifindex - 2, labels);
	sim_wire_set(rig->sim, peer->ifindex - 2, true);
	peer->space = 7;
	peer->own_space = label_on(&rig->node->router, peer->ifindex, 0) / LABEL_COUNT;
	if (labels.type == MPLSDS_LINK_ATM)
		peer->range = "0501 000c 84000000 00000021 00ffffff";
	else if (labels.dlci_bits == MPLSDS_LINK_DLCI_SHORT)
		peer->range = "0502 000c 44000000 00000010 000003ff";
	else
		peer->range = "0502 000c 44000000 01000010 007fffff";
}

void rig_rule(struct rig *rig, const char *text, const struct context_spec *spec, bool add)
{
	ldp_test_rule(rig->ldp, text, spec, add);
	rig_run(rig, MOMENT);
}

static void peer_read(struct rig_peer *peer)
{
	const void *data;
	size_t len;

	while (peer->session && !peer->deaf && (len = ldp_session_output(peer->session, &data))) {
		peer_store(peer, data, len);
		ldp_session_sent(peer->session, len);
	}
}

void rig_run(struct rig *rig, uint64_t duration)
{
	sim_run(rig->sim, duration);
	peer_read(&rig->up);
	peer_read(&rig->down);
}

size_t rig_hex(uint8_t *bytes, const char *hex)
{
	size_t digits = 0;

	for (; *hex; hex++) {
		if (*hex == ' ')
			continue;
		assert_true(text_digit(*hex) >= 0 && digits / 2 < RIG_MAX_BYTES / 2);
		bytes[digits / 2] = (digits % 2 ? bytes[digits / 2] << 4 : 0) | text_digit(*hex);
		digits++;
	}
	assert_int_equal(digits % 2, 0);
	return digits / 2;
}

size_t rig_pdu(uint8_t *bytes, const struct rig_peer *peer, uint16_t type, uint32_t id,
	       const char *tlvs)
{
	struct wire_out out = wire_writer(bytes, 18);
	size_t len = rig_hex(bytes + out.size, tlvs);

	wire_put16(&out, 1);
	wire_put16(&out, 14 + len);
	wire_put32(&out, peer->id);
	wire_put16(&out, peer->space);
	wire_put16(&out, type);
	wire_put16(&out, 4 + len);
	wire_put32(&out, id);
	return out.len + len;
}

void rig_hello(struct rig_peer *peer, uint8_t family, const char *tlvs)
{
	uint8_t bytes[RIG_MAX_BYTES], host = peer->id & 0xff;
	struct ldp_packet packet = { peer->ifindex, peer->addr, addr_from_v4(0xe0000002), 1,
				     bytes };
	char all[512];

	snprintf(all, sizeof(all), "%s 0401 0004 %08x", tlvs, peer->id);
	if (family == AF_INET6) {
		snprintf(all, sizeof(all), "%s 0403 0010 20010db800ff %020x", tlvs, host);
		packet.src = (struct addr){ AF_INET6, { 0xfe, 0x80, [15] = host } };
		packet.dst = (struct addr){ AF_INET6, { 0xff, 0x02, [15] = 2 } };
		packet.ttl = 255;
	}
	packet.len = rig_pdu(bytes, peer, HELLO, 1, all);
	ldp_hello_receive(peer->rig->ldp, &packet);
	rig_run(peer->rig, MOMENT);
}

void rig_accept(struct rig_peer *peer, uint8_t ttl, bool is_signed)
{
	struct ldp_ends ends = { addr_from_v4(ROUTER_ID), addr_from_v4(peer->id), ttl, is_signed };

	peer->session = ldp_session_accept(peer->rig->ldp, peer, &ends);
}

void rig_connect(struct rig_peer *peer)
{
	rig_hello(peer, AF_INET, LINK_HELLO);
	if (peer->id > ROUTER_ID) {
		rig_accept(peer, 255, false);
		return;
	}
	rig_run(peer->rig, 200);
	if (peer->session)
		ldp_session_connected(peer->session);
	rig_run(peer->rig, MOMENT);
}

void rig_open(struct rig_peer *peer, bool on_demand)
{
	char tlv[256];

	rig_connect(peer);
	snprintf(tlv, sizeof(tlv), "0500 000e 0001 00b4 %02x00 0000 c613ff02 %04x %s",
		 on_demand << 7, peer->own_space, peer->range ?: "");
	rig_send(peer, INIT, tlv);
	rig_send(peer, KEEPALIVE, "");
	snprintf(tlv, sizeof(tlv), "0101 0006 0001 %08x", addr_to_v4(&peer->addr));
	rig_send(peer, ADDRESS, tlv);
}

struct rig *rig_opened(struct rig *rig, bool on_demand)
{
	rig_configure(rig, on_demand);
	rig_open(&rig->up, on_demand);
	rig_open(&rig->down, on_demand);
	rig_drain(&rig->up, 0);
	rig_drain(&rig->down, 0);
	return rig;
}

void rig_input(struct rig_peer *peer, const void *bytes, size_t len)
{
	if (peer->session && ldp_session_wants_input(peer->session))
		ldp_session_input(peer->session, bytes, len);
	rig_run(peer->rig, MOMENT);
}

void rig_raw(struct rig_peer *peer, const char *hex)
{
	uint8_t bytes[RIG_MAX_BYTES];

	rig_input(peer, bytes, rig_hex(bytes, hex));
}

void rig_send_id(struct rig_peer *peer, uint16_t type, uint32_t id, const char *tlvs)
{
	uint8_t bytes[RIG_MAX_BYTES];

	rig_input(peer, bytes, rig_pdu(bytes, peer, type, id, tlvs));
}

void rig_send(struct rig_peer *peer, uint16_t type, const char *tlvs)
{
	rig_send_id(peer, type, 0x77, tlvs);
}

void rig_reply(struct rig_peer *peer, uint16_t type, const char *before, uint32_t id,
	       const char *after)
{
	char tlvs[512];

	snprintf(tlvs, sizeof(tlvs), "%s %08x %s", before, id, after);
	rig_send(peer, type, tlvs);
}

/* Returns its type, or 0 if there is none. @body begins with the ID. */
static uint16_t message_take(struct rig_peer *peer, struct wire_in *body)
{
	struct wire_in in;
	uint16_t type;

	*body = wire_reader(NULL, 0);
	if (peer->taken == peer->len)
		return 0;
	in = wire_reader(peer->bytes + peer->taken, peer->len - peer->taken);
	if (peer->taken == peer->pdu_end) {
		assert_int_equal(wire_get16(&in), 1);
		peer->pdu_end += 4 + wire_get16(&in);
		assert_in_range(peer->pdu_end - peer->taken, 18, 4096);
		assert_int_equal(wire_get32(&in), ROUTER_ID);
		assert_int_equal(wire_get16(&in), peer->own_space);
	}
	type = wire_get16(&in);
	*body = wire_take(&in, wire_get16(&in));
	peer->taken = peer->len - in.left;
	assert_true(!in.failed && peer->taken <= peer->pdu_end);
	return type;
}

static bool hex_matches(const char *got, const char *wanted)
{
	for (; *wanted; wanted++) {
		if (*wanted == '*')
			return true;
		if (*wanted != ' ' && (!*got || (*wanted != *got && *wanted != '.')))
			return false;
		got += *wanted != ' ';
	}
	return !*got;
}

uint32_t rig_expect_at(struct rig_peer *peer, uint16_t type, const char *tlvs, const char *file,
		       int line)
{
	char got[2 * RIG_MAX_BYTES + 1] = "";
	struct wire_in body, fec;
	uint16_t found = message_take(peer, &body);
	uint32_t id = wire_get32(&body);

	for (size_t i = 0; i < body.left; i++)
		sprintf(got + 2 * i, "%02x", body.next[i]);
	if (found != type || !hex_matches(got, tlvs)) {
		print_error("got %04x %s, not %04x %s\n", found, got, type, tlvs);
		_fail(file, line);
	}
	fec = body;
	if (wire_get16(&fec) == 0x0100) {
		wire_take(&fec, wire_get16(&fec) + 4);
		peer->label = wire_get32(&fec);
	}
	return id;
}

unsigned int rig_drain(struct rig_peer *peer, uint16_t type)
{
	unsigned int count = 0;
	struct wire_in body;
	uint16_t found;

	while ((found = message_take(peer, &body)))
		count += found == type;
	return count;
}
