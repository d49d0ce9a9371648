# JSCC_PYTEST
# Finds a Python that can run the end-to-end tests. The system's comes first, since the
# distribution's packages are installed for that one.
AC_DEFUN([JSCC_PYTEST], [
AC_ARG_VAR([PYTHON], [a Python 3 with pytest, numpy, PIL and tifffile, for the tests])
AC_ARG_WITH([pytest],
  [AS_HELP_STRING([--with-pytest], [fail if the end-to-end tests cannot be run])])
AC_MSG_CHECKING([for a Python with pytest, numpy, PIL and tifffile])
jscc_pytest=no
for jscc_python in $PYTHON /usr/bin/python3 python3; do
  AS_IF([$jscc_python -c 'import pytest, numpy, PIL, tifffile' 2>/dev/null], [
    PYTHON=$jscc_python
    jscc_pytest=yes
    break])
done
AC_MSG_RESULT([$jscc_pytest])
AS_CASE([$with_pytest-$jscc_pytest],
  [yes-no], [AC_MSG_ERROR([no Python has all of pytest, numpy, PIL and tifffile])],
  [no-*], [jscc_pytest=no])
AM_CONDITIONAL([HAVE_PYTEST], [test $jscc_pytest = yes])
])
