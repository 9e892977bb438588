// SPDX-License-Identifier: GPL-2.0
/*
 * The input is a script for the unit tests' rig: what two peers say, and what happens to the router
 * meanwhile. Most steps make a well-framed message, so that the fuzzer gets past the decoder. The
 * simulated kernel judges every change, and nothing may be left at the end.
 */
#include <limits.h>

#include "../unit/ldp_cr_rig.h"

#define MAX_STEPS 64

/* The first of each kind of step. Its byte is twice that, plus 1 if the peer is up. */
enum step {
	STEP_EVENT,
	STEP_REROUTE = 8,
	STEP_BABBLE = 10,
	STEP_SAY = 12,
	STEP_SAY_CR = 20,
	STEP_TUNNEL = 26,
	STEP_POLICY,
	STEPS
};

static const char *const prefixes[] = {
	"198.19.255.1",	  "198.19.255.2", "198.19.255.3", "198.19.7.0/24",
	"2001:db8:ff::3", "198.19.9.9",	  "all"
};

static const struct context_spec *const contexts[] = { &ldp_test_plain, &ldp_test_ef,
						       &ldp_test_map };
static const uint16_t types[] = { MAPPING,   REQUEST,	   WITHDRAW, RELEASE,
				  ABORT,     NOTIFICATION, ADDRESS,  ADDRESS_WITHDRAW,
				  KEEPALIVE, INIT,	   0x0202,   RE_REQUEST };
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
	CLASS_TYPE("1"),
	ID1,
	/* The seeds count on these being from 0x22. */
	COS_EF(F400),
	COS_EF(F2000),
	COS_AF("01"),
	FEC_REQUEST(FEC_DOWN, F2000),
	FEC_REQUEST(FEC_DOWN, "00000000"),
	FEC_REQUEST(FEC_OWN, F400),
	/* And on these being from 0x28. */
	ATM_LABEL("00000064"),
	FR_LABEL("00000064"),
	"0103 0001 ff",
	ATM_LABEL("00000065"),
	FR_LABEL("01000065"),
	"0500 000e 0001 00b4 0000 0000 c613ff02 0001",
	"0501 0014 8a000000 00000021 00000064 00000066 00010066",
	"0502 000c 46000000 00000010 00000065",
};

/* These follow the CR-LSP FEC. The seeds count on the order of the first eight. */
static const char *const cr_tlvs[] = {
	ID1 THROUGH,
	MODIFY1 THROUGH,
	ID2 ER1(LOOSE(FAR)) PRIORITY("0", "0"),
	RATE_600,
	TRAFFIC("05", F2000, F2000),
	L100 "0600 0004=",
	L2000,
	"0300 000a 44000005=",
	ID1,
	ID2 TO_US,
	LSPID("0", "1", OWN),
	LSPID("1", "1", DOWN) ER2(STRICT(OWN), STRICT(UP)),
	ER3(GROUP("1f", OWN), LOOSE(FAR), STRICT(UP)),
	ID2 ER1(LOOSE(DOWN)) PINNED,
	TRAFFIC("05", F400, F400),
	RATE_INFINITE,
	RESOURCE_CLASS("00000002"),
	CLASS_TYPE("1"),
	TLV_EF,
	TLV_MAP,
	L100,
	L2001,
	L_NULL,
	"0600 0004=",
	REQUEST_ID("00000001"),
	"0300 000a 00000006=",
	"0300 000a 0000000c=",
	"0300 000a 4000000e=",
	"0300 000a 7f000004=",
	EXTENDED("104") ORIGIN(OWN),
	/* The seeds count on these being from 0x1e. */
	ATM_LABEL("00000064"),
	FR_LABEL("00000064"),
	"0103 0001 03",
	"0103 0001 ff",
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

static void say(struct rig_peer *peer, struct wire_in *in, bool cr)
{
	uint16_t type = types[wire_get8(in) % ARRAY_SIZE(types)];
	uint8_t shape = wire_get8(in);
	char hex[1024] = "";
	size_t len = sprintf(hex, "%s", cr ? FEC_CR : "");

	for (unsigned int count = shape % 6; count; count--) {
		uint8_t n = wire_get8(in);
		const char *tlv = cr ? cr_tlvs[n % ARRAY_SIZE(cr_tlvs)] :
				       tlvs[n % ARRAY_SIZE(tlvs)];

		len += sprintf(hex + len, "%s", tlv);
		if (hex[len - 1] != '=')
			continue;
		len += sprintf(hex + len - 1, "%08x%s", last_id(peer) - wire_get8(in) % 8,
			       strncmp(tlv, "0300", 4) ? "" : "0401") -
		       1;
	}
	rig_send_id(peer, type, shape >> 6, hex);
}

/* Any bytes: as the stream, as the TLVs of a message, as a Hello, or after an LSPID. */
static void babble(struct rig_peer *peer, struct wire_in *in)
{
	uint8_t how = wire_get8(in) % 5, bytes[RIG_MAX_BYTES];
	uint16_t type = types[wire_get8(in) % ARRAY_SIZE(types)];
	struct wire_in raw = wire_take(in, wire_get8(in) % 100);
	struct ldp_packet packet = { peer->ifindex, peer->addr, sim_id(1, AF_INET), 255, bytes };
	char hex[2 * 100] = "", cr[300];

	for (size_t i = 0; i < raw.left; i++)
		sprintf(hex + 2 * i, "%02x", raw.next[i]);
	if (how == 0) {
		rig_raw(peer, hex);
	} else if (how == 1) {
		rig_send(peer, type, hex);
	} else if (how == 2) {
		rig_hello(peer, type & 1 ? AF_INET6 : AF_INET, hex);
	} else if (how == 3) {
		snprintf(cr, sizeof(cr), FEC_CR ID1 "%s", hex);
		rig_send(peer, type, cr);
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

static void rule_change(struct rig *rig, const char *prefix, uint8_t byte)
{
	if (byte < 224) {
		rig_rule(rig, prefix, contexts[byte % ARRAY_SIZE(contexts)], byte < 160);
		return;
	}
	ldp_test_rate(rig->ldp, prefix, byte % 32 * 100);
	rig_run(rig, 10);
	ldp_test_rate_state(rig->ldp, prefix);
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
		rule_change(rig, prefixes[wire_get8(in) % ARRAY_SIZE(prefixes)], byte);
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
		router_label_lost(&rig->node->router,
				  peer->own_space ? peer->own_space * LABEL_COUNT + 100 + byte % 3 :
						    2000 + byte % 8);
		break;
	default:
		sim_wire_set(rig->sim, peer->ifindex - 2, byte & 1);
	}
}

static void tunnel_change(struct rig *rig, uint8_t bits)
{
	struct tunnel_config config = ldp_test_tunnel(bits & BIT(0) ? "a" : "b",
						      bits & BIT(1) ? 0 : 2,
						      bits & BIT(2) ? 600 : 2000);
	struct tunnel *tunnel = tunnel_find(&rig->tunnels, config.name);

	config.request.negotiable = bits & BIT(3);
	config.request.pinned = bits & BIT(4);
	config.request.context = *contexts[(bits >> 5) % ARRAY_SIZE(contexts)];
	config.fallback = true;
	if (tunnel && bits >> 5 == 7)
		tunnel_delete(tunnel);
	else
		tunnel_set(&rig->tunnels, &config);
	rig_run(rig, 1);
}

static void policy_change(struct rig *rig, uint8_t bits)
{
	const struct te_dev_conf conf = { "eth1", bits / 16 * 100, .bc[1] = 400, .has_bc = bits & 2,
					  .resource_class = bits & 1 ? 1 : 2 };

	policy_dev_set(&rig->node->router, &conf);
	policy_class_set(&rig->node->router, 0,
			 &(struct te_class_conf){ bits & BIT(2), 0, bits & BIT(3) ? 4 : 7 });
}

/*
 * Up says (29) or down says (28): which of types[], a byte for the ID and the count, and which of
 * cr_tlvs[]. A 0 follows one that ends in '='.
 */
#define START "0000 36a0 "
#define DOWN_MAPS "28 00 01 0500 "
/* With 19 and 18 they say tlvs[]. */
#define EF_MAPPED "18 00 04 02 08 1800 22 "
#define EF_UP "0107 19 01 44 0222" EF_MAPPED

static const char *const seeds[] = {
	/* Set up, modify, and release the old label. */
	START "29 01 44 00 03" DOWN_MAPS "29 01 86 01 04" DOWN_MAPS "29 03 01 06",
	/* A refusal, and a withdrawal. */
	START "29 01 43 00  28 05 01 0700  29 01 43 00" DOWN_MAPS "28 02 01 0500",
	/* A tunnel, a route to 198.19.9.9, and an LSP that preempts the tunnel. */
	START "3404" DOWN_MAPS "100504  29 01 44 02 03" DOWN_MAPS,
	/* The 1998 dialect: a merge, a Re-request that is refused, and a decrease. */
	EF_UP "19 01 86 0222" EF_MAPPED "19 0b 01 25  18 05 01 1c00  19 0b 01 26",
	/* The router's own rate, and a limit below the sum. */
	EF_UP "06e3 02" EF_MAPPED "3640 0002",
	/* A switch from ATM to Frame Relay: an LSP, a hop count that becomes a loop, a Release. */
	"0038 19 01 44 020d  18 00 04 0229 1800 10  18 00 03 02292a  19 03 02 0228",
	/* The same for a CR-LSP. */
	"0038 29 01 44 0012  28 00 02 1f 1700  28 00 02 1f20  28 00 02 1f21  29 03 01 1e",
};

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	const char *dir = getenv("FUZZ_CORPUS");
	uint8_t bytes[RIG_MAX_BYTES];
	char path[PATH_MAX];
	FILE *file;

	for (size_t i = 0; dir && i < ARRAY_SIZE(seeds); i++) {
		snprintf(path, sizeof(path), "%s/seed-%zu", dir, i);
		file = fopen(path, "w");
		assert_non_null(file);
		assert_int_equal(fwrite(bytes, rig_hex(bytes, seeds[i]), 1, file), 1);
		fclose(file);
	}
	return 0;
}

/* Each has three labels. */
static void links_control(struct rig *rig, uint8_t bits)
{
	struct link_labels atm = SIM_ATM(100, 102), fr = SIM_FR(bits & BIT(6) ? 23 : 10, 100, 102);

	atm.pure_switch = bits & BIT(5);
	fr.pure_switch = atm.pure_switch;
	if (bits & BIT(3))
		rig_control(&rig->up, atm);
	if (bits & BIT(4))
		rig_control(&rig->down, fr);
	if (bits & BIT(3) && bits & BIT(7))
		rig->up.range = "0501 000c 86000000 00000021 0000ffff";
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct wire_in in = wire_reader(data, size);
	uint8_t modes = wire_get8(&in), peers = wire_get8(&in);
	struct rig *rig = rig_create();

	rig->up.wu_1998 = peers & BIT(1);
	rig->down.wu_1998 = peers & BIT(2);
	links_control(rig, peers);
	configure(rig, modes);
	rig_open(&rig->up, true);
	rig_open(&rig->down, peers & BIT(0));
	for (unsigned int step = 0; step < MAX_STEPS && in.left; step++) {
		uint8_t byte = wire_get8(&in), what = byte / 2 % STEPS;
		struct rig_peer *peer = byte % 2 ? &rig->up : &rig->down;

		if (what < STEP_REROUTE)
			happen(peer, what, &in);
		else if (what < STEP_BABBLE)
			reroute(rig, &in);
		else if (what < STEP_SAY)
			babble(peer, &in);
		else if (what < STEP_TUNNEL)
			say(peer, &in, what >= STEP_SAY_CR);
		else if (what == STEP_TUNNEL)
			tunnel_change(rig, wire_get8(&in));
		else
			policy_change(rig, wire_get8(&in));
	}
	ldp_test_bindings(rig->ldp, "all");
	ldp_test_neighbors(rig->ldp);
	ldp_test_cr_lsps(rig->ldp, true);
	rig_destroy(rig);
	return 0;
}
