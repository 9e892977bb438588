# SPDX-License-Identifier: GPL-2.0

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g

warnings := -Wall -Wextra -Wshadow -Wformat=2 -Wmissing-prototypes -Wno-unused-parameter \
	    -Wno-missing-field-initializers
flags := -std=gnu11 -D_GNU_SOURCE -I. -I../uapi $(warnings) \
	 $(shell $(PKG_CONFIG) --silence-errors --cflags libmnl)
libs := $(shell $(PKG_CONFIG) --silence-errors --libs libmnl || echo -lmnl)

objects := $(patsubst %.c,%.o,$(sort $(wildcard cli/*.c lib/*.c)))

.PHONY: all clean

all: mplsds

# Renamed into place, so that nothing runs a half-written program.
mplsds: $(objects)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@.$$$$ $^ $(libs) $(LDLIBS) && mv $@.$$$$ $@

%.o: %.c
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

clean:
	rm -f mplsds */*.o */*.d

-include $(objects:.o=.d)
