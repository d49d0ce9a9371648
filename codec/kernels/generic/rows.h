/* Arithmetic on whole rows, for the wavelet and the colour transform. */

static void lift(float *row, const float *a, const float *b, float weight, size_t count)
{
    for (size_t i = 0; i < whole_groups(count); i += WIDTH) {
        vf_store(row + i, vf_load(row + i) + weight * (vf_load(a + i) + vf_load(b + i)));
    }
}

static void lift_whole(float *row, const float *a, const float *b, const float terms[3],
                       size_t count)
{
    const float sign = terms[0];
    const float weight = terms[1];
    const float bias = terms[2];
    for (size_t i = 0; i < whole_groups(count); i += WIDTH) {
        const vf update = vf_floor(weight * (vf_load(a + i) + vf_load(b + i) + bias));
        vf_store(row + i, vf_load(row + i) + sign * update);
    }
}

static void split(const float *row, float *even, float *odd, size_t pairs)
{
    for (size_t i = 0; i < whole_groups(pairs); i += WIDTH) {
        vf evens;
        vf odds;
        vf_unzip(vf_load(row + 2 * i), vf_load(row + 2 * i + WIDTH), &evens, &odds);
        vf_store(even + i, evens);
        vf_store(odd + i, odds);
    }
}

static void merge(float *row, const float *even, const float *odd, size_t pairs)
{
    for (size_t i = 0; i < whole_groups(pairs); i += WIDTH) {
        vf first;
        vf second;
        vf_zip(vf_load(even + i), vf_load(odd + i), &first, &second);
        vf_store(row + 2 * i, first);
        vf_store(row + 2 * i + WIDTH, second);
    }
}

static void scale(float *row, float factor, size_t count)
{
    for (size_t i = 0; i < whole_groups(count); i += WIDTH) {
        vf_store(row + i, vf_load(row + i) * factor);
    }
}

static void mix(float *row, const float *const in[3], const row_mix *terms, size_t count)
{
    const row_mix own = *terms;
    for (size_t i = 0; i < whole_groups(count); i += WIDTH) {
        const vf sum = own.weights[0] * vf_load(in[0] + i) + own.weights[1] * vf_load(in[1] + i) +
                       own.weights[2] * vf_load(in[2] + i) + own.bias;
        vf_store(row + i,
                 vf_clamp(own.floors ? vf_floor(sum) : sum, vf_set(own.low), vf_set(own.high)));
    }
}
