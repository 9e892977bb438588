/* SPDX-License-Identifier: GPL-2.0 */
/* IP packets in classic pcap files. A file that cannot be read or written fails the test. */
#ifndef MPLSDS_UNIT_PCAP_H
#define MPLSDS_UNIT_PCAP_H

#include <stdio.h>

#include "te/wire.h"

/* Other routers' captures, which are not part of the project, as seen from this directory. */
#define PCAP_CAPTURES "../../../shared/captures"

/* @time is in milliseconds. */
struct pcap_packet {
	uint64_t time;
	struct addr src;
	struct addr dst;
	uint8_t protocol;
	uint8_t ttl;
	bool router_alert;
	struct wire_in payload;
};

typedef void pcap_fn(const struct pcap_packet *packet, void *data);

/* Calls @fn for each unlabelled IPv4 packet of an Ethernet capture. Other captures have none. */
void pcap_read(const char *path, pcap_fn *fn, void *data);

/* Close it with fclose(). */
FILE *pcap_create(const char *path);
void pcap_write(FILE *file, const struct pcap_packet *packet);

#endif /* MPLSDS_UNIT_PCAP_H */
