/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Router 1 between two scripted peers: 0 on wire 0, and 2 on wire 1. Messages are written out by
 * hand from the RFCs, in hexadecimal. An object is its Class-Num, C-Type and body, and ends in '|'.
 */
#ifndef MPLSDS_UNIT_RSVP_SCRIPT_H
#define MPLSDS_UNIT_RSVP_SCRIPT_H

#include "rsvp_net.h"

#define UP 0
#define DOWN 2
/* Added to a message type, sets the Refresh-Reduction-Capable flag. */
#define CAPABLE 0x100

#define SESSION "0107 c613ff03 0000 0007 c613ff01|"
#define SESSION_HERE "0107 c613ff02 0000 0007 c613ff01|"
#define HOP_UP "0301 c6120001 0000beef|"
#define HOP_DOWN "0301 c6120102 00000003|"
#define OUR_HOP_UP "0301 c6120002 0000beef|"
#define OUR_HOP_DOWN "0301 c6120101 00000003|"
#define TIME "0501 00007530|"
#define ERO "1401 0108c6120002 2000 0108c6120102 2000|"
#define ERO_ON "1401 0108c6120102 2000|"
#define REQUEST "1301 0000 0800|"
#define ATTRIBUTE "cf07 07 00 06 03 61626300|"
#define SENDER "0b07 c613ff01 0000 0001|"
#define FILTER "0a07 c613ff01 0000 0001|"
#define SENDER2 "0b07 c613ff01 0000 0002|"
#define FILTER2 "0a07 c613ff01 0000 0002|"
/* 125,000 bytes a second */
#define BUCKET "7f000005 47f42400 447a0000 47f42400 00000014 000005dc"
#define TSPEC "0c02 00000007 01000006 " BUCKET "|"
#define FLOWSPEC "0902 00000007 05000006 " BUCKET "|"
#define FF "0801 0000000a|"
#define SE "0801 00000012|"
#define LABEL(hex) "1001 " hex "|"
/* Found by router 1. */
#define OUR_ERROR(hex) "0601 c613ff02 00 " hex "|"

#define PATH_WITH(more) SESSION HOP_UP TIME ERO REQUEST more SENDER TSPEC
/* What router 1 adds to a Path that has neither. The ADSPEC has the global break bit. */
#define OUR_ATTRIBUTE "cf07 07 07 00 00|"
#define OUR_ADSPEC                                                    \
	"0d02 0000000a 01800008 04000001 00000001 06000001 7f800000 " \
	"08000001 00000000 0a000001 000005dc 05000000|"
#define PATH_ON_WITH(more) \
	SESSION OUR_HOP_DOWN TIME ERO_ON REQUEST OUR_ATTRIBUTE more SENDER TSPEC OUR_ADSPEC
#define PATH PATH_WITH("")
#define PATH_ON PATH_ON_WITH("")
#define RESV SESSION HOP_DOWN TIME SE FLOWSPEC FILTER LABEL("00000063")
/* Router 1's first label is 2000. */
#define RESV_ON SESSION OUR_HOP_UP TIME SE FLOWSPEC FILTER LABEL("000007d0")
#define PATH_TEAR SESSION HOP_UP SENDER
#define PATH_TEAR_ON SESSION OUR_HOP_DOWN SENDER TSPEC

extern struct rnet *script_net;

/* Hellos are off, until the test turns them on. */
int script_setup(void **state);
int script_teardown(void **state);
#define SCRIPT_TEST(function) \
	cmocka_unit_test_setup_teardown(function, script_setup, script_teardown)

/* Builds a message with no checksum, which lasts until the next call. */
__printf(3, 4) uint8_t *script_build(size_t *len, unsigned int type, const char *objects, ...);
/* Builds one, hands it to router 1, and lets a few milliseconds pass. */
__printf(3, 4) void script_say(unsigned int peer, unsigned int type, const char *objects, ...);
void script_inject(unsigned int peer, const uint8_t *data, size_t len);

/* Takes the first such message that the peer was sent, or NULL. It lasts until the next call. */
const struct rsvp_packet *script_take(unsigned int peer, unsigned int type);
/* The same, but there must be one, with exactly these objects. A '.' is any digit. */
__printf(3, 4) const struct rsvp_packet *script_expect(unsigned int peer, unsigned int type,
						       const char *objects, ...);
void script_expect_nothing(void);
void script_discard(void);

void script_run(uint64_t duration);
/* Sets PATH and RESV up, and waits out their repeats. */
void script_establish(void);
uint64_t script_counter(unsigned int peer, const char *name);
const char *script_sessions(void);
/* The number of @size bytes at @offset. */
uint64_t script_field(const struct rsvp_packet *packet, size_t offset, size_t size);

#endif /* MPLSDS_UNIT_RSVP_SCRIPT_H */
