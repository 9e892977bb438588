#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The admission engine alone: on this machine, where cache misses count, and in the guest, where the
# load of this machine does not.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"

program=$top/.build/bench/admission

cd "$top"
mkdir -p "${program%/*}"
make -s -C helper
cc -O2 -std=gnu11 -D_GNU_SOURCE -Ihelper -Iuapi -o "$program" selftests/bench/admission.c \
	helper/{te,lib}/*.o -lmnl
"$program" nanoseconds
scripts/guest --icount 6.12 "$program" instructions
