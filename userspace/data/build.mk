# SPDX-License-Identifier: GPL-2.0-or-later
# `make install`, `make uninstall` and `make deb`. Documentation/install.md describes them.

PREFIX ?= /usr/local
# How `make install` treats the module: auto, dkms, plain or none.
MODULE ?= auto
# Whether it installs dov-tray: yes or no. The default is yes once `make tray` has built it.
TRAY ?= $(if $(wildcard $(BUILD)/dov-tray),yes,no)
DEB_PACKAGES := build-essential debhelper dh-dkms $(TRAY_PACKAGES)

installer = DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' BUILD='$(BUILD)' VERSION=$(VERSION) \
	MODULE=$(MODULE) TRAY=$(TRAY) KDIR='$(KDIR)' MODULE_SRCS='$(MODULE_SRCS)' \
	userspace/data/installer

.PHONY: install uninstall deb
install: $(BUILD)/dov $(if $(filter yes,$(TRAY)),$(BUILD)/dov-tray)
	$(Q)$(installer) install

uninstall:
	$(Q)$(installer) uninstall

# From a copy, since dpkg-buildpackage cleans and writes in the tree and in the folder above it.
deb:
	$(Q)tests/need-packages $(BUILD_PACKAGES) $(DEB_PACKAGES)
	$(Q)rm -rf $(BUILD)/deb && mkdir -p $(BUILD)/deb/source
	$(Q)cp -a $(wildcard Makefile README.md COPYING Documentation debian include kernel tests tools \
		udev userspace) $(BUILD)/deb/source
	$(call say,DEB,$(BUILD)/deb)
	$(Q)cd $(BUILD)/deb/source && unset MAKEFLAGS MAKELEVEL BUILD CFLAGS && \
		dpkg-buildpackage --build=binary --no-sign --jobs=$(JOBS) >../log 2>&1 || \
		{ tail -n 20 ../log | cut -c 1-200; exit 1; }
	$(Q)rm -rf $(BUILD)/deb/source
	@echo 'To install: sudo apt install linux-headers-amd64 $(abspath $(BUILD))/deb/dov{,-dkms,-tray}_*.deb'
