# JSCC_BINDINGS
# Finds what the optional parts in bindings/ need. A build for another machine leaves them out
# unless they are asked for, since this machine's Python and gdk-pixbuf would be found.
AC_DEFUN([JSCC_BINDINGS], [
AS_IF([test "$cross_compiling" = yes], [: "${with_python=no}" "${with_pixbuf=no}"])
AS_IF([test "$prefix" = NONE], [jscc_prefix=$ac_default_prefix], [jscc_prefix=$prefix])
JSCC_PYTHON_PACKAGE
JSCC_GNURADIO_BLOCKS
JSCC_PIXBUF_LOADER
AC_CONFIG_COMMANDS_POST([AS_ECHO(["
The bindings will be built as follows:
  Python package             $jscc_python_summary
  GNU Radio blocks           $jscc_gnuradio_summary
  gdk-pixbuf loader          $jscc_pixbuf_summary
  thumbnailer                $jscc_thumbnailer_summary"]) >&AS_MESSAGE_FD])
])

# The package goes into a folder under the prefix that Python searches, if there is one.
AC_DEFUN([JSCC_PYTHON_PACKAGE], [
AC_ARG_WITH([python], [AS_HELP_STRING([--without-python], [do not install the Python package])],
  [], [with_python=check])
AC_ARG_WITH([python-dir],
  [AS_HELP_STRING([--with-python-dir=DIR],
    [where the Python package goes @<:@Python's folder under the prefix@:>@])])
jscc_python_summary=no
AS_IF([test "$with_python" != no], [
  AC_MSG_CHECKING([for Python 3.9 or later])
  jscc_site=
  for jscc_python in $PYTHON /usr/bin/python3 python3; do
    jscc_site=`$jscc_python -c '[
import os, site, sys
assert sys.version_info >= (3, 9)
folders = [os.path.relpath(folder, sys.argv[1]) for folder in site.getsitepackages()]
usual = "lib/python%d.%d/site-packages" % sys.version_info[:2]
print(next((folder for folder in folders if folder.startswith("lib")), usual))
]' "$jscc_prefix" 2>/dev/null` && break
  done
  AS_IF([test -n "$jscc_site"], [
    AC_MSG_RESULT([$jscc_python])
    with_python=yes
    PYTHON=$jscc_python
    pythondir=${with_python_dir:-'${prefix}'/$jscc_site}
    jscc_python_summary="into ${with_python_dir:-$jscc_prefix/$jscc_site}"
    $PYTHON -c 'import numpy' 2>/dev/null ||
      jscc_python_summary="$jscc_python_summary; it needs numpy, which is missing"
  ], [
    AC_MSG_RESULT([no])
    AS_IF([test "$with_python" != check],
      [AC_MSG_ERROR([the Python package was asked for, but there is no Python 3.9 or later])])
    with_python=no])])
AS_IF([test "$with_python" = yes], [AC_DEFINE([HAVE_PYTHON], [1], [Define with the Python package.])])
AM_CONDITIONAL([HAVE_PYTHON], [test "$with_python" = yes])
AC_SUBST([pythondir])
])

# The blocks are Python and YAML, so --with-gnuradio installs them even where GNU Radio is not.
AC_DEFUN([JSCC_GNURADIO_BLOCKS], [
AC_ARG_WITH([gnuradio],
  [AS_HELP_STRING([--with-gnuradio],
    [install the blocks for GNU Radio @<:@if it is found@:>@])], [], [with_gnuradio=check])
AS_CASE([$with_gnuradio-$with_python],
  [yes-no], [AC_MSG_ERROR([the blocks for GNU Radio need the Python package])],
  [check-no], [with_gnuradio=no],
  [check-yes], [
    AC_MSG_CHECKING([for GNU Radio])
    AS_IF([$PYTHON -c 'import gnuradio' 2>/dev/null], [with_gnuradio=yes], [with_gnuradio=no])
    AC_MSG_RESULT([$with_gnuradio])])
jscc_gnuradio_summary=$with_gnuradio
AM_CONDITIONAL([HAVE_GNURADIO], [test "$with_gnuradio" = yes])
])

# gdk-pixbuf searches one folder only, so an installation in the system's places has to use it.
AC_DEFUN([JSCC_PIXBUF_LOADER], [
JSCC_OPTIONAL_PACKAGE([PIXBUF], [pixbuf], [gdk-pixbuf-2.0 >= 2.36], [gdk-pixbuf])
AC_ARG_WITH([pixbuf-loader-dir],
  [AS_HELP_STRING([--with-pixbuf-loader-dir=DIR],
    [where the loader goes @<:@gdk-pixbuf's own folder for the prefixes /usr and /usr/local, else
     one under LIBDIR@:>@])])
jscc_pixbuf_variable() {
  $PKG_CONFIG --variable="gdk_pixbuf_$[]1" gdk-pixbuf-2.0
}
jscc_pixbuf_summary=no
jscc_thumbnailer_summary=no
AS_IF([test "$with_pixbuf" = yes], [
  AS_CASE([$jscc_prefix],
    [/usr | /usr/local], [pixbufloaderdir=`jscc_pixbuf_variable moduledir`],
    [pixbufloaderdir='${libdir}'/gdk-pixbuf-2.0/`jscc_pixbuf_variable binary_version`/loaders])
  pixbufloaderdir=${with_pixbuf_loader_dir:-$pixbufloaderdir}
  jscc_pixbuf_summary="into $pixbufloaderdir"
  PIXBUF_QUERY_LOADERS=`jscc_pixbuf_variable query_loaders`
  AC_PATH_PROG([PIXBUF_THUMBNAILER], [gdk-pixbuf-thumbnailer])
  AS_IF([test -n "$PIXBUF_THUMBNAILER"], [jscc_thumbnailer_summary=yes],
    [jscc_thumbnailer_summary="no: gdk-pixbuf-thumbnailer is missing"])])
AM_CONDITIONAL([HAVE_THUMBNAILER], [test "$jscc_thumbnailer_summary" = yes])
AC_SUBST([PIXBUF_QUERY_LOADERS])
AC_SUBST([pixbufloaderdir])
])
