# SPDX-License-Identifier: GPL-2.0

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g

warnings := -Wall -Wextra -Wshadow -Wformat=2 -Wmissing-prototypes -Wno-unused-parameter \
	    -Wno-missing-field-initializers
flags := -std=gnu11 -D_GNU_SOURCE -I. -I../uapi $(warnings) \
	 $(shell $(PKG_CONFIG) --silence-errors --cflags libmnl libevent_core nettle)

# $(call library,PACKAGE,NAME)
library = $(shell $(PKG_CONFIG) --silence-errors --libs $(1) || echo -l$(2))
objects_in = $(patsubst %.c,%.o,$(sort $(wildcard $(addsuffix /*.c,$(1)))))

.PHONY: all clean

all: mplsds mplsdsd

mplsds: $(call objects_in,cli lib te rsvp)
mplsds: libs := $(call library,nettle,nettle)
mplsdsd: $(call objects_in,daemon lib te rsvp ldp)
mplsdsd: libs := $(call library,libevent_core,event_core) $(call library,nettle,nettle)

# Renamed into place, so that nothing runs a half-written program.
mplsds mplsdsd:
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@.$$$$ $^ $(libs) $(call library,libmnl,mnl) $(LDLIBS) && \
		mv $@.$$$$ $@

%.o: %.c
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

clean:
	rm -f mplsds mplsdsd */*.o */*.d

-include $(wildcard */*.d)
