# Builds overlay.c in the current folder: `make` here, or `make -f PATH/Makefile` anywhere.
# On Debian it needs libwayland-dev and wayland-protocols.
here := $(dir $(lastword $(MAKEFILE_LIST)))
protocols := $(shell pkg-config --variable=pkgdatadir wayland-protocols)

vpath overlay.c $(here)
vpath %.xml $(here)../protocol $(protocols)/stable/xdg-shell

overlay: overlay.c transom-v1.c xdg-shell.c transom-v1.h xdg-shell.h
	$(CC) -Wall $(CFLAGS) -I. -o $@ $(filter %.c,$^) $(shell pkg-config --cflags --libs wayland-client)

%.h: %.xml
	wayland-scanner client-header $< $@

%.c: %.xml
	wayland-scanner private-code $< $@
