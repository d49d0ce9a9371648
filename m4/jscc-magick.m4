# JSCC_MAGICK_MODULE
# Finds the programs that belong to the MagickCore in use, and asks them where modules and their
# configuration go.
AC_DEFUN([JSCC_MAGICK_MODULE], [
AC_ARG_WITH([magick-coder-dir],
  [AS_HELP_STRING([--with-magick-coder-dir=DIR],
    [where the module goes @<:@ImageMagick's own folder@:>@])])
AC_ARG_WITH([magick-config-dir],
  [AS_HELP_STRING([--with-magick-config-dir=DIR],
    [where the module's magic.xml entry goes @<:@ImageMagick's own folder@:>@])])
jscc_coder=no
AS_IF([test "$with_magick" = yes], [
  jscc_magick_version=`$PKG_CONFIG --modversion MagickCore`
  AC_DEFINE_UNQUOTED([MAGICK_MAJOR_VERSION], [${jscc_magick_version%%.*}],
    [The major version of ImageMagick, which decides where its headers are.])
  jscc_magick_bin=`$PKG_CONFIG --variable=exec_prefix MagickCore`/bin
  AC_PATH_PROGS([MAGICK], [magick convert], [false], [$jscc_magick_bin:$PATH])
  jscc_magick_setting() {
    "$MAGICK" -list configure 2>/dev/null | sed -n "s|^$[]1  *||p" | sed 's|/*$||; q'
  }
  MAGICK_STOCK_CODERS=`jscc_magick_setting CODER_PATH`
  magickcoderdir=${with_magick_coder_dir:-$MAGICK_STOCK_CODERS}
  magickconfigdir=${with_magick_config_dir:-`jscc_magick_setting SHAREARCH_PATH`}
  AS_IF([test -n "$magickcoderdir" && test -n "$magickconfigdir"],
    [jscc_coder="yes, for $jscc_magick_version, into $magickcoderdir"],
    [AC_MSG_ERROR([ImageMagick's programs were not found. Install them (Debian: imagemagick), or
give --with-magick-coder-dir and --with-magick-config-dir, or --without-magick.])])])
AC_SUBST([MAGICK_STOCK_CODERS])
AC_SUBST([magickcoderdir])
AC_SUBST([magickconfigdir])
])
