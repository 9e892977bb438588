// SPDX-License-Identifier: GPL-2.0
/* From a SEND to bytes. The same stamp always gives the same packet. */
#include <arpa/inet.h>
#include <err.h>
#include <linux/if_ether.h>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>
#include <string.h>

#include "pkt.h"

#define DEFAULT_PAYLOAD 32

/* RFC 1071 */
uint16_t checksum(uint32_t sum, const uint8_t *data, size_t len)
{
	for (size_t i = 0; i < len; i++)
		sum += i % 2 ? data[i] : data[i] << 8;
	while (sum >> 16)
		sum = (sum & 0xffff) + (sum >> 16);
	return ~sum;
}

uint32_t pseudo_header_sum(const struct headers *hdr, size_t len)
{
	uint32_t sum = hdr->field[F_PROTO] + len;

	if (hdr->field[F_PROTO] == IPPROTO_ICMP)
		return 0;
	for (size_t i = 0; i < address_len(hdr->field[F_IP]); i += 2)
		sum += get16(hdr->src.bytes + i) + get16(hdr->dst.bytes + i);
	return sum;
}

size_t transport_header_len(long proto)
{
	return proto == IPPROTO_TCP ? 20 : 8;
}

static bool is_fragment(const long *field)
{
	return field[F_FRAG] || field[F_MF];
}

static size_t ip_header_len(const long *field)
{
	if (field[F_IP] == 4)
		return 20;
	return is_fragment(field) ? 48 : 40;
}

static void set_default(long *value, long fallback)
{
	*value = given_or(*value, fallback);
}

static void default_addresses(struct spec *send)
{
	struct headers *hdr = &send->hdr;
	long net = given_or(hdr->field[F_NET], 0);
	bool v6 = hdr->field[F_IP] == 6;
	char text[INET6_ADDRSTRLEN];
	int family = v6 ? AF_INET6 : AF_INET;

	if (hdr->src.version == UNSET && !send->socket) {
		inet_pton(family, v6 ? "2001:db8::2" : "198.18.0.2", hdr->src.bytes);
		hdr->src.version = hdr->field[F_IP];
	}
	if (hdr->dst.version == UNSET) {
		snprintf(text, sizeof(text), v6 ? "2001:db8:19:%ld::1" : "198.19.%ld.1", net);
		if (inet_pton(family, text, hdr->dst.bytes) != 1)
			errx(2, "net=%ld is out of range", net);
		hdr->dst.version = hdr->field[F_IP];
	}
}

static void default_transport(long *field)
{
	bool v6 = field[F_IP] == 6;

	set_default(&field[F_PROTO], field[F_TYPE] == UNSET ? IPPROTO_UDP : IPPROTO_ICMP);
	if (field[F_PROTO] == IPPROTO_ICMP) {
		field[F_PROTO] = v6 ? IPPROTO_ICMPV6 : IPPROTO_ICMP;
		set_default(&field[F_TYPE], v6 ? ICMP6_ECHO_REQUEST : ICMP_ECHO);
		set_default(&field[F_CODE], 0);
	} else {
		set_default(&field[F_SPORT], 10000);
		set_default(&field[F_DPORT], 20000);
	}
}

/* Fill in all that a SEND leaves out. It is of IP version @version if it allows both. */
void build_defaults(struct spec *send, long version)
{
	long *field = send->hdr.field;
	long headers;

	if (field[F_IP] == IP_BOTH)
		field[F_IP] = version;
	set_default(&field[F_IP], send->hdr.dst.version == 6 ? 6 : 4);
	set_default(&field[F_DSCP], 0);
	set_default(&field[F_ECN], 0);
	set_default(&field[F_TTL], 64);
	set_default(&field[F_DF], 0);
	set_default(&field[F_MF], 0);
	set_default(&field[F_FRAG], 0);
	set_default(&field[F_FLOWS], 1);
	set_default(&field[F_GSO], 1);
	set_default(&send->count.min, field[F_FLOWS] * field[F_GSO]);
	default_addresses(send);
	default_transport(field);

	headers = ip_header_len(field) + transport_header_len(field[F_PROTO]);
	set_default(&field[F_LEN], headers + DEFAULT_PAYLOAD);
	if (field[F_LEN] < headers + (long)sizeof(struct stamp) || field[F_LEN] > 0xffff)
		errx(2, "len=%ld is out of range; use cut for a short packet", field[F_LEN]);

	if (send->hdr.mpls.depth)
		set_default(&field[F_ETHERTYPE], ETH_P_MPLS_UC);
	set_default(&field[F_ETHERTYPE], field[F_IP] == 6 ? ETH_P_IPV6 : ETH_P_IP);
}

long build_sport(const struct spec *send, uint32_t seq)
{
	const long *field = send->hdr.field;

	return field[F_SPORT] < 0 ? UNSET : field[F_SPORT] + seq % field[F_FLOWS];
}

/* A protocol that is neither TCP nor ICMP gets UDP's header. */
size_t build_transport(uint8_t *buf, const struct spec *send, struct stamp stamp)
{
	const long *field = send->hdr.field;
	size_t start = transport_header_len(field[F_PROTO]);
	size_t len = field[F_LEN] - ip_header_len(field);
	size_t sum_offset;
	uint16_t sum;

	memset(buf, 0, start);
	for (size_t i = start; i < len; i++)
		buf[i] = i % 251;
	memcpy(buf + start, &stamp, sizeof(stamp));

	if (field[F_TYPE] != UNSET) {
		buf[0] = field[F_TYPE];
		buf[1] = field[F_CODE];
		sum_offset = 2;
	} else {
		put16(buf, build_sport(send, stamp.seq));
		put16(buf + 2, field[F_DPORT]);
		if (field[F_PROTO] == IPPROTO_TCP) {
			put16(buf + 12, 0x5010); /* five words, ACK */
			sum_offset = 16;
		} else {
			put16(buf + 4, len);
			sum_offset = 6;
		}
	}
	sum = checksum(pseudo_header_sum(&send->hdr, len), buf, len);
	put16(buf + sum_offset, sum ?: 0xffff);
	return len;
}

static void build_ipv4(uint8_t *buf, const struct headers *hdr, unsigned int id)
{
	const long *field = hdr->field;

	buf[0] = 0x45;
	buf[1] = field[F_DSCP] << 2 | field[F_ECN];
	put16(buf + 2, field[F_LEN]);
	put16(buf + 4, id);
	put16(buf + 6, field[F_DF] << 14 | field[F_MF] << 13 | field[F_FRAG] / 8);
	buf[8] = field[F_TTL];
	buf[9] = field[F_PROTO];
	memcpy(buf + 12, hdr->src.bytes, 4);
	memcpy(buf + 16, hdr->dst.bytes, 4);
	put16(buf + 10, checksum(0, buf, 20));
}

static void build_ipv6(uint8_t *buf, const struct headers *hdr, unsigned int id)
{
	const long *field = hdr->field;

	put16(buf, 6 << 12 | field[F_DSCP] << 6 | field[F_ECN] << 4);
	put16(buf + 4, field[F_LEN] - 40);
	buf[6] = field[F_PROTO];
	buf[7] = field[F_TTL];
	memcpy(buf + 8, hdr->src.bytes, 16);
	memcpy(buf + 24, hdr->dst.bytes, 16);
	if (is_fragment(field)) {
		buf[6] = IPPROTO_FRAGMENT;
		buf[40] = field[F_PROTO];
		put16(buf + 42, field[F_FRAG] | field[F_MF]);
		put16(buf + 46, id);
	}
}

/* All that follows the label stack. */
size_t build_below(uint8_t *buf, const struct spec *send, struct stamp stamp)
{
	const long *field = send->hdr.field;
	size_t start = ip_header_len(field);
	long len = field[F_LEN];

	if (send->raw.data) {
		len = send->raw.len;
		memcpy(buf, send->raw.data, len);
	} else {
		memset(buf, 0, start);
		if (field[F_IP] == 6)
			build_ipv6(buf, &send->hdr, stamp.serial + stamp.seq);
		else
			build_ipv4(buf, &send->hdr, stamp.serial + stamp.seq);
		build_transport(buf + start, send, stamp);
	}

	if (send->poke.data) {
		if (send->poke_offset + send->poke.len > (size_t)len)
			errx(2, "poke is beyond the packet");
		memcpy(buf + send->poke_offset, send->poke.data, send->poke.len);
	}
	return len;
}

/* All that follows the link's header and tags (RFC 3032 section 2.1). */
size_t build_labelled(uint8_t *buf, const struct spec *send, struct stamp stamp)
{
	const struct stack *mpls = &send->hdr.mpls;
	size_t cut = given_or(send->hdr.field[F_CUT], MAX_FRAME);
	size_t len = 0;

	for (int i = 0; i < mpls->depth; i++, len += 4) {
		const int *entry = mpls->entry[i];

		put16(buf + len, entry[LSE_LABEL] >> 4);
		buf[len + 2] = entry[LSE_LABEL] << 4 | given_or(entry[LSE_EXP], 0) << 1 |
			       given_or(entry[LSE_BOTTOM], i == mpls->depth - 1);
		buf[len + 3] = given_or(entry[LSE_TTL], 64);
	}
	len += build_below(buf + len, send, stamp);
	return len < cut ? len : cut;
}
