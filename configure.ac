AC_INIT([lode], [0.1.0])
AC_CONFIG_SRCDIR([core/include/lode/lode.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

: "${CFLAGS=-O2 -g}"
AC_PROG_CC
AM_PROG_AR
LT_INIT([dlopen disable-static])
PKG_PROG_PKG_CONFIG

AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([sqrt], [m])

# LODE_NEED(PREFIX, pkg-config name, Debian package)
AC_DEFUN([LODE_NEED], [PKG_CHECK_MODULES([$1], [$2], [],
  [AC_MSG_ERROR([$2 is missing: install its development files (Debian: $3)])])])
LODE_NEED([INIH], [inih], [libinih-dev])
LODE_NEED([JANSSON], [jansson], [libjansson-dev])
LODE_NEED([ZLIB], [zlib], [zlib1g-dev])
LODE_NEED([EXPAT], [expat], [libexpat1-dev])
LODE_NEED([XXHASH], [libxxhash], [libxxhash-dev])
LODE_NEED([NAUTY], [nauty], [libnauty2-dev])
LODE_NEED([IGRAPH], [igraph], [libigraph-dev])

# Only `make check` needs CUnit.
PKG_CHECK_MODULES([CUNIT], [cunit], [have_cunit=yes], [have_cunit=no])
AM_CONDITIONAL([HAVE_CUNIT], [test "$have_cunit" = yes])

AC_ARG_WITH([mpi], [AS_HELP_STRING([--without-mpi], [leave out run.engine=mpi, even if Open MPI is found])])
have_mpi=no
AS_IF([test "x$with_mpi" != xno], [PKG_CHECK_MODULES([MPI], [ompi-c], [have_mpi=yes],
  [AS_IF([test "x$with_mpi" = xyes],
    [AC_MSG_ERROR([ompi-c is missing: install its development files (Debian: libopenmpi-dev)])])])])
AM_CONDITIONAL([HAVE_MPI], [test $have_mpi = yes])

# Other people's headers are not held to our warnings.
NAUTY_CFLAGS=$(echo "$NAUTY_CFLAGS" | sed 's/\(^\| \)-I/ -isystem /g')
IGRAPH_CFLAGS=$(echo "$IGRAPH_CFLAGS" | sed 's/\(^\| \)-I/ -isystem /g')
MPI_CFLAGS=$(echo "$MPI_CFLAGS" | sed 's/\(^\| \)-I/ -isystem /g')

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
WARNINGS="-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes"
WARNINGS="$WARNINGS -Wformat=2 -Wundef -Wvla -Wwrite-strings"
AS_IF([test "x$enable_werror" = xyes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

# Every script in tests/cli is a test. Automake passes a substitution on to make unread.
AC_SUBST([CLI_TESTS], ['$(filter-out %/lib.sh,$(call scripts_in,cli))'])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
