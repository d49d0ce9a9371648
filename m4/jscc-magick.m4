# JSCC_MAGICK_MODULE
# Finds the programs that belong to the MagickCore in use, and asks them where modules and their
# configuration go.
AC_DEFUN([JSCC_MAGICK_MODULE], [
AC_ARG_WITH([magick-coder-dir],
  [AS_HELP_STRING([--with-magick-coder-dir=DIR],
    [where the module goes @<:@ImageMagick's own folder@:>@])])
AC_ARG_WITH([magick-config-dir],
  [AS_HELP_STRING([--with-magick-config-dir=DIR],
    [where the module's magic.xml entry goes @<:@ImageMagick's own folder if the module goes
     there, else DATADIR/jscc@:>@])])
jscc_magick_setting() {
  "$MAGICK" -list configure 2>/dev/null | sed -n "s|^$[]1  *||p" | sed 's|/*$||; q'
}
jscc_coder=no
jscc_magick_major=none
AS_IF([test "$with_magick" = yes], [
  jscc_magick_version=`$PKG_CONFIG --modversion MagickCore`
  jscc_magick_major=${jscc_magick_version%%.*}
  AC_DEFINE_UNQUOTED([MAGICK_MAJOR_VERSION], [$jscc_magick_major],
    [The major version of ImageMagick, which decides where its headers are.])

  AS_IF([test "$jscc_magick_major" = 6], [jscc_magick_tool=convert], [jscc_magick_tool=magick])
  jscc_magick_bin=`$PKG_CONFIG --variable=exec_prefix MagickCore`/bin
  AC_PATH_PROG([MAGICK], [$jscc_magick_tool], [false], [$jscc_magick_bin:$PATH])
  MAGICK_STOCK_CODERS=`jscc_magick_setting CODER_PATH`

  magickcoderdir=${with_magick_coder_dir:-$MAGICK_STOCK_CODERS}
  AS_IF([test -z "$magickcoderdir"],
    [AC_MSG_ERROR([ImageMagick's programs were not found. Install them (Debian: imagemagick), or
give --with-magick-coder-dir or --without-magick.])])
  AS_IF([test "$magickcoderdir" = "$MAGICK_STOCK_CODERS"],
    [magickconfigdir=`jscc_magick_setting SHAREARCH_PATH`])
  magickconfigdir=${with_magick_config_dir:-${magickconfigdir:-'${datadir}/jscc'}}
  jscc_coder="for $jscc_magick_version, into $magickcoderdir"
  AS_IF([test "$MAGICK" != false && ! "$MAGICK" -version | grep Modules >/dev/null],
    [AC_MSG_WARN([this ImageMagick was built without modules, and cannot load the coder])
     jscc_coder="built, but this ImageMagick cannot load modules"])])
dnl Version 7 has no magic.xml.
AM_CONDITIONAL([HAVE_MAGIC_XML], [test "$jscc_magick_major" = 6])
AC_SUBST([MAGICK_STOCK_CODERS])
AC_SUBST([magickcoderdir])
AC_SUBST([magickconfigdir])
])
