# SPDX-License-Identifier: GPL-2.0
#
# Each test_NAME.c is a cmocka program, built under ASan and UBSan with the code that it tests.

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O1 -g
O ?= ../../.build/unit

packages := cmocka libmnl json-c nettle
sanitize := -fsanitize=address,undefined -fno-sanitize-recover=all
flags := -std=gnu11 -D_GNU_SOURCE -I../../helper -I../../uapi -Wall -Wextra -Wno-unused-parameter \
	 -Wno-missing-field-initializers $(shell $(PKG_CONFIG) --silence-errors --cflags $(packages))
libs := $(shell $(PKG_CONFIG) --silence-errors --libs $(packages))

# All that does no I/O of the daemon's or the command's, and every file here that is not a test.
code := $(patsubst ../../%,%,$(wildcard $(patsubst %,../../helper/%/*.c,lib te rsvp ldp)))
shared := $(patsubst %.c,$(O)/%.o,$(code) $(filter-out test_%,$(wildcard *.c)))
tests := $(patsubst %.c,$(O)/%,$(sort $(wildcard test_*.c)))

vpath %.c ../..

.PHONY: all run clean

all: $(tests)

run: $(tests)
	@status=0; \
	for test in $(tests); do CMOCKA_MESSAGE_OUTPUT=TAP $$test || status=1; done; \
	exit $$status

$(tests): %: %.o $(shared)
	$(CC) $(sanitize) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(libs)

$(O)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(flags) $(sanitize) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

clean:
	rm -rf $(O)

-include $(tests:=.d) $(shared:.o=.d)
