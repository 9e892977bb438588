// SPDX-License-Identifier: GPL-2.0
#include <byteswap.h>
#include <linux/if_ether.h>

#include "harness.h"
#include "pcap.h"

#define MAGIC 0xa1b2c3d4
#define LINK_ETHERNET 1
#define LINK_RAW_IP 101
#define MAX_FRAME (UINT16_MAX + ETH_HLEN)
#define IP_HEADER_SIZE 20
#define IP_CHECKSUM_OFFSET 10
#define ROUTER_ALERT 0x94040000
/* With the value for RSVP, and padding. */
#define ROUTER_ALERT_V6 0x050200010100

struct file_header {
	uint32_t magic;
	uint16_t major, minor;
	uint32_t zone, accuracy, snap_len, link;
};

struct frame_header {
	uint32_t seconds, microseconds, stored_len, len;
};

static bool ip_read(struct wire_in in, struct pcap_packet *packet)
{
	size_t header_len, len;
	struct wire_in options;

	wire_take(&in, ETH_HLEN - ETH_TLEN);
	if (wire_get16(&in) != ETH_P_IP)
		return false;
	header_len = (wire_get16(&in) >> 8 & 0x0f) * sizeof(uint32_t);
	len = wire_get16(&in);
	wire_get32(&in);
	packet->ttl = wire_get8(&in);
	packet->protocol = wire_get8(&in);
	wire_get16(&in);
	packet->src = wire_get_addr(&in, AF_INET);
	packet->dst = wire_get_addr(&in, AF_INET);
	options = wire_take(&in, header_len - IP_HEADER_SIZE);
	packet->router_alert = wire_get32(&options) == ROUTER_ALERT;
	packet->payload = wire_take(&in, len - header_len);
	return !in.failed;
}

void pcap_read(const char *path, pcap_fn *fn, void *data)
{
	FILE *file = fopen(path, "rb");
	static uint8_t bytes[MAX_FRAME];
	struct pcap_packet packet;
	struct frame_header frame;
	struct file_header header;

#define FIELD(value) (header.magic == MAGIC ? (value) : bswap_32(value))
	assert_non_null(file);
	assert_int_equal(fread(&header, sizeof(header), 1, file), 1);
	assert_int_equal(FIELD(header.magic), MAGIC);
	while (FIELD(header.link) == LINK_ETHERNET && fread(&frame, sizeof(frame), 1, file)) {
		size_t len = FIELD(frame.stored_len);

		assert_in_range(len, 1, sizeof(bytes));
		assert_int_equal(fread(bytes, len, 1, file), 1);
		packet.time = FIELD(frame.seconds) * 1000ULL + FIELD(frame.microseconds) / 1000;
		if (ip_read(wire_reader(bytes, len), &packet))
			fn(&packet, data);
	}
	fclose(file);
}

FILE *pcap_create(const char *path)
{
	const struct file_header header = { MAGIC, 2, 4, 0, 0, UINT16_MAX, LINK_RAW_IP };
	FILE *file = fopen(path, "wb");

	assert_non_null(file);
	assert_int_equal(fwrite(&header, sizeof(header), 1, file), 1);
	return file;
}

static void ipv4_header_write(struct wire_out *out, const struct pcap_packet *packet)
{
	uint32_t header_len = IP_HEADER_SIZE + (packet->router_alert ? 4 : 0), sum = 0;

	wire_put32(out, (0x40 | header_len / 4) << 24 | (header_len + packet->payload.left));
	wire_put32(out, 0);
	wire_put32(out, (uint32_t)packet->ttl << 24 | packet->protocol << 16);
	wire_put_addr(out, &packet->src);
	wire_put_addr(out, &packet->dst);
	if (packet->router_alert)
		wire_put32(out, ROUTER_ALERT);
	for (struct wire_in in = wire_reader(out->start, out->len); in.left;)
		sum += wire_get16(&in);
	wire_patch(out, IP_CHECKSUM_OFFSET, 2, (UINT16_MAX - sum % UINT16_MAX) % UINT16_MAX);
}

static void ipv6_header_write(struct wire_out *out, const struct pcap_packet *packet)
{
	wire_put32(out, 6U << 28);
	wire_put16(out, packet->payload.left + (packet->router_alert ? 8 : 0));
	wire_put8(out, packet->router_alert ? IPPROTO_HOPOPTS : packet->protocol);
	wire_put8(out, packet->ttl);
	wire_put_addr(out, &packet->src);
	wire_put_addr(out, &packet->dst);
	if (packet->router_alert)
		wire_put(out, 8, (uint64_t)packet->protocol << 56 | ROUTER_ALERT_V6);
}

void pcap_write(FILE *file, const struct pcap_packet *packet)
{
	struct frame_header frame = { packet->time / 1000, packet->time % 1000 * 1000 };
	static uint8_t bytes[UINT16_MAX];
	struct wire_out out = wire_writer(bytes, sizeof(bytes));

	(packet->dst.family == AF_INET6 ? ipv6_header_write : ipv4_header_write)(&out, packet);
	wire_put_bytes(&out, packet->payload.next, packet->payload.left);
	assert_false(out.failed);
	frame.stored_len = out.len;
	frame.len = out.len;
	assert_int_equal(fwrite(&frame, sizeof(frame), 1, file), 1);
	assert_int_equal(fwrite(bytes, out.len, 1, file), 1);
}
