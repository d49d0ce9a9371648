/* The small covariance matrices of the channel estimator. */
#include "radio/modem/dsp.h"

#include <math.h>

/* Sweeps each pivot in turn. That keeps the matrix Hermitian, so only its lower half is worked on,
 * and leaves the negative of the inverse. */
double matrix_invert(matrix *m, int size)
{
    double log_determinant = 0;
    for (int pivot = 0; pivot < size; pivot++) {
        const double value = creal(m->at[pivot][pivot]);
        double complex row[MATRIX_MAX_SIZE];
        for (int i = 0; i < size; i++) {
            row[i] = i < pivot ? m->at[pivot][i] : conj(m->at[i][pivot]);
        }
        for (int i = 0; i < size; i++) {
            const double complex factor = conj(row[i]) / value;
            for (int j = 0; j <= i; j++) {
                m->at[i][j] -= matrix_times(factor, row[j]);
            }
        }
        for (int i = 0; i < size; i++) {
            m->at[i][pivot] = conj(row[i]) / value;
            m->at[pivot][i] = row[i] / value;
        }
        m->at[pivot][pivot] = -1 / value;
        log_determinant += log(value);
    }
    for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
            m->at[i][j] = -m->at[i][j];
            m->at[j][i] = conj(m->at[i][j]);
        }
    }
    return log_determinant;
}
