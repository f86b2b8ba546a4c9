ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/core/include $(INIH_CFLAGS) $(JANSSON_CFLAGS) \
	$(ZLIB_CFLAGS) $(EXPAT_CFLAGS) $(XXHASH_CFLAGS) $(NAUTY_CFLAGS) $(IGRAPH_CFLAGS) $(CUNIT_CFLAGS) \
	$(MPI_CFLAGS) -DOWN_PLUGINS='"$(notdir $(plugin_LTLIBRARIES:.la=.so))"'
# Without contraction, a seed gives the same bytes on machines with and without fused multiply-add.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden -fno-semantic-interposition -fno-plt \
	-ffp-contract=off $(WARNINGS)

# Plugins in extra/ link heavy libraries, and are loaded only when a name is not found elsewhere.
plugindir = $(libdir)/lode
extraplugindir = $(plugindir)/extra
MODULE_FLAGS = -module -avoid-version -shared -Wl,--as-needed
LIBLODE = core/liblode.la

plugin_LTLIBRARIES =
extraplugin_LTLIBRARIES =
check_LTLIBRARIES =
check_PROGRAMS = tests/unit
tests_unit_SOURCES =
TESTS =
EXTRA_DIST =
CLEANFILES =

include core/local.am
include core/crew/local.am
include core/data/local.am
include core/match/image.am
include core/sweep/local.am
include core/commands/match/local.am

include plugins/formats/local.am

include plugins/canon/local.am

include plugins/fs3/local.am

include plugins/exact/local.am

include plugins/musk/local.am

include plugins/tools/local.am

include plugins/report/local.am

include plugins/xml/local.am

include plugins/seus/local.am

include plugins/fanta/local.am

include plugins/mpi/local.am

include plugins/kit/local.am

include packaging/local.am

include tests/local.am
include tests/hardship/local.am
include tests/cli.am
