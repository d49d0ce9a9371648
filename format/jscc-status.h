/* The part of jscc.h that says how a call went: a status for programs and a sentence for people. */
#ifndef JSCC_STATUS_H
#define JSCC_STATUS_H

typedef enum jscc_status {
    JSCC_OK = 0,
    JSCC_ERROR_ARGUMENT = 1, /* a bad setting or picture */
    JSCC_ERROR_MEMORY = 2,
    JSCC_ERROR_NOT_JSCC = 3,   /* the input is something else */
    JSCC_ERROR_VERSION = 4,    /* it needs a later release */
    JSCC_ERROR_DAMAGED = 5,    /* too little is left for any picture */
    JSCC_ERROR_LIMIT = 6,      /* it claims more than the settings allow */
    JSCC_ERROR_BUDGET = 7,     /* no picture fits the rate or size */
    JSCC_ERROR_CANCELLED = 8,  /* a callback asked to stop */
    JSCC_ERROR_INCOMPLETE = 9, /* the job needs a file that decodes completely */
    JSCC_ERROR_MISMATCH = 10   /* the inputs are not the same picture */
} jscc_status;

typedef struct jscc_error {
    char message[256];
} jscc_error;

#endif
