// SPDX-License-Identifier: GPL-2.0
/* Does the I/O of one &struct rsvp_host with one call, until it is told to stop. */
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <sys/param.h>
#include <sys/signalfd.h>
#include <time.h>

#include "cli/cli.h"
#include "lib/reserve_conf.h"
#include "lib/rsvp_conf.h"
#include "lib/rsvp_socket.h"
#include "lib/socket.h"

#define PACKETS_PER_TURN 64
#define TIMERS_PER_TURN 64
#define DISCARD_PORT 9
#define LINE_SIZE 64

enum {
	FD_RSVP,
	FD_SIGNALS,
	FD_RATES,
	FD_COUNT
};

/**
 * struct end - this end of the reservation
 * @cli: where to print
 * @conf: the line
 * @host: the protocol
 * @call: its only call
 * @sender: the way out
 * @listener: and the way in
 * @fds: what is waited for
 * @start: on the host's clock
 * @said: the last outcome
 * @succeeded: the network's last word was yes
 * @refused: its last word was no
 * @line: what has been read of the next rate
 * @line_len: of that
 */
struct end {
	struct cli *cli;
	struct reserve_conf conf;
	struct rsvp_host *host;
	struct rsvp_call *call;
	struct rsvp_sender *sender;
	struct rsvp_listener listener;
	struct pollfd fds[FD_COUNT];
	uint64_t start;
	char said[RSVP_OUTCOME_SIZE];
	bool succeeded;
	bool refused;
	char line[LINE_SIZE];
	size_t line_len;
};

static void print_outcome(struct printer *pr, const struct rsvp_outcome *outcome)
{
	static const char *const states[] = {
		[RSVP_CALL_WAITING] = "waiting",   [RSVP_CALL_REQUESTED] = "requested",
		[RSVP_CALL_RESERVED] = "reserved", [RSVP_CALL_REFUSED] = "refused",
		[RSVP_CALL_ENDED] = "ended",
	};

	if (!pr->json) {
		fprintf(pr->out, "%s\n", outcome->text);
		return;
	}
	print_record_begin(pr);
	print_string(pr, "state", NULL, states[outcome->state]);
	if (outcome->rate) {
		print_rate(pr, "rate", NULL, outcome->rate);
		print_string(pr, "service", NULL,
			     outcome->guaranteed ? "guaranteed" : "controlled-load");
	}
	if (outcome->state == RSVP_CALL_REFUSED) {
		print_number(pr, "error_code", NULL, outcome->code);
		print_number(pr, "error_value", NULL, outcome->value);
		print_flag(pr, "in_place", NULL, outcome->in_place);
	}
	if (outcome->node.family)
		print_string(pr, "node", NULL, ADDR_TEXT(&outcome->node));
	print_string(pr, "text", NULL, outcome->text);
	print_record_end(pr);
}

static void report(void *data, const struct rsvp_outcome *outcome)
{
	struct end *end = data;

	if (strcmp(outcome->text, end->said) != 0)
		print_outcome(&end->cli->printer, outcome);
	memcpy(end->said, outcome->text, sizeof(end->said));
	if (outcome->state == RSVP_CALL_REFUSED) {
		end->succeeded = outcome->in_place;
		end->refused = !outcome->in_place;
	} else if (outcome->state == RSVP_CALL_RESERVED ||
		   (outcome->state == RSVP_CALL_REQUESTED && !end->conf.request.confirm)) {
		end->succeeded = true;
		end->refused = false;
	}
}

/* A UDP socket that sends nothing asks the kernel, whatever its rules. Returns 0 or an errno. */
static int ask_route(struct addr *own, const struct addr *peer, unsigned int *mtu)
{
	uint8_t family = own->family ?: peer->family;
	int fd = socket(family, SOCK_DGRAM | SOCK_CLOEXEC, 0), code = 0;
	union socket_name local = socket_name(own, 0), remote = socket_name(peer, DISCARD_PORT);
	socklen_t size = sizeof(local), mtu_size = sizeof(*mtu);

	if (fd < 0)
		return errno;
	if ((own->family && bind(fd, &local.any, sizeof(local))) ||
	    (peer->family && connect(fd, &remote.any, sizeof(remote))) ||
	    getsockname(fd, &local.any, &size))
		code = errno;
	else
		*own = socket_name_addr(&local);
	getsockopt(fd, family == AF_INET ? IPPROTO_IP : IPPROTO_IPV6,
		   family == AF_INET ? IP_MTU : IPV6_MTU, mtu, &mtu_size);
	close(fd);
	return code;
}

/* What is wrong with the request is said before what is wrong with the host. */
static int locate(struct rsvp_request *request, struct rsvp_host_config *config, struct error *err)
{
	struct addr *own = request->sender ? &request->src : &request->dst;
	struct addr *peer = request->sender ? &request->dst : &request->src;
	bool given = own->family;
	int code = ask_route(own, peer, &config->mtu);
	const char *fault;

	if (code && !given)
		*own = *peer;
	fault = rsvp_request_check(request);
	if (fault && (!code || given || addr_is_multicast(peer)))
		return error_usage(err, "%s", fault);
	if (code == EADDRNOTAVAIL && given)
		return error_refused(err, code, "%s is not an address of this host",
				     ADDR_TEXT(own));
	if (code)
		return error_refused(err, code, "cannot reach %s: %s",
				     ADDR_TEXT(peer->family ? peer : own), strerror(code));
	config->addr = *own;
	return 0;
}

static void queue_packet(void *driver, const struct rsvp_packet *packet)
{
	const struct end *end = driver;

	rsvp_sender_queue(end->sender, packet, RSVP_ROUTED_MTU);
}

static void make_room(void *end)
{
	rsvp_sender_flush(((struct end *)end)->sender);
}

static void send_failed(void *end, const struct addr *to, const char *cause)
{
	fprintf(stderr, "mplsds: cannot send RSVP to %s: %s\n", ADDR_TEXT(to), cause);
}

static void take_packets(struct end *end)
{
	struct rsvp_packet packet;

	for (int i = 0; i < PACKETS_PER_TURN; i++) {
		int got = rsvp_listener_read(&end->listener, &packet);

		if (got < 0)
			return;
		if (got)
			rsvp_receive(end->host->rsvp, &packet);
	}
}

/* A bad line changes nothing. */
static void set_rate(struct end *end)
{
	char *word = end->line;
	struct error err;
	struct parser p;
	uint64_t rate;

	end->line[end->line_len] = '\0';
	end->line_len = 0;
	parser_init(&p, 1, &word, &err);
	if (!parser_rate(&p, MPLSDS_MAX_RATE, &rate))
		rsvp_call_set_rate(end->call, rate);
	else if (*word)
		fprintf(stderr, "mplsds: %s\n",
			err.kind == ERROR_HELP ? "expected a RATE" : err.text);
}

static void take_rates(struct end *end)
{
	char bytes[LINE_SIZE];
	ssize_t len = read(STDIN_FILENO, bytes, sizeof(bytes));

	for (ssize_t i = 0; i < len; i++) {
		if (bytes[i] == '\n')
			set_rate(end);
		else if (end->line_len < sizeof(end->line) - 1)
			end->line[end->line_len++] = bytes[i];
	}
	if (len > 0)
		return;
	set_rate(end);
	end->fds[FD_RATES].fd = -1;
}

static uint64_t deadline_of(const struct end *end, uint32_t seconds)
{
	return seconds ? end->start + SECONDS(seconds) : TIME_NEVER;
}

static int hold(struct end *end)
{
	struct clock *clock = &end->host->router.clock;
	struct signalfd_siginfo signal;

	for (;;) {
		uint64_t last = MIN(deadline_of(end, end->conf.time),
				    deadline_of(end, end->succeeded ? 0 : end->conf.timeout));
		uint64_t next;

		clock_run(clock, TIMERS_PER_TURN);
		rsvp_sender_flush(end->sender);
		if (command_flush(end->cli))
			return -1;
		if (clock->now >= last || (end->refused && !end->conf.retry) ||
		    read(end->fds[FD_SIGNALS].fd, &signal, sizeof(signal)) > 0)
			break;

		next = MIN(clock_next(clock), last);
		poll(end->fds, FD_COUNT, next > clock->now ? MIN(next - clock->now, INT_MAX) : 0);
		clock->now = program_now();
		take_packets(end);
		if (end->fds[FD_RATES].revents)
			take_rates(end);
	}
	if (end->succeeded)
		return 0;
	return error_refused(&end->cli->err, 0,
			     end->refused ? "the reservation was refused" : "nothing was reserved");
}

/* A closed pipe must not keep the reservation from being torn down either. */
static int run_call(struct end *end, const struct rsvp_host_config *config)
{
	static const int endings[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE };
	sigset_t signals, before;
	int fd, ret;

	sigemptyset(&signals);
	for (unsigned int i = 0; i < ARRAY_SIZE(endings); i++) {
		struct sigaction action;

		/* A signal that is blocked would be heard even under nohup. */
		if (!sigaction(endings[i], NULL, &action) && action.sa_handler != SIG_IGN)
			sigaddset(&signals, endings[i]);
	}
	fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
	if (fd < 0)
		return error_refused(&end->cli->err, errno, "cannot wait for signals: %s",
				     strerror(errno));
	sigprocmask(SIG_BLOCK, &signals, &before);
	end->fds[FD_RSVP] = (struct pollfd){ end->listener.fd, POLLIN };
	end->fds[FD_SIGNALS] = (struct pollfd){ fd, POLLIN };
	end->fds[FD_RATES] = (struct pollfd){ end->conf.read_rates ? STDIN_FILENO : -1, POLLIN };

	end->start = config->now;
	end->host = rsvp_host_create(config, queue_packet, end);
	end->call = rsvp_call_open(end->host->rsvp, &end->conf.request, report, end);
	report(end, rsvp_call_outcome(end->call));
	ret = hold(end);
	rsvp_call_close(end->call);
	rsvp_host_destroy(end->host);
	rsvp_sender_flush(end->sender);
	close(fd);
	sigprocmask(SIG_SETMASK, &before, NULL);
	return ret;
}

static int configure(struct reserve_conf *conf, struct rsvp_host_config *config, struct error *err)
{
	struct key_file keys = {};

	*config = (struct rsvp_host_config){
		.refresh = conf->refresh,
		.now = program_now(),
		.seed = program_seed(),
		.epoch = time(NULL),
	};
	if (locate(&conf->request, config, err) ||
	    (*conf->key_file && key_file_read(conf->key_file, &keys, err)))
		return -1;
	config->key_count = keys.count;
	rsvp_keys_copy(config->keys, &keys);
	return 0;
}

static int reserve(struct cli *cli, struct parser *p, bool sender)
{
	static const struct rsvp_sender_ops ops = { make_room, send_failed };
	struct rsvp_host_config config;
	struct end end = { cli };
	int ret = -1;

	if (reserve_conf_parse(p, sender, &end.conf) || configure(&end.conf, &config, &cli->err))
		return -1;
	end.listener = (struct rsvp_listener){ config.addr.family, RSVP_LISTEN_LOCAL };
	if (rsvp_listener_open(&end.listener))
		return rsvp_socket_refused(&cli->err);
	end.sender = rsvp_sender_open(&ops, &end, &cli->err);
	if (end.sender) {
		ret = run_call(&end, &config);
		rsvp_sender_close(end.sender);
	}
	close(end.listener.fd);
	return ret;
}

static int run_sender(struct cli *cli, struct parser *p)
{
	return reserve(cli, p, true);
}

static int run_receiver(struct cli *cli, struct parser *p)
{
	return reserve(cli, p, false);
}

static const struct command commands[] = {
	{ "send", "to ADDR { sport PORT dport PORT | spi SPI | dscp DSCP } rate RATE [KEYWORD ...]",
	  "offer a flow, and say what is reserved for it, until interrupted", run_sender,
	  reserve_conf_tokens },
	{ "receive", "{ to | from } ADDR { dport PORT | spi SPI | dscp DSCP } [KEYWORD ...]",
	  "wait for such an offer, and reserve for it, until interrupted", run_receiver,
	  reserve_conf_tokens },
	{}
};

const struct object reserve_object = {
	.word = "reserve",
	.help = "on a host: be one end of an RSVP reservation",
	.commands = commands,
};
