/* What AVX2 and AVX-512 do alike. The including file names its register of whole numbers `wide`,
 * and has the macros WIDE() for an intrinsic of that width and REPEAT_128() to fill one from 128
 * bits. */

VECTOR vf vf_from_whole(vi value)
{
    return WIDE(cvtepi32_ps)((wide)value);
}

VECTOR vf vf_floor(vf value)
{
    return WIDE(floor_ps)(value);
}

VECTOR vf vf_clamp(vf value, vf low, vf high)
{
    return WIDE(min_ps)(WIDE(max_ps)(value, low), high);
}

VECTOR vi vi_min(vi a, vi b)
{
    return (vi)WIDE(min_epi32)((wide)a, (wide)b);
}

VECTOR vi vi_max(vi a, vi b)
{
    return (vi)WIDE(max_epi32)((wide)a, (wide)b);
}

VECTOR vi vi_abs(vi value)
{
    return (vi)WIDE(abs_epi32)((wide)value);
}

VECTOR vi pairs_dot(vi a, vi b)
{
    return (vi)WIDE(madd_epi16)((wide)a, (wide)b);
}

VECTOR vi pairs_abs(vi pair)
{
    return (vi)WIDE(abs_epi16)((wide)pair);
}

VECTOR vi pairs_min(vi a, vi b)
{
    return (vi)WIDE(min_epi16)((wide)a, (wide)b);
}

VECTOR vi pairs_rectify(vi low, vi high, int32_t limit)
{
    const wide order =
        REPEAT_128(_mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15));
    const wide packed = WIDE(packus_epi32)((wide)low, (wide)high);
    return (vi)WIDE(shuffle_epi8)(WIDE(min_epu16)(packed, WIDE(set1_epi16)((int16_t)limit)), order);
}

/* The rest is an edge's way to its group's beliefs, which fill one register of 256 bits. */

VECTOR void widen_group(__m256i shorts, vi words[PARTS]);
VECTOR __m256i narrow_group(const vi words[PARTS]);

VECTOR __m256i load_group(const void *from)
{
    return _mm256_loadu_si256(from);
}

VECTOR __m256i shorts_within(__m256i shorts, int16_t limit)
{
    return _mm256_max_epi16(_mm256_min_epi16(shorts, _mm256_set1_epi16(limit)),
                            _mm256_set1_epi16((int16_t)-limit));
}

/* Lane i comes from lane i + shift, for a shift of 0 to LANES. A shuffle stays within each half of
 * the register, and gives zero for a negative index. */
VECTOR __m256i rotate_group(__m256i shorts, uint32_t shift)
{
#define RAMP 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
#define GAP -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1
    static const _Alignas(64) int8_t indices[] = {RAMP, GAP, RAMP, GAP};
#undef RAMP
#undef GAP
    const int8_t *own = indices + 2 * (size_t)shift;
    const __m256i from_own = _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)own));
    const __m256i from_other =
        _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)(own + LANES)));
    return _mm256_shuffle_epi8(shorts, from_own) |
           _mm256_shuffle_epi8(_mm256_permute2x128_si256(shorts, shorts, 1), from_other);
}

VECTOR void group_ask(const int16_t *beliefs, uint32_t shift, const int16_t *message,
                      vi llrs[PARTS])
{
    const __m256i others =
        _mm256_sub_epi16(rotate_group(load_group(beliefs), shift), load_group(message));
    widen_group(shorts_within(others, LLR_INPUT_LIMIT), llrs);
}

VECTOR void group_tell(int16_t *restrict beliefs, uint32_t shift, int16_t *restrict message,
                       const vi llrs[PARTS])
{
    const __m256i told = narrow_group(llrs);
    const __m256i change = rotate_group(_mm256_sub_epi16(told, load_group(message)), LANES - shift);
    _mm256_storeu_si256((void *)message, told);
    _mm256_storeu_si256((void *)beliefs,
                        shorts_within(_mm256_add_epi16(load_group(beliefs), change), BELIEF_LIMIT));
}
