# SPDX-License-Identifier: GPL-2.0
#
# Each fuzz_NAME.c is a libFuzzer target, built under ASan and UBSan with the unit tests' shared
# code. A target may write seeds into the directory $FUZZ_CORPUS when it starts.
#
#   make check                       RUNS inputs each from a fixed seed, as TAP
#   make run [TIME=600] [ONLY=NAME]  TIME seconds each, building on earlier runs
#
# An input that fails is kept as $(O)/NAME-crash-*. Give it to the target to see the failure again.

PKG_CONFIG ?= pkg-config
CLANG ?= clang
O ?= ../../.build/fuzz
TIME ?= 600
RUNS ?= 1000
ONLY ?= $(patsubst fuzz_%.c,%,$(sort $(wildcard fuzz_*.c)))

packages := cmocka libmnl json-c nettle
sanitize := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
flags := -std=gnu11 -D_GNU_SOURCE -I../../helper -I../../uapi \
	 $(shell $(PKG_CONFIG) --silence-errors --cflags $(packages))
libs := $(shell $(PKG_CONFIG) --silence-errors --libs $(packages))

code := $(wildcard $(patsubst %,../../helper/%/*.c,lib te rsvp ldp)) \
	$(patsubst ../%,../../selftests/%,$(filter-out ../unit/test_%,$(wildcard ../unit/*.c)))
objects := $(patsubst ../../%.c,$(O)/%.o,$(code))
targets := $(ONLY:%=$(O)/fuzz_%)

# A failed assertion of the simulated kernel is a crash, so that its input is kept.
export CMOCKA_TEST_ABORT := 1
# $(call fuzz,CORPUS,OPTIONS), with the target in $name. Left to itself, libFuzzer would take hours
# to try inputs longer than one message, and 20 minutes to report one that never ends.
fuzz = mkdir -p $(1) && FUZZ_CORPUS=$(1) $(O)/fuzz_$$name -artifact_prefix=$(O)/$$name- \
	-timeout=120 -len_control=0 -max_len=2048 $(2) $(1)

vpath %.c ../..

.PHONY: all check run clean

all: $(targets)

check: $(targets)
	@echo 1..$(words $(ONLY)); n=0; status=0; \
	for name in $(ONLY); do \
		n=$$((n + 1)); rm -rf $(O)/$$name.check; \
		if $(call fuzz,$(O)/$$name.check,-seed=1 -runs=$(RUNS)) 2>$(O)/$$name.log; then \
			echo "ok $$n - $$name"; \
		else \
			tail -n 60 $(O)/$$name.log; echo "not ok $$n - $$name"; status=1; \
		fi; \
	done; \
	exit $$status

run: $(targets)
	@for name in $(ONLY); do \
		$(call fuzz,$(O)/$$name.corpus,-max_total_time=$(TIME)) || exit; \
	done

# As an archive, so that a target has only what it uses.
$(O)/shared.a: $(objects)
	rm -f $@
	$(AR) rcs $@ $^

$(targets): %: %.o $(O)/shared.a
	$(CLANG) $(sanitize) -fsanitize=fuzzer -o $@ $^ $(libs)

# The branches of the simulation do not guide the fuzzer.
$(O)/helper/%.o: guide := -fsanitize=fuzzer-no-link
$(O)/fuzz_%.o: guide := -fsanitize=fuzzer-no-link

$(O)/%.o: %.c
	@mkdir -p $(@D)
	$(CLANG) $(flags) $(sanitize) $(guide) -MMD -MP -c -o $@ $<

clean:
	rm -rf $(O)

-include $(targets:=.d) $(objects:.o=.d)
