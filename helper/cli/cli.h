/* SPDX-License-Identifier: GPL-2.0 */
/* What the objects of the command share. To add one, give it a row in objects[]. */
#ifndef MPLSDS_CLI_CLI_H
#define MPLSDS_CLI_CLI_H

#include "lib/client.h"
#include "lib/control.h"
#include "lib/parser.h"
#include "lib/printer.h"
#include "lib/program.h"

/**
 * struct cli - one run of the program
 * @printer: standard output, as the options want it
 * @err: why the current command failed
 * @object: the object that is being worked on
 * @file: the batch file, or NULL
 * @line: the current command's line in it
 * @saved: it is a saved configuration
 * @client: opened by the first request, and kept for the whole batch
 * @control: likewise, to the daemon
 */
struct cli {
	struct printer printer;
	struct error err;
	const struct object *object;
	const char *file;
	unsigned long line;
	bool saved;
	struct client client;
	struct control control;
};

/**
 * struct command - a verb; a table of them ends with an empty one
 * @word: its spelling, or "" if the object is a command by itself
 * @args: what follows it
 * @help: what it does
 * @run: parses the rest of the line and acts. Returns 0, or -1 with the error set.
 * @tokens: its keywords, for help, or NULL
 */
struct command {
	const char *word;
	const char *args;
	const char *help;
	int (*run)(struct cli *cli, struct parser *p);
	const struct token *tokens;
};

/**
 * struct kernel_object - an object that lives in the module
 * @get: its MPLSDS_CMD_..._GET, and so on for @del, @ntf and @del_ntf
 * @key: parses its key into a request
 * @print: prints a message's fields into the open record
 * @save: takes a message of the dump and a &struct cli; NULL if "set" and @print make the line
 */
struct kernel_object {
	uint8_t get, del, ntf, del_ntf;
	int (*key)(struct parser *p, struct nlmsghdr *nlh);
	int (*print)(struct cli *cli, const struct nlmsghdr *nlh);
	netlink_cb *save;
};

/**
 * struct object - the first word of a command
 * @word: its spelling
 * @help: what it is
 * @commands: its verbs. Without one, "show" is run.
 * @save: prints its part of the configuration, or NULL. The printer is set to PRINT_CONFIG.
 * @flush: deletes what the module's own flush does not, or NULL
 * @kernel: for the kernel_ functions and "monitor", or NULL
 */
struct object {
	const char *word;
	const char *help;
	const struct command *commands;
	int (*save)(struct cli *cli);
	int (*flush)(struct cli *cli);
	const struct kernel_object *kernel;
};

extern const struct object map_object, meter_object, dev_object, lsp_object, stats_object;
extern const struct object link_object, flow_object;
extern const struct object qos_object, monitor_object, save_object, flush_object;
extern const struct object router_object, rsvp_object, tunnel_object, session_object;
extern const struct object te_object, ldp_object, fec_object, binding_object;
extern const struct object aggregate_object, reservation_object, reserve_object;
extern const struct object neighbor_object, reload_object;

/* Each after those that it can refer to, up to a NULL. */
extern const struct object *const objects[];

/* command.c: these return an exit status, and have reported any failure. */
int command_run(struct cli *cli, int count, char *const *words);
int command_report(struct cli *cli);
/* Sends what has been printed on its way. Returns 0, or -1 with the error set. */
int command_flush(struct cli *cli);

/* batch.c */
int batch_run(struct cli *cli, const char *path, bool force);

/* help.c */
void help_program(FILE *out);
void help_object(FILE *out, const struct object *object, const struct command *only);

/* main.c */
extern const struct token option_tokens[];

/* kernel.c: "show", "del" and the part of "save" of the current object. */
int kernel_show(struct cli *cli, struct parser *p);
int kernel_del(struct cli *cli, struct parser *p);
int kernel_save(struct cli *cli);

/* remote.c: these have the daemon run the whole line, which the caller has found to be sound. */
int remote_run(struct cli *cli, struct parser *p);
/* Succeeds if there is no daemon. */
int remote_if_running(struct cli *cli, struct parser *p);
/* For a command that takes no more words. */
int remote_plain(struct cli *cli, struct parser *p);
/* After the kernel has refused @verb: whether it concerned an object that waits for a device. */
bool remote_takes_over(struct cli *cli, struct parser *p, const char *verb);

/* save.c: begins a record with the current object's word and @verb. */
void save_begin_line(struct cli *cli, const char *verb);

#endif /* MPLSDS_CLI_CLI_H */
