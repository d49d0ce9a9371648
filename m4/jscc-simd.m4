# JSCC_SIMD
# Chooses the folder of kernels to build. The flags reach those kernels alone, and the processor is
# asked at run time, so one binary runs on every machine of its architecture.
AC_DEFUN([JSCC_SIMD], [
AC_ARG_ENABLE([simd], [AS_HELP_STRING([--disable-simd], [build the plain C kernels only])],
  [], [enable_simd=yes])
jscc_arch=other
jscc_simd="plain C"
AS_CASE([$enable_simd-$host_cpu],
  [yes-x86_64], [
    jscc_arch=x86_64
    jscc_simd="$jscc_simd, AVX2, AVX-512"
    AC_DEFINE([ARCH_X86_64], [1], [Define to build the AVX2 and AVX-512 kernels.])],
  [yes-aarch64], [
    jscc_arch=aarch64
    jscc_simd="$jscc_simd, NEON"
    AC_DEFINE([ARCH_AARCH64], [1], [Define to build the NEON kernels.])],
  [yes-arm*], [JSCC_SIMD_ARMV7])
AM_CONDITIONAL([ARCH_ARMV7], [test $jscc_arch = armv7])
AM_CONDITIONAL([ARCH_X86_64], [test $jscc_arch = x86_64])
AM_CONDITIONAL([ARCH_AARCH64], [test $jscc_arch = aarch64])
dnl Only bindings/web/page.mk builds for WebAssembly, and it sets this itself.
AM_CONDITIONAL([ARCH_WASM32], [false])
AC_SUBST([AVX2_CFLAGS], ["-mavx2"])
AC_SUBST([AVX512_CFLAGS], ["-mavx512f -mavx512bw -mavx512dq -mavx512vl"])

dnl Extra precision would change the encoder's bytes and the decoder's pixels. The x87 unit keeps
dnl some, and for s390 GCC may compute floats as doubles when it is asked for standard C.
AS_CASE([$host_cpu],
  [i?86], [FLOAT_CFLAGS="-msse2 -mfpmath=sse"],
  [s390*], [FLOAT_CFLAGS="-fexcess-precision=fast"])
jscc_saved_cflags=$CFLAGS
CFLAGS="-std=c11 $FLOAT_CFLAGS $CFLAGS"
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
#include <math.h>
_Static_assert(sizeof(float_t) == sizeof(float), "");]])], [],
  [AC_MSG_WARN([floats have extra precision here, so pixels will differ from other machines'])])
CFLAGS=$jscc_saved_cflags
AC_SUBST([FLOAT_CFLAGS], ["-ffp-contract=off $FLOAT_CFLAGS"])
])

# JSCC_SIMD_ARMV7
# The NEON kernels of 32-bit ARM need GCC, which keeps floats away from that unit, and a system that
# tells whether the processor has it. Each file is compiled with CFLAGS last, so the test is too.
AC_DEFUN([JSCC_SIMD_ARMV7], [
AC_SUBST([ARMV7_CFLAGS], ["-march=armv7-a -mfpu=neon"])
jscc_saved_cflags=$CFLAGS
CFLAGS="$ARMV7_CFLAGS $CFLAGS"
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[
#if defined(__clang__) || !defined(__ARM_NEON) || defined(__ARM_BIG_ENDIAN)
#error
#endif
#include <arm_neon.h>
#include <sys/auxv.h>]], [[return (getauxval(AT_HWCAP) & HWCAP_ARM_NEON) != 0;]])], [
  jscc_arch=armv7
  jscc_simd="$jscc_simd, NEON"
  AC_DEFINE([ARCH_ARMV7], [1], [Define to build the NEON kernels of 32-bit ARM.])])
CFLAGS=$jscc_saved_cflags
])
