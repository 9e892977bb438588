// SPDX-License-Identifier: GPL-2.0
/* Each way to spoil one attribute of a sound request. */
#include <errno.h>
#include <stdlib.h>

#include "nlreq.h"

static struct request sound, spoilt;
static int faults;

/* Sends the spoilt request, and makes it sound again. */
static void expect_refusal(const char *how, const char *name)
{
	struct answer answer;
	const char *fault = judge(request_build(&spoilt), &answer);

	if (!fault && answer.error != EINVAL && answer.error != ERANGE)
		fault = "not refused as malformed";
	if (fault) {
		complain(&sound, &answer, fault);
		printf("  with %s: %s\n", how, name);
		faults++;
	}
	request_copy(&spoilt, &sound);
}

/* Adds what does not belong in the nest at @index, which is -1 for the message itself. */
static void spoil_nest(int index)
{
	enum use takes = index < 0 ? sound.command->takes : SETTING;
	int depth = index < 0 ? 0 : sound.node[index].depth + 1;
	struct attr unknown = { .kind = U32 };
	const struct attr *attr;

	for (attr = request_set_at(&sound, index); attr->name; attr++) {
		if (attr->use <= takes)
			continue;
		request_insert(&spoilt, index + 1, depth, attr);
		expect_refusal("an attribute that is not for this request", attr->name);
	}

	request_insert(&spoilt, index + 1, depth, &unknown);
	expect_refusal("attribute 0 beside", attr[-1].name);
	unknown.type = attr[-1].type + 1;
	request_insert(&spoilt, index + 1, depth, &unknown);
	expect_refusal("an unknown attribute after", attr[-1].name);
}

static void spoil_attribute(int index)
{
	const struct attr *attr = sound.node[index].attr;
	struct node *node = &spoilt.node[index];

	node->type ^= NLA_F_NESTED;
	expect_refusal("NLA_F_NESTED inverted", attr->name);
	if (attr->kind == NEST) {
		spoil_nest(index);
		return;
	}
	if (attr->kind != FLAG) {
		node->len--;
		expect_refusal("a byte less", attr->name);
	}
	if (attr->kind != STRING) {
		node->len++;
		expect_refusal("a byte more", attr->name);
		node->len += 4;
		expect_refusal("four bytes more", attr->name);
	}
}

int run_strict(void)
{
	while (request_read(&sound)) {
		struct answer answer;
		const char *fault;

		request_copy(&spoilt, &sound);
		spoil_nest(-1);
		for (int i = 0; i < sound.count; i++)
			spoil_attribute(i);

		fault = judge(request_build(&sound), &answer);
		if (fault || answer.error) {
			complain(&sound, &answer, fault ?: "the sound request is refused");
			faults++;
		}
		free(sound.text);
	}
	return faults;
}
