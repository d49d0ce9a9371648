# JSCC_SYSTEM
# Chooses between POSIX and Windows.
AC_DEFUN([JSCC_SYSTEM], [
jscc_system=POSIX
AS_CASE([$host_os], [mingw*], [
  jscc_system=Windows
  AC_DEFINE([__USE_MINGW_ANSI_STDIO], [1], [Define for the printf() of C99 under MinGW.])
  AC_DEFINE([_POSIX_THREAD_SAFE_FUNCTIONS], [200112L], [Define for gmtime_r() under MinGW.])
  dnl A pkg-config without the target's prefix would find the build machine's own libraries.
  AS_IF([test "$cross_compiling" = yes && test -z "$PKG_CONFIG_LIBDIR"], [
    AS_CASE([$PKG_CONFIG], [*/pkg-config], [PKG_CONFIG=false])])
  dnl The program is linked statically, so it needs what its libraries need.
  PKG_CONFIG="$PKG_CONFIG --static"
  AS_IF([test "${with_magick:=no}" != no],
    [AC_MSG_ERROR([ImageMagick is used through modules, which jscc has none of on Windows])])
  dnl MinGW's isfinite() converts its argument in branches that are not taken.
  WARNING_CFLAGS="$WARNING_CFLAGS -Wno-float-conversion"
  JSCC_UNALIGNED_VECTORS], [AC_SEARCH_LIBS([iconv_open], [iconv])])
AM_CONDITIONAL([WINDOWS], [test $jscc_system = Windows])
AC_SUBST([SYSTEM_CFLAGS])
])

# JSCC_UNALIGNED_VECTORS
# On Windows the stack and the heap are aligned to 16 bytes, yet GCC spills AVX registers with moves
# that need 32 or 64. The assembler can make every such move an unaligned one, which is as fast.
AC_DEFUN([JSCC_UNALIGNED_VECTORS], [
AS_IF([test "$host_cpu" = x86_64 && test "$enable_simd" != no], [
  AC_MSG_CHECKING([whether the assembler can avoid aligned vector moves])
  SYSTEM_CFLAGS=-Wa,-muse-unaligned-vector-move
  jscc_saved_cflags=$CFLAGS
  CFLAGS="$CFLAGS $SYSTEM_CFLAGS"
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM], [AC_MSG_RESULT([yes])], [
    AC_MSG_RESULT([no])
    AC_MSG_WARN([AVX2 and AVX-512 are left out: on Windows they need GNU binutils 2.38 or later])
    SYSTEM_CFLAGS=
    enable_simd=no])
  CFLAGS=$jscc_saved_cflags])
])

# JSCC_PLAIN_PNG
# Without libpng and ImageMagick the utility writes PNG through zlib.
AC_DEFUN([JSCC_PLAIN_PNG], [
jscc_png=$with_png
AS_IF([test "$with_png$with_magick" = nono], [
  AC_CHECK_HEADER([zlib.h], [AC_CHECK_LIB([z], [compress], [
    jscc_png="no; it is only written, through zlib"
    ZLIB_LIBS=-lz
    AC_DEFINE([HAVE_PLAIN_PNG], [1], [Define to write PNG files with zlib alone.])])])
  AS_CASE([$host_os:$ZLIB_LIBS], [mingw*:], [AC_MSG_ERROR([a build for Windows needs libpng or zlib])])])
AM_CONDITIONAL([HAVE_PLAIN_PNG], [test -n "$ZLIB_LIBS"])
AC_SUBST([ZLIB_LIBS])
])
