# SPDX-License-Identifier: GPL-2.0
#
# Kbuild describes the modules and helper/Makefile the programs; this file only calls on them.

KDIR ?= /lib/modules/$(shell uname -r)/build

prefix ?= /usr/local
sbindir ?= $(prefix)/sbin
includedir ?= $(prefix)/include
mandir ?= $(prefix)/share/man

MAKEFLAGS += --no-print-directory

# Debian's "make kernelrelease" is not what uname -r says; this is.
release = $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' '$(KDIR)/include/generated/utsrelease.h')
moduledir = /lib/modules/$(release)/updates
depmod = $(if $(DESTDIR),,depmod $(release))

# Type information for the module is optional, but kbuild stops if it cannot make it.
kbuild_flags = $(if $(shell command -v pahole),,CONFIG_DEBUG_INFO_BTF_MODULES=)

modules := mplsds mplsds_link
programs := helper/mplsds helper/mplsdsd
pages := $(wildcard docs/man/*.8)

.PHONY: all module programs headers install uninstall clean test fuzz lint format demo shell bench help

all: module programs

module: headers
	$(MAKE) -C '$(KDIR)' M='$(CURDIR)' $(kbuild_flags) modules

programs:
	$(MAKE) -C helper

headers:
	@test -e '$(KDIR)/include/generated/utsrelease.h' || { \
		echo "There are no kernel headers in $(KDIR)."; \
		echo "Install them (on Debian, linux-headers-$$(uname -r)), or give KDIR=DIR."; \
		echo "'make test' and 'make demo' fetch their own; 'make programs' needs none."; \
		exit 1; \
	} >&2

install: all
	install -D -m 644 -t '$(DESTDIR)$(moduledir)' mplsds*.ko
	install -D -m 755 -t '$(DESTDIR)$(sbindir)' $(programs)
	install -D -m 644 -t '$(DESTDIR)$(mandir)/man8' $(pages)
	install -D -m 644 -t '$(DESTDIR)$(includedir)/linux' $(modules:%=uapi/%.h)
	$(depmod)

uninstall: headers
	rm -f $(modules:%='$(DESTDIR)$(moduledir)/%.ko')
	rm -f $(modules:%='$(DESTDIR)$(includedir)/linux/%.h')
	rm -f $(patsubst %,'$(DESTDIR)$(sbindir)/%',$(notdir $(programs)))
	rm -f $(patsubst %,'$(DESTDIR)$(mandir)/man8/%',$(notdir $(pages)))
	$(depmod)

# kbuild's own "clean" needs the headers, and would sweep the other directories too.
clean:
	rm -f *.o *.ko *.mod *.mod.c .*.o .*.cmd Module.symvers modules.order kmod/*.o kmod/.*.cmd
	rm -f kmod/link/*.o kmod/link/.*.cmd
	rm -rf .build .checkpatch-camelcase.*
	$(MAKE) -C helper clean
	$(MAKE) -C selftests clean
	$(MAKE) -C selftests/unit clean

test:
	@scripts/test $(addprefix --kernel ,$(KERNEL)) $(TESTS)

fuzz:
	@scripts/deps test
	@$(MAKE) -s -C selftests/fuzz run

lint:
	@scripts/lint

format:
	@scripts/lint --format

demo shell:
	@scripts/deps demo
	@$(MAKE) -s programs
	@scripts/demo $(if $(filter shell,$@),--shell)

bench:
	@scripts/deps bench frr
	@$(MAKE) -s programs
	@$(MAKE) -s -C selftests
	@selftests/bench/run

help:
	@echo 'On a router (these install no packages):'
	@echo '  all        build the modules and the programs; KDIR=DIR names the kernel headers'
	@echo '  module     build mplsds.ko and mplsds_link.ko alone'
	@echo '  programs   build the programs alone'
	@echo '  install    install them; honours DESTDIR and prefix'
	@echo '  uninstall  remove them again'
	@echo '  clean      remove everything that was built in this directory'
	@echo 'In a QEMU guest (these install the Debian packages that are missing):'
	@echo '  demo       show classes of traffic crossing a network of routers'
	@echo '  shell      start a shell in that network'
	@echo '  test       run the tests; KERNEL=6.1|6.12|debug and TESTS="a.sh b.sh" select'
	@echo '  bench      measure the cost of a packet'
	@echo 'For patches (these install packages too):'
	@echo '  lint       check style and types'
	@echo '  fuzz       fuzz the protocols; TIME=SECONDS for each, and ONLY=rsvp selects'
	@echo '  format     lay out the C sources'
