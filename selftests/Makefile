# SPDX-License-Identifier: GPL-2.0
#
# tools/NAME.c, or the sources in tools/NAME/, become the program bin/NAME.

CFLAGS ?= -O2 -g
CFLAGS += -std=gnu11 -Wall -Wextra -Wshadow -Wmissing-prototypes
CPPFLAGS += -D_GNU_SOURCE -I../uapi
LDLIBS += -Wl,--as-needed -lmnl -pthread

tools := $(sort $(basename $(wildcard tools/*.c)) $(patsubst %/,%,$(dir $(wildcard tools/*/*.c))))
programs := $(tools:tools/%=bin/%)
libraries := $(wildcard lib*.sh)
debug_tests := $(sort $(wildcard debug_*.sh))
tests := $(sort $(filter-out $(libraries) $(debug_tests),$(wildcard *.sh)))

.PHONY: all list list-debug install clean

all: $(programs)

.SECONDEXPANSION:
bin/%: $$(wildcard tools/$$*.c tools/$$*/*.[ch] tools/*.h) $(wildcard ../uapi/*.h)
	@mkdir -p bin
	$(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.c,$^) $(LDLIBS)

list:
	@for test in $(tests); do echo $$test; done

list-debug:
	@for test in $(debug_tests); do echo $$test; done

# Adds the collection "mplsds" to an installed kselftest tree, which supplies run_kselftest.sh.
install: all
	$(if $(INSTALL_PATH),,$(error give INSTALL_PATH=DIR))
	install -D -m 755 -t '$(INSTALL_PATH)/mplsds' $(tests) $(debug_tests)
	install -D -m 755 -t '$(INSTALL_PATH)/mplsds/bin' $(programs)
	install -D -m 644 -t '$(INSTALL_PATH)/mplsds' $(libraries) config settings
	install -D -m 644 -t '$(INSTALL_PATH)/mplsds/bin' ../scripts/lab-*.sh
	cp -r ../docs/examples '$(INSTALL_PATH)/mplsds'
	touch '$(INSTALL_PATH)/kselftest-list.txt'
	sed -i '/^mplsds:/d' '$(INSTALL_PATH)/kselftest-list.txt'
	printf 'mplsds:%s\n' $(tests) >>'$(INSTALL_PATH)/kselftest-list.txt'

clean:
	rm -rf bin
