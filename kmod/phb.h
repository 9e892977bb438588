/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The standard PHBs and their scheduling classes. The programs include this file too, so it
 * needs nothing from the kernel.
 */
#ifndef MPLSDS_PHB_H
#define MPLSDS_PHB_H

#include <linux/types.h>

#include "../uapi/mplsds.h"

/**
 * struct phb_info - a per-hop behaviour
 * @name: as the command spells it
 * @dscp: its recommended codepoint (RFC 2474, 2597, 3246, 5865, 8622)
 * @psc: its scheduling class
 * @precedence: its drop precedence, 1 to 3 in an AF class and 0 elsewhere. This is also its EXP on
 *	an L-LSP, by the mandatory tables of RFC 3270 sections 4.2.1.1 and 4.4.1.1.
 */
struct phb_info {
	char name[5];
	__u8 dscp;
	__u8 psc;
	__u8 precedence;
};

static const struct phb_info phb_table[MPLSDS_PHB_COUNT] = {
	[MPLSDS_PHB_DF] = { "df", 0, MPLSDS_PSC_DF, 0 },
	[MPLSDS_PHB_EF] = { "ef", 46, MPLSDS_PSC_EF, 0 },
	[MPLSDS_PHB_VA] = { "va", 44, MPLSDS_PSC_VA, 0 },
	[MPLSDS_PHB_LE] = { "le", 1, MPLSDS_PSC_LE, 0 },
	[MPLSDS_PHB_CS1] = { "cs1", 8, MPLSDS_PSC_CS1, 0 },
	[MPLSDS_PHB_CS2] = { "cs2", 16, MPLSDS_PSC_CS2, 0 },
	[MPLSDS_PHB_CS3] = { "cs3", 24, MPLSDS_PSC_CS3, 0 },
	[MPLSDS_PHB_CS4] = { "cs4", 32, MPLSDS_PSC_CS4, 0 },
	[MPLSDS_PHB_CS5] = { "cs5", 40, MPLSDS_PSC_CS5, 0 },
	[MPLSDS_PHB_CS6] = { "cs6", 48, MPLSDS_PSC_CS6, 0 },
	[MPLSDS_PHB_CS7] = { "cs7", 56, MPLSDS_PSC_CS7, 0 },
	[MPLSDS_PHB_AF11] = { "af11", 10, MPLSDS_PSC_AF1, 1 },
	[MPLSDS_PHB_AF12] = { "af12", 12, MPLSDS_PSC_AF1, 2 },
	[MPLSDS_PHB_AF13] = { "af13", 14, MPLSDS_PSC_AF1, 3 },
	[MPLSDS_PHB_AF21] = { "af21", 18, MPLSDS_PSC_AF2, 1 },
	[MPLSDS_PHB_AF22] = { "af22", 20, MPLSDS_PSC_AF2, 2 },
	[MPLSDS_PHB_AF23] = { "af23", 22, MPLSDS_PSC_AF2, 3 },
	[MPLSDS_PHB_AF31] = { "af31", 26, MPLSDS_PSC_AF3, 1 },
	[MPLSDS_PHB_AF32] = { "af32", 28, MPLSDS_PSC_AF3, 2 },
	[MPLSDS_PHB_AF33] = { "af33", 30, MPLSDS_PSC_AF3, 3 },
	[MPLSDS_PHB_AF41] = { "af41", 34, MPLSDS_PSC_AF4, 1 },
	[MPLSDS_PHB_AF42] = { "af42", 36, MPLSDS_PSC_AF4, 2 },
	[MPLSDS_PHB_AF43] = { "af43", 38, MPLSDS_PSC_AF4, 3 },
};

/**
 * struct psc_info - a PHB scheduling class
 * @name: as the command spells it
 * @first: its PHB of the lowest drop precedence; the others follow it in &enum mplsds_phb
 * @count: how many PHBs it has
 * @minor: of its tc class. mqprio and pfifo_fast read the low four bits of a priority alone, so
 *	those differ for each PSC, and put EF and CS6 in pfifo_fast's first band and LE, CS1 and
 *	AF1 in its last.
 */
struct psc_info {
	char name[5];
	__u8 first;
	__u8 count;
	__u8 minor;
};

static const struct psc_info psc_table[MPLSDS_PSC_COUNT] = {
	[MPLSDS_PSC_DF] = { "df", MPLSDS_PHB_DF, 1, 0x10 },
	[MPLSDS_PSC_EF] = { "ef", MPLSDS_PHB_EF, 1, 0x16 },
	[MPLSDS_PSC_VA] = { "va", MPLSDS_PHB_VA, 1, 0x1e },
	[MPLSDS_PSC_LE] = { "le", MPLSDS_PHB_LE, 1, 0x11 },
	[MPLSDS_PSC_CS1] = { "cs1", MPLSDS_PHB_CS1, 1, 0x12 },
	[MPLSDS_PSC_CS2] = { "cs2", MPLSDS_PHB_CS2, 1, 0x14 },
	[MPLSDS_PSC_CS3] = { "cs3", MPLSDS_PHB_CS3, 1, 0x1b },
	[MPLSDS_PSC_CS4] = { "cs4", MPLSDS_PHB_CS4, 1, 0x1c },
	[MPLSDS_PSC_CS5] = { "cs5", MPLSDS_PHB_CS5, 1, 0x1d },
	[MPLSDS_PSC_CS6] = { "cs6", MPLSDS_PHB_CS6, 1, 0x17 },
	[MPLSDS_PSC_CS7] = { "cs7", MPLSDS_PHB_CS7, 1, 0x1f },
	[MPLSDS_PSC_AF1] = { "af1", MPLSDS_PHB_AF11, 3, 0x13 },
	[MPLSDS_PSC_AF2] = { "af2", MPLSDS_PHB_AF21, 3, 0x18 },
	[MPLSDS_PSC_AF3] = { "af3", MPLSDS_PHB_AF31, 3, 0x19 },
	[MPLSDS_PSC_AF4] = { "af4", MPLSDS_PHB_AF41, 3, 0x1a },
};

static inline __u8 phb_psc(unsigned int phb)
{
	return phb_table[phb].psc;
}

/* The tc class of a PSC, which is the skb->priority of its packets. */
static inline __u32 psc_classid(unsigned int psc)
{
	return MPLSDS_TC_MAJOR << 16 | psc_table[psc].minor;
}

#endif /* MPLSDS_PHB_H */
