// SPDX-License-Identifier: GPL-2.0
/* The router's LSPs and maps, as requests to the module. */
#include <errno.h>

#include "daemon/ilm.h"
#include "lib/attr.h"
#include "lib/lsp.h"
#include "lib/map.h"

/* A map is named by its value, so the next run finds it: a letter for each EXP, or this. */
#define LETTER_UNMAPPED '_'
#define LETTER_FIRST_PHB 'a'

static void name_map(char *name, const struct context_spec *map)
{
	name = stpcpy(name, MAP_SIGNALED_PREFIX);
	for (unsigned int exp = 0; exp < CONTEXT_EXP_COUNT; exp++)
		*name++ = map->phb[exp] == CONTEXT_UNMAPPED ? LETTER_UNMAPPED :
							      LETTER_FIRST_PHB + map->phb[exp];
	*name = '\0';
}

const struct context_spec *ilm_find_map(struct daemon *d, const char *name)
{
	struct context_spec spec = { CONTEXT_SIGNALED };
	struct context *context;

	name += strlen(MAP_SIGNALED_PREFIX);
	if (strlen(name) != CONTEXT_EXP_COUNT)
		return NULL;
	for (unsigned int exp = 0; exp < CONTEXT_EXP_COUNT; exp++)
		spec.phb[exp] = name[exp] == LETTER_UNMAPPED ? CONTEXT_UNMAPPED :
							       name[exp] - LETTER_FIRST_PHB;
	HASH_FIND(hh, d->router.contexts, &spec, sizeof(spec), context);
	return context ? &context->spec : NULL;
}

static void map_refused(struct daemon *d, const struct nlmsghdr *request, const struct error *err)
{
	router_log_limited(&d->router, "the module refused a signaled map: %s", err->text);
}

/* A map stays while an earlier run's LSP has it. */
static void deletion_refused(struct daemon *d, const struct nlmsghdr *request,
			     const struct error *err)
{
	if (err->code != ENOENT && err->code != ENODEV && err->code != EBUSY)
		router_log_limited(&d->router, "the module refused a deletion: %s", err->text);
}

void ilm_map_add(struct router *router, const struct context_spec *spec)
{
	struct map map = {};

	name_map(map.name, spec);
	for (unsigned int exp = 0; exp < CONTEXT_EXP_COUNT; exp++)
		if (spec->phb[exp] != CONTEXT_UNMAPPED)
			map.exp.entries[map.exp.count++] = (struct table_entry){ exp,
										 spec->phb[exp] };
	map_encode(batch_begin(daemon_of(router), BATCH_INSTALL, MPLSDS_CMD_MAP_SET, map_refused),
		   &map);
}

void ilm_delete_map(struct daemon *d, const char *name)
{
	mnl_attr_put_strz(batch_begin(d, BATCH_DELETE, MPLSDS_CMD_MAP_DEL, deletion_refused),
			  MPLSDS_A_MAP_NAME, name);
}

void ilm_delete_meter(struct daemon *d, const char *name)
{
	mnl_attr_put_strz(batch_begin(d, BATCH_DELETE, MPLSDS_CMD_METER_DEL, deletion_refused),
			  MPLSDS_A_METER_NAME, name);
}

void ilm_map_del(struct router *router, const struct context_spec *map)
{
	char name[MPLSDS_NAME_SIZE];

	name_map(name, map);
	ilm_delete_map(daemon_of(router), name);
}

uint32_t ilm_label_of(struct daemon *d, const struct nlmsghdr *nlh)
{
	const struct nlattr *from = attr_next(nlh, GENL_HDRLEN, MPLSDS_A_LSP_FROM_IFINDEX, NULL);
	const struct nlattr *value = attr_next(nlh, GENL_HDRLEN, MPLSDS_A_LSP_LABEL, NULL);

	return label_on(&d->router, attr_u32(from), attr_u32(value));
}

void ilm_put_label(struct daemon *d, struct nlmsghdr *nlh, uint32_t label)
{
	lsp_key_encode(nlh, label_value(label),
		       &(struct lsp_from){ .ifindex = label_ifindex(&d->router, label) });
}

static void set_label(struct lsp_label *label, uint32_t value, const struct context *context)
{
	const struct context_spec *spec = context_spec(context);

	label->value = value;
	label->type = spec->type == CONTEXT_L_LSP ? LSP_L_LSP : LSP_E_LSP;
	label->psc = spec->psc;
	if (spec->type == CONTEXT_SIGNALED)
		name_map(label->map, spec);
}

static void add_nexthop(const struct daemon *d, struct lsp *lsp, const struct nexthop *hop)
{
	struct lsp_nexthop *nh = lsp_add_nexthop(lsp);

	nh->ifindex = hop->ifindex;
	nh->family = hop->via.family;
	memcpy(&nh->via, hop->via.bytes, sizeof(nh->via));
	nh->weight = hop->weight;
	nh->pscs = hop->pscs;
	nh->backup = hop->backup;
	nh->hops = hop->switches + 1;
	if (hop->policer)
		policer_name(d, hop->policer, nh->meter);
	nh->swaps = hop->label_count;
	set_label(&nh->as, hop->labels[0], hop->context);
	for (unsigned int i = 1; i < hop->label_count; i++)
		set_label(lsp_add_push(lsp), hop->labels[i], hop->context);
}

static void lsp_refused(struct daemon *d, const struct nlmsghdr *request, const struct error *err)
{
	uint32_t label = ilm_label_of(d, request);

	router_log_limited(&d->router, "the module refused LSP %u: %s", label_value(label),
			   err->text);
	if (err->code == EEXIST)
		label_set_put(&d->ilm->installed, label, false);
	ilm_lose(d, label);
}

/* The first request is an "add", so that it cannot replace what another has just put there. */
void ilm_lsp_set(struct router *router, const struct forwarding *entry)
{
	struct daemon *d = daemon_of(router);
	bool installed = label_set_has(&d->ilm->installed, entry->label);
	struct lsp lsp;

	lsp_init(&lsp);
	set_label(&lsp.in, label_value(entry->label), entry->context);
	lsp.from.ifindex = label_ifindex(router, entry->label);
	lsp.in.model = entry->model;
	lsp.owner = OWNER_DAEMON;
	lsp.local = entry->local;
	lsp.pops = !entry->count;
	if (lsp.pops)
		lsp_add_nexthop(&lsp);
	for (unsigned int i = 0; i < entry->count; i++)
		add_nexthop(d, &lsp, &entry->hops[i]);

	lsp_encode(batch_begin(d, BATCH_INSTALL,
			       installed ? MPLSDS_CMD_LSP_REPLACE : MPLSDS_CMD_LSP_ADD,
			       lsp_refused),
		   &lsp);
	label_set_put(&d->ilm->installed, entry->label, true);
}

void ilm_delete_lsp(struct daemon *d, uint32_t label)
{
	ilm_put_label(d, batch_begin(d, BATCH_DELETE, MPLSDS_CMD_LSP_DEL, deletion_refused), label);
}

void ilm_lsp_del(struct router *router, uint32_t label)
{
	struct daemon *d = daemon_of(router);

	if (label_set_has(&d->ilm->installed, label))
		ilm_delete_lsp(d, label);
	label_set_put(&d->ilm->installed, label, false);
	label_set_put(&d->ilm->lost, label, false);
}
