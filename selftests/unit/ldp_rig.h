/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One LDP router between two peers that a test plays, byte by byte. The rig has no use of the
 * codec.
 *
 *	up               the router                 down
 *	198.19.255.1     198.19.255.2               198.19.255.3
 *	198.18.0.1 ----- eth0        eth1 --------- 198.18.1.2
 *
 * So the router connects to up, and down connects to it. Its labels start at 2000. Bytes are
 * written in hexadecimal with any spaces; in what is expected, "." stands for any digit, and "*"
 * for all the rest.
 */
#ifndef MPLSDS_UNIT_LDP_RIG_H
#define MPLSDS_UNIT_LDP_RIG_H

#include "ldp_harness.h"

#define RIG_MAX_BYTES 8192

/* Message types (RFC 5036 section 3.7) */
#define NOTIFICATION 0x0001
#define HELLO 0x0100
#define INIT 0x0200
#define KEEPALIVE 0x0201
#define ADDRESS 0x0300
#define ADDRESS_WITHDRAW 0x0301
#define MAPPING 0x0400
#define REQUEST 0x0401
#define WITHDRAW 0x0402
#define RELEASE 0x0403
#define ABORT 0x0404
#define RE_REQUEST 0x0406

/* TLVs. Each message that the rig sends has the ID 0x77, unless it is given one. */
#define FEC_UP "0100 0008 02 0001 20 c613ff01 "
#define FEC_OWN "0100 0008 02 0001 20 c613ff02 "
#define FEC_DOWN "0100 0008 02 0001 20 c613ff03 "
#define FEC_UNROUTED "0100 0008 02 0001 20 c6130909 "
#define FEC_WILDCARD "0100 0001 01 "
#define LABEL(hex) "0200 0004 " hex " "
#define ATM_LABEL(hex) "0201 0004 " hex " "
#define FR_LABEL(hex) "0202 0004 " hex " "
#define ANY_LABEL LABEL("........")
#define REQUEST_ID(hex) "0600 0004 " hex " "
#define STATUS(code, about) "0300 000a " code " " about " "
#define RELEASE_STATUS(code) "8300 000a " code " 00000077 0400 "
#define NO_MESSAGE "00000000 0000"
#define TLV_EF "0901 0004 8000 b800 "
#define TLV_AF1 "0901 0004 8000 2802 "
#define TLV_MAP "0901 0010 00000003 0000 0000 0001 4800 0002 5000 "
/* draft-wu-mpls-diff-ext-00 section 3.2. This FEC-Request is for a host and EF. */
#define COS_EF(rate) "0102 0005 02 " rate " "
#define COS_AF(class) "0102 0002 03 " class " "
#define FEC_REQUEST(fec, rate) "0701 0015 " fec COS_EF(rate)
#define LINK_HELLO "0400 0004 ffff 2000 "

struct rig;

/**
 * struct rig_peer - a peer
 * @rig: its rig
 * @id: its LSR id, and its transport address
 * @addr: its address on the link
 * @ifindex: the router's device towards it
 * @space: its label space
 * @own_space: the router's towards it
 * @range: the TLV that rig_open() adds to its Initialization
 * @session: while there is a connection
 * @gtsm: the router enforces that on it
 * @wu_1998: rig_configure() sets that device to the dialect
 * @deaf: it reads nothing
 * @bytes: what the router has sent it
 * @len: of @bytes
 * @taken: of @bytes
 * @pdu_end: of the PDU being taken
 * @label: in the last message taken, if it had one where a Mapping does
 */
struct rig_peer {
	struct rig *rig;
	uint32_t id;
	struct addr addr;
	int ifindex;
	uint16_t space, own_space;
	const char *range;
	struct ldp_session *session;
	bool gtsm;
	bool wu_1998;
	bool deaf;
	uint8_t *bytes;
	size_t len, taken, pdu_end;
	uint32_t label;
};

/* @hello_sent, if set, sees every Hello. */
struct rig {
	struct sim *sim;
	struct sim_node *node;
	struct ldp *ldp;
	struct ldp_config config;
	struct tunnels tunnels;
	struct rig_peer up, down;
	unsigned int connects;
	void (*hello_sent)(const struct ldp_packet *packet);
};

/* LDP is on for both devices, with hold times that never end. */
struct rig *rig_create(void);
void rig_destroy(struct rig *rig);
/* Applies @config, and the advertisement mode. */
void rig_configure(struct rig *rig, bool on_demand);
/* Makes the peer's link label controlled. The peer has label space 7, and takes any label. */
void rig_control(struct rig_peer *peer, struct link_labels labels);
void rig_rule(struct rig *rig, const char *prefix, const struct context_spec *spec, bool add);
/* Lets time pass, and the peers read. */
void rig_run(struct rig *rig, uint64_t duration);

/* Returns the length. */
size_t rig_hex(uint8_t *bytes, const char *hex);
/* A PDU of one message, in @bytes of RIG_MAX_BYTES. */
size_t rig_pdu(uint8_t *bytes, const struct rig_peer *peer, uint16_t type, uint32_t id,
	       const char *tlvs);

/* A link Hello of these TLVs and the peer's transport address. */
void rig_hello(struct rig_peer *peer, uint8_t family, const char *tlvs);
/* A Hello, and the connection. */
void rig_connect(struct rig_peer *peer);
void rig_accept(struct rig_peer *peer, uint8_t ttl, bool is_signed);
/* That, initialization, and its address. Nothing is taken. */
void rig_open(struct rig_peer *peer, bool on_demand);
/* Both peers; all that the router has said so far is passed over. */
struct rig *rig_opened(struct rig *rig, bool on_demand);

/* These run the rig for a moment afterwards. */
void rig_input(struct rig_peer *peer, const void *bytes, size_t len);
void rig_raw(struct rig_peer *peer, const char *hex);
void rig_send_id(struct rig_peer *peer, uint16_t type, uint32_t id, const char *tlvs);
void rig_send(struct rig_peer *peer, uint16_t type, const char *tlvs);
/* Sends @before, a message ID of the router's, and @after. */
void rig_reply(struct rig_peer *peer, uint16_t type, const char *before, uint32_t id,
	       const char *after);

/* The next message must be just so. Returns its ID. */
#define rig_expect(peer, type, tlvs) rig_expect_at(peer, type, tlvs, __FILE__, __LINE__)
#define rig_expect_nothing(peer) rig_expect(peer, 0, "")
uint32_t rig_expect_at(struct rig_peer *peer, uint16_t type, const char *tlvs, const char *file,
		       int line);
/* Passes over all that has come, and returns how many messages of @type that was. */
unsigned int rig_drain(struct rig_peer *peer, uint16_t type);

#endif /* MPLSDS_UNIT_LDP_RIG_H */
