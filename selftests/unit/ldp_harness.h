/* SPDX-License-Identifier: GPL-2.0 */
/* What the LDP tests share. Text lasts until the next call. */
#ifndef MPLSDS_UNIT_LDP_HARNESS_H
#define MPLSDS_UNIT_LDP_HARNESS_H

#include "harness.h"
#include "ldp/ldp.h"
#include "sim.h"

struct prefix ldp_test_prefix(const char *text);
/* "fec add" or "fec del". Wherever a prefix is text, it may be "all". */
void ldp_test_rule(struct ldp *ldp, const char *text, const struct context_spec *spec, bool add);
/* "fec replace TEXT l-lsp ef bandwidth RATE", and the state that "fec show" gives it. */
void ldp_test_rate(struct ldp *ldp, const char *text, uint64_t rate);
const char *ldp_test_rate_state(struct ldp *ldp, const char *text);
const char *ldp_test_neighbors(struct ldp *ldp);
const char *ldp_test_bindings(struct ldp *ldp, const char *prefix);
const char *ldp_test_cr_lsps(struct ldp *ldp, bool json);
/* A CR-LDP tunnel to a router's id, which also routes it. The route lasts until the next call. */
struct tunnel_config ldp_test_tunnel(const char *name, unsigned int to, uint64_t bandwidth);
/* A number of "ldp stats". */
uint64_t ldp_test_stat(struct ldp *ldp, const char *name);

extern const struct context_spec ldp_test_plain, ldp_test_ef, ldp_test_af1;
/* EXP 0 is DF, and 1 and 2 are AF21 and AF22. */
extern const struct context_spec ldp_test_map;

#endif /* MPLSDS_UNIT_LDP_HARNESS_H */
