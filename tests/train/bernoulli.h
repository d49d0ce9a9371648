/* The paper's turbo code on memoryless sources. */
#ifndef TESTS_TRAIN_BERNOULLI_H
#define TESTS_TRAIN_BERNOULLI_H

/* Bit error rate against efficiency, for an entropy of 0.5 and a capacity of 0.5. */
void bernoulli_print_threshold(void);
/* The format's puncturing rule beside patterns grown by the paper's greedy search. */
void bernoulli_print_puncturing(void);

#endif
