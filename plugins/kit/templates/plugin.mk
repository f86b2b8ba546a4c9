# `make` builds my-plugin.so, `make run` runs my-plugin.ini, and `make check` tests the plugin.

# The lode that wrote this file is tried first, and then any other that is installed.
export PKG_CONFIG_PATH := @PACKAGE_FOLDER@:$(PKG_CONFIG_PATH)
export PATH := @COMMAND_FOLDER@:$(PATH)

CFLAGS = -O2 -g -Wall -Wextra

my-plugin.so: my-plugin.c
	@pkg-config --print-errors --exists lode
	$(CC) $(CPPFLAGS) $(CFLAGS) -shared -fPIC -Wl,--no-undefined $(LDFLAGS) -o $@ my-plugin.c \
	    `pkg-config --cflags --libs lode` $(LDLIBS)

run: my-plugin.so
	lode run my-plugin.ini

check: my-plugin.so
	lode check-plugin my-plugin.so

clean:
	rm -f my-plugin.so

.PHONY: run check clean
