// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>

#include "lib/alloc.h"
#include "te/context.h"
#include "te/router.h"

/* RFC 3140 section 2 */
#define PHBID_DSCP_SHIFT 10
#define PHBID_SET 0x0002
#define PHBID_IANA 0x0001
#define PHBID_ZEROES 0x03fc

#define MAPNB_MASK 0x0f
#define MAP_EXP_MASK 0x07

enum context_error context_check(const struct router *router, const struct context_spec *spec)
{
	if (spec->type == CONTEXT_PRECONFIGURED || !(context_pscs(spec) & ~router->config.pscs))
		return CONTEXT_OK;
	return spec->type == CONTEXT_L_LSP ? CONTEXT_UNSUPPORTED_PSC : CONTEXT_UNSUPPORTED_PHB;
}

enum context_error context_get(struct router *router, const struct context_spec *spec,
			       struct context **context)
{
	enum context_error error = context_check(router, spec);
	struct context *found;

	*context = NULL;
	if (error || spec->type == CONTEXT_PRECONFIGURED)
		return error;

	HASH_FIND(hh, router->contexts, spec, sizeof(*spec), found);
	if (!found) {
		if (spec->type == CONTEXT_SIGNALED) {
			if (router->map_count == CONTEXT_MAX_MAPS)
				return CONTEXT_ALLOCATION_FAILURE;
			router->map_count++;
			router->ops->map_add(router, spec);
		}
		found = xalloc(sizeof(*found));
		found->spec = *spec;
		HASH_ADD(hh, router->contexts, spec, sizeof(found->spec), found);
	}
	*context = context_hold(found);
	return CONTEXT_OK;
}

struct context *context_hold(struct context *context)
{
	if (context)
		context->users++;
	return context;
}

void context_put(struct router *router, struct context *context)
{
	if (!context || --context->users)
		return;
	if (context->spec.type == CONTEXT_SIGNALED) {
		router->map_count--;
		router->ops->map_del(router, &context->spec);
	}
	HASH_DEL(router->contexts, context);
	free(context);
}

const struct context_spec *context_spec(const struct context *context)
{
	static const struct context_spec preconfigured;

	return context ? &context->spec : &preconfigured;
}

uint32_t context_pscs(const struct context_spec *spec)
{
	uint32_t pscs = 0;
	unsigned int exp;

	if (spec->type != CONTEXT_SIGNALED)
		return spec->type == CONTEXT_L_LSP ? BIT(spec->psc) : PSC_ALL;
	for (exp = 0; exp < CONTEXT_EXP_COUNT; exp++) {
		if (spec->phb[exp] != CONTEXT_UNMAPPED)
			pscs |= BIT(phb_table[spec->phb[exp]].psc);
	}
	return pscs;
}

char *context_format(char *buf, const struct context_spec *spec)
{
	unsigned int exp;
	int used;

	if (spec->type == CONTEXT_L_LSP) {
		snprintf(buf, CONTEXT_TEXT_SIZE, "l-lsp %s", psc_table[spec->psc].name);
		return buf;
	}
	used = snprintf(buf, CONTEXT_TEXT_SIZE, "e-lsp");
	for (exp = 0; spec->type == CONTEXT_SIGNALED && exp < CONTEXT_EXP_COUNT; exp++) {
		if (spec->phb[exp] != CONTEXT_UNMAPPED)
			used += snprintf(buf + used, CONTEXT_TEXT_SIZE - used, " %u:%s", exp,
					 phb_table[spec->phb[exp]].name);
	}
	return buf;
}

const char *context_error_text(enum context_error error)
{
	static const char *const texts[] = {
		[CONTEXT_UNEXPECTED] = "unexpected Diff-Serv context",
		[CONTEXT_UNSUPPORTED_PHB] = "unsupported PHB",
		[CONTEXT_INVALID_MAPPING] = "invalid EXP-PHB mapping",
		[CONTEXT_UNSUPPORTED_PSC] = "unsupported PSC",
		[CONTEXT_ALLOCATION_FAILURE] = "no room for another Diff-Serv context",
	};

	return error && error < ARRAY_SIZE(texts) ? texts[error] : "unknown Diff-Serv error";
}

int phbid_to_phb(uint16_t phbid)
{
	int phb;

	for (phb = 0; !(phbid & (PHBID_IANA | PHBID_ZEROES)) && phb < MPLSDS_PHB_COUNT; phb++) {
		if (phb_table[phb].dscp == phbid >> PHBID_DSCP_SHIFT)
			return phb;
	}
	return -1;
}

uint16_t phbid_of_psc(unsigned int psc)
{
	const struct psc_info *info = &psc_table[psc];

	return phb_table[info->first].dscp << PHBID_DSCP_SHIFT | (info->count > 1 ? PHBID_SET : 0);
}

/* A class of several PHBs is the set named by its first. One of a single PHB may be either form. */
static enum context_error read_psc(uint16_t phbid, struct context_spec *spec)
{
	int phb = phbid_to_phb(phbid);
	const struct psc_info *psc;

	if (phb < 0)
		return CONTEXT_UNSUPPORTED_PSC;
	psc = &psc_table[phb_table[phb].psc];
	if (phb != psc->first || (psc->count > 1 && !(phbid & PHBID_SET)))
		return CONTEXT_UNSUPPORTED_PSC;
	spec->type = CONTEXT_L_LSP;
	spec->psc = phb_table[phb].psc;
	return CONTEXT_OK;
}

/* Section 5.3. An invalid mapping is reported before an unsupported PHB. */
static enum context_error read_map(struct wire_in *in, unsigned int count,
				   struct context_spec *spec)
{
	enum context_error error = CONTEXT_OK;
	unsigned int seen = 0;

	if (count > CONTEXT_EXP_COUNT || in->left != count * sizeof(uint32_t))
		return CONTEXT_INVALID_MAPPING;
	if (!count)
		return CONTEXT_OK;

	spec->type = CONTEXT_SIGNALED;
	memset(spec->phb, CONTEXT_UNMAPPED, sizeof(spec->phb));
	while (count--) {
		unsigned int exp = wire_get16(in) & MAP_EXP_MASK;
		uint16_t phbid = wire_get16(in);
		int phb = phbid_to_phb(phbid);

		if (seen & BIT(exp) || (!(phbid & PHBID_IANA) && phbid & PHBID_ZEROES))
			return CONTEXT_INVALID_MAPPING;
		seen |= BIT(exp);
		/* An EXP stands for one PHB, not for a set of several. */
		if (phb >= 0 && phbid & PHBID_SET && phb_table[phb].precedence)
			return CONTEXT_INVALID_MAPPING;
		if (phb < 0)
			error = CONTEXT_UNSUPPORTED_PHB;
		else
			spec->phb[exp] = phb;
	}
	return error;
}

enum context_error context_read(struct wire_in *in, bool l_lsp, struct context_spec *spec)
{
	uint32_t first = wire_get32(in);

	*spec = (struct context_spec){};
	if (l_lsp)
		return wire_is_done(in) ? read_psc(first, spec) : CONTEXT_UNSUPPORTED_PSC;
	return in->failed ? CONTEXT_INVALID_MAPPING : read_map(in, first & MAPNB_MASK, spec);
}

void context_write(struct wire_out *out, const struct context_spec *spec)
{
	size_t start = out->len;
	unsigned int exp, count = 0;

	if (spec->type == CONTEXT_L_LSP) {
		wire_put32(out, phbid_of_psc(spec->psc));
		return;
	}
	wire_put32(out, 0);
	for (exp = 0; spec->type == CONTEXT_SIGNALED && exp < CONTEXT_EXP_COUNT; exp++) {
		if (spec->phb[exp] == CONTEXT_UNMAPPED)
			continue;
		wire_put16(out, exp);
		wire_put16(out, phb_table[spec->phb[exp]].dscp << PHBID_DSCP_SHIFT);
		count++;
	}
	wire_patch(out, start, sizeof(uint32_t), count);
}
