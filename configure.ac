AC_PREREQ([2.69])
AC_INIT([jscc], [3.0.0])
AC_CONFIG_SRCDIR([format/jscc.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

dnl libtool's current:revision:age. Added functions raise both current and age.
AC_SUBST([LIBJSCC_VERSION], [3:0:2])

: "${AR_FLAGS=cr}" "${ARFLAGS=cr}"
AC_PROG_CC
AC_PROG_CXX
AM_PROG_AR
AC_SYS_LARGEFILE
LT_INIT([disable-static win32-dll])
AS_IF([test "$enable_shared" = no],
  [AC_MSG_ERROR([the modules need a shared library; --enable-static adds a static one])])
LT_LIB_DLLOAD
AM_CONDITIONAL([HAVE_GNU_LD], [test "$with_gnu_ld" = yes])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR
AC_PATH_PROG([LDCONFIG], [ldconfig], [:], [$PATH:/sbin:/usr/sbin])

AC_ARG_ENABLE([strict],
  [AS_HELP_STRING([--enable-strict], [make warnings in the source errors])],
  [], [enable_strict=no])
WARNING_CFLAGS="-Wall -Wextra -Wconversion -Wshadow"
AS_IF([test "$enable_strict" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

JSCC_SYSTEM
JSCC_SIMD
JSCC_XML
JSCC_OPTIONAL_PACKAGE([TIFF], [tiff], [libtiff-4 >= 4.5], [libtiff])
JSCC_OPTIONAL_PACKAGE([PNG], [png], [libpng >= 1.6.31], [libpng])
JSCC_OPTIONAL_PACKAGE([MAGICK], [magick], [MagickCore], [ImageMagick])
JSCC_OPTIONAL_PACKAGE([SNDFILE], [sndfile], [sndfile], [libsndfile])
JSCC_OPTIONAL_PACKAGE([CMOCKA], [cmocka], [cmocka], [cmocka])
JSCC_PLAIN_PNG
JSCC_MAGICK_MODULE
JSCC_PYTEST
JSCC_BINDINGS

AC_CONFIG_FILES([Makefile jscc.pc:packaging/jscc.pc.in
  jscc-sender.pc:packaging/sender/jscc-sender.pc.in])
AC_CONFIG_FILES([uninstalled:packaging/uninstalled.in], [chmod +x uninstalled])
AC_OUTPUT

AS_ECHO(["
jscc $PACKAGE_VERSION will be built with:
  prefix                     $prefix
  system                     $jscc_system
  instruction sets           $jscc_simd
  schema check (libxml2)     $with_xml
  TIFF through libtiff       $with_tiff
  PNG through libpng         $jscc_png
  other picture formats      $with_magick
  recordings other than WAV  $with_sndfile
  ImageMagick coder          $jscc_coder
  unit tests (cmocka)        $with_cmocka
  end-to-end tests (pytest)  $jscc_pytest
  warnings as errors         $enable_strict
"])
