/* The small covariance matrices of the channel estimator. */
#ifndef RADIO_MODEM_MATRIX_H
#define RADIO_MODEM_MATRIX_H

#include <complex.h>

enum { MATRIX_MAX_SIZE = 32 };

typedef struct matrix {
    double complex at[MATRIX_MAX_SIZE][MATRIX_MAX_SIZE];
} matrix;

/* As phasor_times(), with the precision that an inverse needs. */
static inline double complex matrix_times(double complex a, double complex b)
{
    return __builtin_complex(creal(a) * creal(b) - cimag(a) * cimag(b),
                             creal(a) * cimag(b) + cimag(a) * creal(b));
}

/* Inverts a Hermitian, positive definite matrix in place. Returns the logarithm of the determinant
 * that it had. */
double matrix_invert(matrix *m, int size);

#endif
