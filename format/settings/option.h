/* Tables of named options, each of which is a field of a structure that is set from text. The
 * settings have one such table, and the air options another. */
#ifndef FORMAT_SETTINGS_OPTION_H
#define FORMAT_SETTINGS_OPTION_H

#include "format/jscc.h"

typedef enum option_type {
    OPTION_FLAG,
    OPTION_WHOLE, /* from `low` to `high`; the text may end in k, M, Ki and the like */
    OPTION_REAL,  /* from `low` to `high` */
    OPTION_WORD,  /* the field gets the index of one of the `words` */
    OPTION_OTHER  /* `parse` sets it */
} option_type;

/* The C type of the field. An enumeration counts as uint32_t. */
typedef enum option_storage { STORED_BOOL, STORED_32, STORED_64, STORED_DOUBLE } option_storage;

typedef struct option {
    const char *name;
    option_type type;
    option_storage storage;
    size_t offset, width;
    size_t given; /* unless it is 0, the offset of a bool that becomes true when this is set */
    double low, high;
    double unit;              /* unless it is 0, the field holds the number times this, rounded */
    const char *const *words; /* ended by NULL. An empty one cannot be chosen */
    jscc_status (*parse)(void *record, const struct option *which, const char *text,
                         jscc_error *error);
} option;

#define OPTION_FIELD(record, field)                                                                \
    .offset = offsetof(record, field), .width = sizeof((record *)0)->field,                        \
    .storage = _Generic(((record *)0)->field, bool                                                 \
                        : STORED_BOOL, uint64_t                                                    \
                        : STORED_64, double                                                        \
                        : STORED_DOUBLE, default                                                   \
                        : STORED_32)

/* NULL where the table has none of that name. */
const option *option_named(const option *table, size_t count, const char *name);
/* After a failure the record may have changed, so callers work on a copy. */
jscc_status option_set(void *record, const option *which, const char *text, jscc_error *error);
/* For a flag or a number. `text` is the value as a refusal quotes it, or NULL. */
jscc_status option_set_number(void *record, const option *which, double value, const char *text,
                              jscc_error *error);
double option_number(const void *record, const option *which);
/* Always JSCC_ERROR_ARGUMENT. `text` may be NULL. */
jscc_status option_refuse(const option *which, const char *expected, const char *text,
                          jscc_error *error);

#endif
