// SPDX-License-Identifier: GPL-2.0
/* "te class": the TE-Class mapping (RFC 4124 section 4.2.1). */
#include <errno.h>

#include "daemon/request.h"

struct class_value {
	uint8_t index;
	struct te_class_conf conf;
};

static void make_key(char *key, unsigned int index)
{
	snprintf(key, ITEM_KEY_SIZE, "class %u", index);
}

static int parse_key(struct parser *p, char *key)
{
	uint8_t index;

	parser_accept(p, "class");
	if (parser_byte(p, &term_index, &index))
		return -1;
	make_key(key, index);
	return 0;
}

static int parse_class(struct parser *p, struct draft *draft)
{
	struct class_value value;
	char key[ITEM_KEY_SIZE];

	if (te_class_parse(p, &value.index, &value.conf))
		return -1;
	make_key(key, value.index);
	draft_key(draft, key);
	draft_value(draft, &value, sizeof(value));
	return 0;
}

void config_te_classes(const struct config *config, struct te_class_conf *classes)
{
	memset(classes, 0, TE_CLASSES * sizeof(*classes));
	for (const struct item *item = config_first(config, &te_class_kind); item;
	     item = item->hh.next) {
		const struct class_value *value = item->value;

		classes[value->index] = value->conf;
	}
}

/* In a file it is the later of two twins that is blamed, and the tunnel that does not fit. */
static int check_class(const struct scope *scope, struct item *item, struct error *err)
{
	const struct class_value *value = item->value;
	struct te_class_conf classes[TE_CLASSES];

	for (const struct item *other = config_first(scope->config, &te_class_kind); other;
	     other = other->hh.next) {
		const struct class_value *twin = other->value;

		if (twin->index != value->index && (!scope->file || other->line < item->line) &&
		    twin->conf.class_type == value->conf.class_type &&
		    twin->conf.priority == value->conf.priority)
			return error_refused(err, EEXIST,
					     "TE-Class %u is class-type %u priority %u already; expected another pair",
					     twin->index, twin->conf.class_type,
					     twin->conf.priority);
	}
	if (scope->file)
		return 0;
	config_te_classes(scope->config, classes);
	classes[value->index] = value->conf;
	return config_check_tunnels(scope->config, classes, err);
}

static int check_del(struct daemon *d, const struct item *item, struct error *err)
{
	const struct class_value *value = item->value;
	struct te_class_conf classes[TE_CLASSES];

	config_te_classes(&d->config, classes);
	classes[value->index].used = false;
	return config_check_tunnels(&d->config, classes, err);
}

/* The protocols look again from a timer, so they never see half of a reload. */
static int apply_class(struct daemon *d, const struct item *item, struct error *err)
{
	const struct class_value *value = item->value;

	policy_class_set(&d->router, value->index, &value->conf);
	return 0;
}

static void remove_class(struct daemon *d, const struct item *item)
{
	const struct class_value *value = item->value;

	policy_class_set(&d->router, value->index, &(struct te_class_conf){});
}

static void print_class(struct daemon *d, const struct item *item, struct printer *pr)
{
	const struct class_value *value = item->value;

	te_class_print(pr, value->index, &value->conf);
}

static int show_classes(struct request *request, struct parser *p)
{
	struct te_class_conf classes[TE_CLASSES];
	struct printer *pr = &request->printer;
	const struct class_value *only = NULL;
	const struct item *item;

	parser_accept(p, "class");
	if (parser_peek(p)) {
		item = request_find_item(request, &te_class_kind, p);
		if (!item)
			return -1;
		only = item->value;
	}

	config_te_classes(&request->daemon->config, classes);
	print_list_begin(pr);
	for (unsigned int i = 0; i < TE_CLASSES; i++) {
		if (!classes[i].used || (only && only->index != i))
			continue;
		print_record_begin(pr);
		te_class_print(pr, i, &classes[i]);
		print_record_end(pr);
	}
	print_list_end(pr, false);
	return 0;
}

const struct kind te_class_kind = {
	.word = "te",
	.verbs = BIT(VERB_CLASS),
	.key = parse_key,
	.parse = parse_class,
	.check = check_class,
	.check_del = check_del,
	.apply = apply_class,
	.remove = remove_class,
	.print = print_class,
	.show = show_classes,
};
