# The fuzzer holds the core, and finds its plugins in lode/ beside itself. Only code that parses
# is instrumented, which keeps the build short.
OUT = build-fuzz
CC = clang
PACKAGES = inih jansson zlib libxxhash
CFLAGS := -std=c11 -D_GNU_SOURCE -DPACKAGE_VERSION='"fuzz"' -DOWN_PLUGINS='"formats.so"' \
	-Icore/include -fPIC -MMD -fvisibility=hidden -gline-tables-only \
	$(shell pkg-config --cflags $(PACKAGES) igraph expat)
SANITIZE = -fsanitize=address,undefined -fno-sanitize-recover=all

objects = $(patsubst %.c,$(OUT)/%.o,$(wildcard $(1)))
CORE = $(filter-out $(OUT)/core/cli/%,$(call objects,core/*/*.c core/*/*/*.c tests/fuzz/*.c))
FORMATS = $(call objects,plugins/formats/*.c)
IGRAPH = $(call objects,plugins/formats/igraph/*.c plugins/formats/scan.c plugins/formats/figures.c)
PARSERS = $(FORMATS) $(IGRAPH) $(call objects,core/base/*.c core/config/*.c core/data/*.c core/text/*.c)

all: $(OUT)/fuzz $(OUT)/lode/formats.so $(OUT)/lode/extra/igraph.so

$(PARSERS): CFLAGS += $(SANITIZE) -fsanitize=fuzzer-no-link

$(OUT)/%.o: %.c
	mkdir -p $(@D)
	$(CC) $(CFLAGS) -c $< -o $@

$(OUT)/fuzz: $(CORE)
	$(CC) $(SANITIZE) -fsanitize=fuzzer -rdynamic $^ -o $@ $$(pkg-config --libs $(PACKAGES)) -lm

$(OUT)/lode/formats.so: $(FORMATS)
	mkdir -p $(@D)
	$(CC) -shared $^ -o $@

$(OUT)/lode/extra/igraph.so: $(IGRAPH)
	mkdir -p $(@D)
	$(CC) -shared $^ -o $@ $$(pkg-config --libs igraph expat)

-include $(patsubst %.o,%.d,$(CORE) $(FORMATS) $(IGRAPH))
