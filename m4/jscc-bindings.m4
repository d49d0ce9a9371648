# JSCC_BINDINGS
# Finds what the optional parts in bindings/ need.
AC_DEFUN([JSCC_BINDINGS], [
])
