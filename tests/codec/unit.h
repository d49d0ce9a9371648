/* cmocka, with the headers that it expects before it. */
#ifndef TESTS_CODEC_UNIT_H
#define TESTS_CODEC_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#endif
