/* SPDX-License-Identifier: GPL-2.0 */
/* CR-LDP on the rig: its TLVs, written out from RFC 3212 section 4, and the steps of an LSP. */
#ifndef MPLSDS_UNIT_LDP_CR_RIG_H
#define MPLSDS_UNIT_LDP_CR_RIG_H

#include "ldp_rig.h"

#define UP "c613ff01 "
#define OWN "c613ff02 "
#define DOWN "c613ff03 "
#define FAR "c6130909 "

#define FEC_CR "0100 0001 04 "
#define LSPID(action, local, ingress) "0821 0008 000" action " 000" local " " ingress
/* Up's LSP 1, and the Request that modifies it. */
#define ID1 LSPID("0", "1", UP)
#define ID2 LSPID("0", "2", UP)
#define MODIFY1 LSPID("1", "1", UP)
#define STRICT(addr) "0801 0008 00000020 " addr
#define LOOSE(addr) "0801 0008 80000020 " addr
#define GROUP(len, addr) "0801 0008 000000" len " " addr
#define ER1(a) "0800 000c " a
#define ER2(a, b) "0800 0018 " a b
#define ER3(a, b, c) "0800 0024 " a b c
#define TO_US ER1(STRICT(OWN))
#define THROUGH ER2(STRICT(OWN), STRICT(DOWN))
#define ONWARD ER1(STRICT(DOWN))

/* IEEE 754 */
#define F400 "43c80000 "
#define F600 "44160000 "
#define F1000 "447a0000 "
#define F2000 "44fa0000 "
#define F_INFINITE "7f800000 "
#define TRAFFIC(flags, pdr, cdr) \
	"0810 0018 " flags " 000000 " pdr "47800000" cdr "47800000 00000000 "
#define RATE_400 TRAFFIC("00", F400, F400)
#define RATE_600 TRAFFIC("00", F600, F600)
#define RATE_1000 TRAFFIC("00", F1000, F1000)
#define RATE_2000 TRAFFIC("00", F2000, F2000)
#define RATE_INFINITE TRAFFIC("00", F_INFINITE, F_INFINITE)
#define PRIORITY(setup, hold) "0820 0004 0" setup " 0" hold " 0000 "
#define RESOURCE_CLASS(mask) "0822 0004 " mask " "
#define PINNED "0823 0004 80000000 "
#define CLASS_TYPE(value) "3f01 0008 00000cc6 0000000" value " "

/* What the router adds to a Request or a Mapping: one that it starts, and one that it passes on. */
#define STARTED "0103 0001 01 0104 0004 " OWN
#define PASSED "0103 0001 00 0104 0004 " OWN
#define EXTENDED(value) "0301 0004 00000" value " "
#define ORIGIN(lsr) "ff02 0008 00000cc6 " lsr
/* The Status TLV of a Notification about Request 1, and of a Withdraw or a Release. */
#define REFUSED(code) STATUS(code, "00000001 0401")
#define BECAUSE(code) "8300 000a " code " ........ 0401 "
#define ANY_REQUEST REQUEST_ID("........")
#define L100 LABEL("00000064")
#define L101 LABEL("00000065")
#define L2000 LABEL("000007d0")
#define L2001 LABEL("000007d1")
#define L_NULL LABEL("00000003")

/* Both sessions are open, and down has shown that it knows CR-LDP. No prefix has a label. */
struct rig *cr_rig_create(void);
/* Down's Mapping of label 100, with @tlvs after the Request's ID. */
void cr_rig_map(struct rig *rig, uint32_t request, const char *tlvs);
/* Up sends Request @id, and down gets one and answers it. Returns the ID of that one. */
uint32_t cr_rig_establish(struct rig *rig, uint32_t id, const char *tlvs);
/* Passes over the next message, which must be a Request, and returns its ID. */
uint32_t cr_rig_request_take(struct rig_peer *peer);
/* Lets eth1 have 1,000 bytes a second, with 400 for Class-Type 1, and resource class 2. */
void cr_rig_limit(struct rig *rig);
uint64_t cr_rig_reserved(struct rig *rig);
/* Routes 198.19.9.9 by a peer, or with NULL not at all, and lets that settle. */
void cr_rig_route(struct rig *rig, const struct rig_peer *via);
/* No LSP, label or bandwidth may be left, and nothing unread. */
void cr_rig_finish(struct rig *rig);

#endif /* MPLSDS_UNIT_LDP_CR_RIG_H */
