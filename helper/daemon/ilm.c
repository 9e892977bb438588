// SPDX-License-Identifier: GPL-2.0
/* Follows what others do to the module, and looks after what an earlier run left in it. */
#include <errno.h>
#include <linux/filter.h>

#include "daemon/ilm.h"
#include "lib/attr.h"
#include "lib/lsp.h"
#include "lib/map.h"
#include "lib/meter.h"

#define RECEIVE_BUFFER (8 << 20)
#define MESSAGES_PER_TURN 2048
/* The router may search for each. */
#define LOSSES_PER_TURN 16

static void report_losses(struct timer *timer)
{
	struct ilm *ilm = container_of(timer, struct ilm, report);
	struct router *router = &ilm->watch.daemon->router;
	uint32_t label = 0;

	for (int i = 0; i < LOSSES_PER_TURN; i++) {
		label = label_set_next(&ilm->lost, label);
		if (label == LABEL_NONE)
			return;
		label_set_put(&ilm->lost, label, false);
		router_label_lost(router, label);
	}
	timer_start(&router->clock, timer, 1, report_losses);
}

void ilm_lose(struct daemon *d, uint32_t label)
{
	label_set_put(&d->ilm->lost, label, true);
	if (!timer_is_running(&d->ilm->report))
		timer_start(&d->router.clock, &d->ilm->report, 0, report_losses);
}

static void lsp_taken(struct daemon *d, uint32_t label)
{
	label_set_put(&d->ilm->installed, label, false);
	if (!label_is_held(&d->router, label, LABEL_SIGNALED))
		return;
	router_log_limited(&d->router, "the LSP of signaled label %u was deleted or replaced",
			   label_value(label));
	ilm_lose(d, label);
}

static bool is_marked(const struct nlmsghdr *nlh)
{
	return attr_u8(attr_next(nlh, GENL_HDRLEN, MPLSDS_A_LSP_OWNER, NULL)) == OWNER_DAEMON;
}

static const char *name_of(const struct nlmsghdr *nlh)
{
	return attr_string(attr_next(nlh, GENL_HDRLEN, MPLSDS_A_MAP_NAME, NULL));
}

static const char *meter_of(const struct nlmsghdr *nlh)
{
	return attr_string(attr_next(nlh, GENL_HDRLEN, MPLSDS_A_METER_NAME, NULL));
}

static int dump(struct daemon *d, uint8_t cmd, netlink_cb *cb, void *data, struct error *err)
{
	batch_flush(d);
	client_begin(&d->client, cmd, NLM_F_DUMP);
	return client_talk(&d->client, cb, data, err);
}

struct survey {
	struct daemon *daemon;
	struct label_set missing;
	unsigned int kept;
};

static int survey_lsp(const struct nlmsghdr *nlh, void *data)
{
	struct survey *survey = data;
	uint32_t label = ilm_label_of(survey->daemon, nlh);

	if (is_marked(nlh) && label_set_has(&survey->missing, label)) {
		label_set_put(&survey->missing, label, false);
		return 0;
	}
	label_mark(&survey->daemon->router, label, LABEL_IN_MODULE, true);
	survey->kept += is_marked(nlh);
	return 0;
}

/* Reads the module's table afresh. Returns how many LSPs of an earlier run it has, or -1. */
static int survey_lsps(struct daemon *d, struct error *err)
{
	struct survey survey = { d };
	uint32_t label = 0;
	int ret;

	batch_flush(d);
	label_set_copy(&survey.missing, &d->ilm->installed);
	label_forget(&d->router, LABEL_IN_MODULE);
	ret = dump(d, MPLSDS_CMD_LSP_GET, survey_lsp, &survey, err) ?: (int)survey.kept;
	while (ret >= 0 && (label = label_set_next(&survey.missing, label)) != LABEL_NONE)
		lsp_taken(d, label++);
	label_set_clear(&survey.missing);
	return ret;
}

static int retire_lsp(const struct nlmsghdr *nlh, void *data)
{
	uint32_t label = ilm_label_of(data, nlh);
	struct daemon *d = data;

	if (is_marked(nlh) && label != LABEL_NONE && !label_set_has(&d->ilm->installed, label))
		ilm_delete_lsp(d, label);
	return 0;
}

static int retire_map(const struct nlmsghdr *nlh, void *data)
{
	if (map_is_signaled(name_of(nlh)) && !ilm_find_map(data, name_of(nlh)))
		ilm_delete_map(data, name_of(nlh));
	return 0;
}

static int retire_meter(const struct nlmsghdr *nlh, void *data)
{
	if (meter_is_signaled(meter_of(nlh)) && !policer_find(data, meter_of(nlh)))
		ilm_delete_meter(data, meter_of(nlh));
	return 0;
}

static int retire_maps_and_meters(struct daemon *d, struct error *err)
{
	return dump(d, MPLSDS_CMD_MAP_GET, retire_map, d, err) ?:
		       dump(d, MPLSDS_CMD_METER_GET, retire_meter, d, err);
}

/* Routes and flows go first, so that none is left to lead to a label that is gone. */
void ilm_retire(struct daemon *d)
{
	struct error err;

	timer_stop(&d->router.clock, &d->ilm->hold);
	fib_retire(d);
	if ((dump(d, MPLSDS_CMD_FLOW_GET, steer_retire, d, &err) ||
	     dump(d, MPLSDS_CMD_LSP_GET, retire_lsp, d, &err) || retire_maps_and_meters(d, &err)) &&
	    err.code != ENOENT)
		daemon_warn(d, "cannot delete what is no longer signaled: %s", err.text);
	batch_flush(d);
}

static void hold_ended(struct timer *timer)
{
	struct daemon *d = container_of(timer, struct ilm, hold)->watch.daemon;

	ilm_retire(d);
	router_log(&d->router, LOG_LEVEL_NOTICE, "retired what the last run left");
}

static void hold_begin(struct daemon *d, int kept)
{
	router_log(&d->router, LOG_LEVEL_NOTICE,
		   "keeping %d LSPs of the last run until the hold time ends", kept);
	d->router.clock.now = loop_now();
	d->ilm->started = d->router.clock.now;
	timer_start(&d->router.clock, &d->ilm->hold, SECONDS(ILM_DEFAULT_HOLD), hold_ended);
}

void ilm_set_hold(struct daemon *d, uint32_t seconds)
{
	uint64_t end = d->ilm->started + SECONDS(seconds), now = d->router.clock.now;

	if (timer_is_running(&d->ilm->hold))
		timer_start(&d->router.clock, &d->ilm->hold, end > now ? end - now : 0, hold_ended);
}

/* The daemon has no copy of its LSPs to put back, so they are signaled anew. */
static void restore(struct daemon *d)
{
	struct error err;

	if (survey_lsps(d, &err) < 0) {
		daemon_fail(d, &err);
		return;
	}
	fib_retire(d);
	if (label_set_next(&d->ilm->lost, 0) != LABEL_NONE || d->router.map_count) {
		daemon_warn(d, "the module was flushed; signaling starts again");
		services_stop(d);
		if (services_start(d, &err)) {
			daemon_fail(d, &err);
			return;
		}
	}
	policers_install(d);
	config_dev_changed(d, NULL);
}

static int note_mark(const struct nlmsghdr *nlh, void *marked)
{
	*(bool *)marked = is_marked(nlh);
	return 0;
}

/* What is heard may be older than the daemon's own last change, so the module has the last word. */
static void lsp_changed(struct daemon *d, uint32_t label, bool exists)
{
	bool marked = false;
	struct error err;

	label_mark(&d->router, label, LABEL_IN_MODULE, exists);
	if (label_set_has(&d->ilm->installed, label)) {
		batch_flush(d);
		ilm_put_label(d, client_begin(&d->client, MPLSDS_CMD_LSP_GET, 0), label);
		if (client_talk(&d->client, note_mark, &marked, &err) || !marked)
			lsp_taken(d, label);
	} else if (exists) {
		lsp_taken(d, label);
	}
}

static void map_changed(struct daemon *d, const char *name, bool exists)
{
	const struct context_spec *spec = map_is_signaled(name) ? ilm_find_map(d, name) : NULL;

	if (spec && !exists)
		ilm_map_add(&d->router, spec);
	if (map_is_signaled(name))
		return;
	d->ilm->remapped = true;
	config_map_changed(d, name);
}

static int notified(const struct nlmsghdr *nlh, void *data)
{
	struct daemon *d = data;
	uint8_t cmd = client_command(&d->ilm->monitor, nlh);

	if (cmd == MPLSDS_CMD_DEV_NTF || cmd == MPLSDS_CMD_DEV_DEL_NTF ||
	    cmd == MPLSDS_CMD_FLUSH_NTF)
		d->ilm->remapped = true;
	if (client_is_farewell(&d->ilm->monitor, nlh))
		daemon_fail(d, &(struct error){ .text = "the mplsds module was unloaded" });
	else if (cmd == MPLSDS_CMD_LSP_DEL_NTF || (cmd == MPLSDS_CMD_LSP_NTF && !is_marked(nlh)))
		lsp_changed(d, ilm_label_of(d, nlh), cmd == MPLSDS_CMD_LSP_NTF);
	else if (cmd == MPLSDS_CMD_MAP_NTF || cmd == MPLSDS_CMD_MAP_DEL_NTF)
		map_changed(d, name_of(nlh), cmd == MPLSDS_CMD_MAP_NTF);
	else if (cmd == MPLSDS_CMD_METER_DEL_NTF)
		policer_install(d, policer_find(d, meter_of(nlh)));
	else if (cmd == MPLSDS_CMD_FLUSH_NTF)
		restore(d);
	return 0;
}

void ilm_poll(struct daemon *d)
{
	struct ilm *ilm = d->ilm;
	struct error err;

	for (int i = 0; i < MESSAGES_PER_TURN && !d->status && netlink_pending(&ilm->monitor.nl);
	     i++)
		ilm->overrun |= !!netlink_listen(&ilm->monitor.nl, notified, d, &err);
	if (ilm->remapped) {
		mappings_read(d);
		rsvp_roles_read(d);
	}
	ilm->remapped = false;
	if (!ilm->overrun || d->status || netlink_pending(&ilm->monitor.nl))
		return;

	ilm->overrun = false;
	router_log(&d->router, LOG_LEVEL_NOTICE,
		   "missed some of the module's changes; reading it again");
	if (survey_lsps(d, &err) < 0) {
		daemon_fail(d, &err);
		return;
	}
	policers_install(d);
	mappings_read(d);
	rsvp_roles_read(d);
	config_map_changed(d, NULL);
}

static void on_notification(struct watch *watch)
{
	ilm_poll(watch->daemon);
}

/* Drops the echo of each LSP that the daemon installs, and all news of flows. */
static void filter_echo(int fd, uint16_t family)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(family), 0, 12),
		BPF_STMT(BPF_LD | BPF_B | BPF_ABS, NLMSG_HDRLEN + offsetof(struct genlmsghdr, cmd)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, MPLSDS_CMD_FLOW_NTF, 9, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, MPLSDS_CMD_FLOW_DEL_NTF, 8, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, MPLSDS_CMD_LSP_NTF, 0, 8),
		BPF_STMT(BPF_LD | BPF_IMM, NLMSG_HDRLEN + GENL_HDRLEN),
		BPF_STMT(BPF_LDX | BPF_IMM, MPLSDS_A_LSP_OWNER),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, SKF_AD_OFF + SKF_AD_NLATTR),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0, 4, 0),
		BPF_STMT(BPF_MISC | BPF_TAX, 0),
		BPF_STMT(BPF_LD | BPF_B | BPF_IND, NLA_HDRLEN),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, OWNER_DAEMON, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	};
	const struct sock_fprog filter = { ARRAY_SIZE(code), code };

	setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter));
}

int ilm_open(struct daemon *d, struct error *err)
{
	struct ilm *ilm = xalloc(sizeof(*ilm));
	int fd, kept;

	d->ilm = ilm;
	policers_open(d);
	steer_open(d);
	if (client_subscribe(&ilm->monitor, err))
		return -1;
	fd = mnl_socket_get_fd(ilm->monitor.nl.socket);
	socket_set_buffer(fd, SO_RCVBUF, RECEIVE_BUFFER);
	filter_echo(fd, ilm->monitor.family);
	watch_start(d, &ilm->watch, fd, EV_READ, on_notification);

	mappings_read(d);
	kept = survey_lsps(d, err);
	if (kept < 0 || (!kept && retire_maps_and_meters(d, err)))
		return -1;
	if (kept)
		hold_begin(d, kept);
	return dump(d, MPLSDS_CMD_FLOW_GET, steer_retire, d, err);
}

void ilm_close(struct daemon *d)
{
	if (!d->ilm)
		return;
	timer_stop(&d->router.clock, &d->ilm->report);
	timer_stop(&d->router.clock, &d->ilm->hold);
	watch_stop(&d->ilm->watch);
	client_close(&d->ilm->monitor);
	mappings_free(d->ilm->mappings);
	label_set_clear(&d->ilm->installed);
	label_set_clear(&d->ilm->lost);
	free(d->policers);
	free(d->ilm);
}
