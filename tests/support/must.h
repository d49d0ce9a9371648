/* Failure ends a table generator or a check at once. */
#ifndef TESTS_SUPPORT_MUST_H
#define TESTS_SUPPORT_MUST_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static inline void must(bool holds, const char *problem, const char *subject)
{
    if (!holds) {
        (void)fprintf(stderr, "%s %s\n", problem, subject);
        exit(EXIT_FAILURE);
    }
}

static inline void *must_allocate(size_t count, size_t size)
{
    void *block = calloc(count + 1, size);
    must(block != NULL, "out of", "memory");
    return block;
}

#endif
