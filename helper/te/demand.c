// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "te/demand.h"

#define ROOM_BUT "the link has room, but "
#define FLOAT_DIGITS 24

const char *shortage_format(char *buf, unsigned int pool)
{
	if (pool == POOL_NONE || pool >= POOL_COUNT)
		return "the bandwidth is not available";
	if (pool == POOL_LINK)
		return "the link is full";
	if (pool >= POOL_PSC)
		snprintf(buf, SHORTAGE_TEXT_SIZE, ROOM_BUT "class %s is full",
			 psc_table[pool - POOL_PSC].name);
	else if (pool >= POOL_CLASS_TYPE)
		snprintf(buf, SHORTAGE_TEXT_SIZE, ROOM_BUT "Class-Type %u is full",
			 pool - POOL_CLASS_TYPE);
	else
		snprintf(buf, SHORTAGE_TEXT_SIZE, ROOM_BUT "Class-Types %u and above are full",
			 pool - POOL_DOLL);
	return buf;
}

void demand_set_rate(struct demand *demand, uint64_t rate, const struct context_spec *context)
{
	uint32_t pscs = context_pscs(context);

	demand->total = rate;
	for (unsigned int psc = 0; psc < MPLSDS_PSC_COUNT; psc++)
		demand->shares[psc] = pscs == BIT(psc) ? rate : 0;
}

bool rate_from_float(float value, uint64_t *rate)
{
	*rate = 0;
	if (!(value >= 0 && value <= (double)DEMAND_MAX_RATE))
		return false;
	*rate = value;
	*rate += (float)*rate < value;
	return true;
}

float rate_to_float(uint64_t rate)
{
	unsigned int shift = 0;

	while (rate >> shift >> FLOAT_DIGITS)
		shift++;
	return rate >> shift << shift;
}
