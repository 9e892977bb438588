// SPDX-License-Identifier: GPL-2.0
/*
 * The input is a script for the unit tests' rig: what two peers say, and what happens to the router
 * meanwhile. Most steps make a well-framed message, so that the fuzzer gets past the decoder. The
 * simulated kernel judges every change, and nothing may be left at the end.
 */
#include "../unit/ldp_rig.h"

#define MAX_STEPS 64

static const char *const prefixes[] = { "198.19.255.1",	 "198.19.255.2",   "198.19.255.3",
					"198.19.7.0/24", "2001:db8:ff::3", "all" };
static const struct context_spec *const contexts[] = { &ldp_test_plain, &ldp_test_ef,
						       &ldp_test_map };
static const uint16_t types[] = { MAPPING,   REQUEST,	   WITHDRAW, RELEASE,
				  ABORT,     NOTIFICATION, ADDRESS,  ADDRESS_WITHDRAW,
				  KEEPALIVE, INIT,	   0x0202 };
/* One that ends in '=' takes the ID of a message that the router has sent. */
static const char *const tlvs[] = {
	FEC_UP,
	FEC_OWN,
	FEC_DOWN,
	FEC_WILDCARD,
	"0100 0007 02 0001 18 c61307",
	"0100 0014 02 0002 80 20010db800ff00000000000000000003",
	"0100 0005 05 02 02 0001",
	LABEL("00000003"),
	LABEL("00000064"),
	LABEL("00000065"),
	LABEL("000007d0"),
	LABEL("000007d1"),
	LABEL("000007d2"),
	TLV_EF,
	TLV_AF1,
	TLV_MAP,
	"0103 0001 02",
	"0104 0004 c613ff02",
	"0104 0004 c613ff09",
	"fe01 0004 0000000c",
	"0101 0006 0001 c6120102",
	"0101 0012 0002 fe800000000000000000000000000003",
	"0500 000e 0001 0003 c003 0100 c613ff02 0000",
	REQUEST_ID("00000001"),
	"0600 0004=",
	"0300 000a 00000006=",
	"0300 000a 0000000b=",
	"0300 000a 0000000d=",
	"0300 000a 0000000e=",
	"0300 000a 0000000f=",
	"0300 000a 00000015=",
	"0300 000a 01000004=",
};

/* Of the last message that the peer has been sent. */
static uint32_t last_id(const struct rig_peer *peer)
{
	struct wire_in in = wire_reader(peer->bytes, peer->len), pdu, msg = {};

	while (in.left) {
		wire_get16(&in);
		pdu = wire_take(&in, wire_get16(&in));
		for (wire_take(&pdu, 6); pdu.left; msg = wire_take(&pdu, wire_get16(&pdu)))
			wire_get16(&pdu);
	}
	return wire_get32(&msg);
}

static void say(struct rig_peer *peer, struct wire_in *in)
{
	uint16_t type = types[wire_get8(in) % ARRAY_SIZE(types)];
	uint8_t shape = wire_get8(in);
	char hex[1024] = "";
	size_t len = 0;

	for (unsigned int count = shape % 6; count; count--) {
		const char *tlv = tlvs[wire_get8(in) % ARRAY_SIZE(tlvs)];

		len += sprintf(hex + len, "%s", tlv);
		if (hex[len - 1] != '=')
			continue;
		len += sprintf(hex + len - 1, "%08x%s", last_id(peer) - wire_get8(in) % 8,
			       strncmp(tlv, "0300", 4) ? "" : "0401") -
		       1;
	}
	rig_send_id(peer, type, shape >> 6, hex);
}

/* Any bytes: as the stream, as the TLVs of a message, or as a Hello. */
static void babble(struct rig_peer *peer, struct wire_in *in)
{
	uint8_t how = wire_get8(in) % 4, bytes[RIG_MAX_BYTES];
	uint16_t type = types[wire_get8(in) % ARRAY_SIZE(types)];
	struct wire_in raw = wire_take(in, wire_get8(in) % 100);
	struct ldp_packet packet = { peer->ifindex, peer->addr, sim_id(1, AF_INET), 255, bytes };
	char hex[2 * 100] = "";

	for (size_t i = 0; i < raw.left; i++)
		sprintf(hex + 2 * i, "%02x", raw.next[i]);
	if (how == 0) {
		rig_raw(peer, hex);
	} else if (how == 1) {
		rig_send(peer, type, hex);
	} else if (how == 2) {
		rig_hello(peer, type & 1 ? AF_INET6 : AF_INET, hex);
	} else {
		packet.len = type & 1 ? rig_hex(bytes, hex) : rig_pdu(bytes, peer, HELLO, 1, hex);
		ldp_hello_receive(peer->rig->ldp, &packet);
	}
}

static void configure(struct rig *rig, uint8_t bits)
{
	rig->config.ordered = bits & BIT(1);
	rig->config.conservative = bits & BIT(2);
	rig->config.loop_detection = bits & BIT(3);
	rig->config.transport6 = bits & BIT(4) ? sim_id(1, AF_INET6) : (struct addr){};
	rig->config.filter = bits & BIT(5) ? LDP_FILTER_ALL : LDP_FILTER_HOSTS;
	rig->config.max_bindings = bits & BIT(6) ? 3 : 1000;
	rig->config.accept_targeted = bits & BIT(7);
	rig_configure(rig, bits & BIT(0));
}

static void reconfigure_router(struct router *router, uint8_t bits)
{
	struct router_config config = router->config;

	config.pscs = bits & BIT(0) ? BIT(MPLSDS_PSC_DF) : PSC_ALL;
	config.label_max = config.label_min + (bits & BIT(1) ? 2 : 1000);
	config.model = bits & BIT(2) ? MPLSDS_MODEL_PIPE : MPLSDS_MODEL_UNIFORM;
	config.null = bits & BIT(3) ? ROUTER_NULL_EXPLICIT : ROUTER_NULL_IMPLICIT;
	config.id = bits >> 4 == 0xf ? (struct addr){} : sim_id(1, AF_INET);
	router_configure(router, &config);
}

static void reroute(struct rig *rig, struct wire_in *in)
{
	struct nexthop hops[] = { { .ifindex = rig->up.ifindex, .via = rig->up.addr },
				  { .ifindex = rig->down.ifindex, .via = rig->down.addr },
				  { .ifindex = rig->down.ifindex } };
	struct prefix prefix = ldp_test_prefix(prefixes[wire_get8(in) % ARRAY_SIZE(prefixes)]);
	uint8_t how = wire_get8(in), first = how % 3;

	if (prefix.addr.family && how >= 192)
		route_remove(&rig->node->router, &prefix);
	else if (prefix.addr.family)
		route_set(&rig->node->router, &prefix, hops + first, how / 3 % (4 - first));
}

static void happen(struct rig_peer *peer, uint8_t what, struct wire_in *in)
{
	struct rig *rig = peer->rig;
	uint8_t byte = wire_get8(in);

	switch (what) {
	case 0:
		rig_run(rig, (uint64_t)byte * byte * 3);
		break;
	case 1:
		configure(rig, byte);
		break;
	case 2:
		reconfigure_router(&rig->node->router, byte);
		break;
	case 3:
		rig_rule(rig, prefixes[wire_get8(in) % ARRAY_SIZE(prefixes)],
			 contexts[byte % ARRAY_SIZE(contexts)], byte < 160);
		break;
	case 4:
		if (peer->session)
			ldp_session_lost(peer->session, "reset");
		else if (byte & BIT(1))
			rig_connect(peer);
		else
			rig_open(peer, byte & BIT(0));
		break;
	case 5:
		peer->deaf = byte & 1;
		break;
	case 6:
		router_label_lost(&rig->node->router, 2000 + byte % 8);
		break;
	default:
		sim_wire_set(rig->sim, peer->ifindex - 2, byte & 1);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct wire_in in = wire_reader(data, size);
	uint8_t modes = wire_get8(&in);
	struct rig *rig = rig_create();

	configure(rig, modes);
	rig_open(&rig->up, true);
	rig_open(&rig->down, wire_get8(&in) & 1);
	for (unsigned int step = 0; step < MAX_STEPS && in.left; step++) {
		uint8_t byte = wire_get8(&in), what = byte / 2 % 20;
		struct rig_peer *peer = byte % 2 ? &rig->up : &rig->down;

		if (what < 8)
			happen(peer, what, &in);
		else if (what < 10)
			reroute(rig, &in);
		else if (what < 12)
			babble(peer, &in);
		else
			say(peer, &in);
	}
	ldp_test_bindings(rig->ldp, "all");
	ldp_test_neighbors(rig->ldp);
	rig_destroy(rig);
	return 0;
}
