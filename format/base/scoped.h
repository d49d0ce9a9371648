/* Local variables that are released when their block ends, on every way out of it but a long jump.
 * Each needs a value from its first line on, if only NULL or {0}. */
#ifndef FORMAT_BASE_SCOPED_H
#define FORMAT_BASE_SCOPED_H

#include "format/base/buffer.h"
#include "format/jscc.h"

#include <stdlib.h>

/* The function gets the address of the variable. */
#define RELEASED_BY(function) __attribute__((cleanup(function)))

/* Before a pointer to memory from malloc(). */
#define SCOPED RELEASED_BY(scoped_free)
/* In the place of the type. */
#define SCOPED_BUFFER RELEASED_BY(buffer_release) buffer
#define SCOPED_FILE RELEASED_BY(scoped_file_free) jscc_file
#define SCOPED_PICTURE RELEASED_BY(scoped_picture_free) jscc_picture
#define SCOPED_REPORT RELEASED_BY(scoped_report_free) jscc_report
#define SCOPED_SETTINGS RELEASED_BY(scoped_settings_free) jscc_settings

static inline void scoped_free(void *pointer)
{
    free(*(void **)pointer);
}

static inline void scoped_file_free(jscc_file **file)
{
    jscc_file_free(*file);
}

static inline void scoped_picture_free(jscc_picture **picture)
{
    jscc_picture_free(*picture);
}

static inline void scoped_report_free(jscc_report **report)
{
    jscc_report_free(*report);
}

static inline void scoped_settings_free(jscc_settings **settings)
{
    jscc_settings_free(*settings);
}

#endif
