# Builds the worked examples against an installed lode. For one that is only built, put its build
# folder on PKG_CONFIG_PATH.

CFLAGS = -O2 -g -Wall -Wextra
LODE_FLAGS = `pkg-config --cflags --libs lode`
BUILT = anneal/anneal.so contrast/contrast.so from-c/sizes

all: $(BUILT)

%.so: %.c
	$(CC) $(CPPFLAGS) $(CFLAGS) -shared -fPIC $(LDFLAGS) -o $@ $< $(LODE_FLAGS)

from-c/sizes: from-c/sizes.c
	$(CC) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $< $(LODE_FLAGS)

clean:
	rm -f $(BUILT)

.PHONY: all clean
