/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PKT_H
#define PKT_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))

#define MAX_FRAME 66000
#define BUFFER_SIZE (32 << 20)
#define MAX_STACK 48
#define MAX_SENDS 16
#define MAX_WANTS 32

/* Values of a field that is not given, and of one given as "*". */
#define UNSET (-1)
#define ANY (-2)

enum field {
	/* What a packet holds. */
	F_IP,
	F_DSCP,
	F_ECN,
	F_TTL,
	F_DF,
	F_MF,
	F_FRAG,
	F_LEN,
	F_PROTO,
	F_SPORT,
	F_DPORT,
	F_TYPE,
	F_CODE,
	F_MTU,
	F_DMAC,
	F_ETHERTYPE,
	F_IIF,
	F_HEADER_COUNT,
	/* How it is sent and counted. */
	F_NET = F_HEADER_COUNT,
	F_CUT,
	F_FLOWS,
	F_RATE,
	F_GSO,
	F_PRIORITY,
	F_WAIT,
	F_ORDERED,
	F_COUNT
};

#define IP_BOTH 46

enum {
	LSE_LABEL,
	LSE_EXP,
	LSE_TTL,
	LSE_BOTTOM,
	ENTRY_PARTS
};

enum {
	TAG_ID,
	TAG_PCP,
	TAG_TPID
};

/* Label stack entries or VLAN tags, outermost first. The depth may be ANY. */
struct stack {
	int depth;
	int entry[MAX_STACK][ENTRY_PARTS];
};

struct range {
	long min;
	long max;
};

struct address {
	long version; /* 4, 6, UNSET or ANY */
	uint8_t bytes[16];
};

struct bytes {
	const uint8_t *data;
	size_t len;
};

/* The headers of a packet that is to be sent, is wanted, or was captured. */
struct headers {
	long field[F_COUNT];
	struct stack vlan;
	struct stack mpls;
	struct stack ext;
	struct address src;
	struct address dst;
};

/* One SEND or WANT of a line. Its strings point into the line. */
struct spec {
	struct headers hdr;
	const char *netns;
	const char *dev;
	const char *vrf;
	const char *iif;
	const char *log;
	bool socket;
	struct bytes raw;
	struct bytes poke;
	size_t poke_offset;
	struct range count;
	struct range total;
};

struct test_case {
	const char *name;
	struct spec send[MAX_SENDS];
	struct spec want[MAX_WANTS];
	int sends;
	int wants;
};

/* Tells one packet of a run from every other. It opens the payload. */
struct stamp {
	uint16_t serial;
	uint16_t stream;
	uint32_t seq;
};

/* A captured packet. */
struct frame {
	struct headers hdr;
	struct bytes below;	/* all that follows the label stack */
	struct bytes transport; /* what follows the IP headers */
	struct bytes payload;	/* what follows the transport header */
	struct bytes quote;	/* in an ICMP error */
	const char *fault;
	bool checksum_pending;
};

static inline unsigned int get16(const uint8_t *p)
{
	return p[0] << 8 | p[1];
}

static inline void put16(uint8_t *p, unsigned int value)
{
	p[0] = value >> 8;
	p[1] = value;
}

static inline long given_or(long value, long fallback)
{
	return value == UNSET ? fallback : value;
}

static inline size_t address_len(long version)
{
	return version == 6 ? 16 : 4;
}

/* parse.c */
void headers_init(struct headers *hdr);
void headers_print(FILE *out, const struct headers *hdr);
void parse_case(char *line, struct test_case *tc);

/* build.c */
uint16_t checksum(uint32_t sum, const uint8_t *data, size_t len);
uint32_t pseudo_header_sum(const struct headers *hdr, size_t len);
size_t transport_header_len(long proto);
void build_defaults(struct spec *send, long version);
long build_sport(const struct spec *send, uint32_t seq);
size_t build_transport(uint8_t *buf, const struct spec *send, struct stamp stamp);
size_t build_below(uint8_t *buf, const struct spec *send, struct stamp stamp);
size_t build_labelled(uint8_t *buf, const struct spec *send, struct stamp stamp);

/* dissect.c */
void dissect(struct frame *frame, const uint8_t *data, size_t len);
void dissect_ip(struct frame *frame);
bool is_noise(const struct frame *frame);

/* match.c */
bool is_opaque(const struct spec *send);
void match_expected(struct headers *hdr, const struct spec *want, const struct spec *send);
bool match_headers(const struct headers *want, const struct headers *got);
const char *match_content(const struct frame *frame, const struct spec *send, struct stamp stamp);

/* netns.c */
void set_option(int fd, int level, int name, int value);
void netns_init(const char *prefix);
void netns_enter(const char *name);
void netns_barrier(void);

/* tap.c */
void tap_write_pcap(const char *path);
int tap_watch(const struct spec *want);
void tap_send(const struct spec *send, struct stamp stamp);
bool tap_receive(int fd, struct frame *frame);

/* udp.c */
int udp_open_sender(const struct spec *send);
int udp_open_receiver(const struct spec *want, const struct spec *send);
void udp_send(int fd, const struct spec *send, struct stamp stamp);
bool udp_receive(int fd, const struct spec *send, struct frame *frame);

/* run.c */
bool run_case(struct test_case *tc, FILE *report);

#endif /* PKT_H */
