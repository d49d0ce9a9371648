# JSCC_PACKAGE(PREFIX, MODULE, IF-FOUND, IF-MISSING)
# Sets PREFIX_CFLAGS and PREFIX_LIBS. The package's headers count as system headers, so that our
# warnings do not apply to them, and its use of OpenMP does not spread to our code.
AC_DEFUN([JSCC_PACKAGE], [
PKG_CHECK_MODULES([$1], [$2], [
  $1_CFLAGS=`AS_ECHO([" $$1_CFLAGS"]) | sed 's/ -I/ -isystem /g; s/ -fopenmp//g'`
  $3], [$4])
])

# JSCC_OPTIONAL_PACKAGE(PREFIX, OPTION, MODULE, NAME)
# Adds --without-OPTION, sets with_OPTION to yes or no, and defines HAVE_PREFIX for C and automake.
AC_DEFUN([JSCC_OPTIONAL_PACKAGE], [
AC_ARG_WITH([$2], [AS_HELP_STRING([--without-$2], [do not use $4])], [], [with_$2=check])
AS_IF([test "$with_$2" != no], [
  JSCC_PACKAGE([$1], [$3], [with_$2=yes], [
    AS_IF([test "$with_$2" != check], [AC_MSG_ERROR([$4 was asked for, but not found])])
    with_$2=no])])
AS_IF([test "$with_$2" = yes], [AC_DEFINE([HAVE_$1], [1], [Define to use $4.])])
AM_CONDITIONAL([HAVE_$1], [test "$with_$2" = yes])
])

# JSCC_XML
# libxml2 is left out only on request, since `jscc check` then has no schema to hold a file to.
AC_DEFUN([JSCC_XML], [
AC_ARG_WITH([xml], [AS_HELP_STRING([--without-xml], [do not use libxml2])], [], [with_xml=yes])
AS_IF([test "$with_xml" != no], [
  JSCC_PACKAGE([XML], [libxml-2.0], [AC_DEFINE([HAVE_XML], [1], [Define to use libxml2.])],
    [AC_MSG_ERROR([libxml2 was not found (Debian: libxml2-dev); see also --without-xml])])])
])
