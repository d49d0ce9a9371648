/* An edge's way to its group's beliefs, in loops that compilers vectorise. x86 has its own. */

VECTOR int16_t short_within(int16_t value, int16_t limit)
{
    value = value < limit ? value : limit;
    return value > (int16_t)-limit ? value : (int16_t)-limit;
}

VECTOR void group_ask(const int16_t *beliefs, uint32_t shift, const int16_t *message,
                      vi llrs[PARTS])
{
    int16_t twice[2 * LANES];
    int16_t others[LANES];
    memcpy(twice, beliefs, sizeof others);
    memcpy(twice + LANES, beliefs, sizeof others);
    for (size_t lane = 0; lane < LANES; lane++) {
        others[lane] =
            short_within((int16_t)(twice[shift + lane] - message[lane]), LLR_INPUT_LIMIT);
    }
    EACH_PART (part) {
        llrs[part] = vi_load_short(others + part * WIDTH);
    }
}

VECTOR void group_tell(int16_t *restrict beliefs, uint32_t shift, int16_t *restrict message,
                       const vi llrs[PARTS])
{
    int32_t wide[LANES];
    int16_t twice[2 * LANES];
    EACH_PART (part) {
        vi_store(wide + part * WIDTH, llrs[part]);
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        twice[lane] = twice[LANES + lane] = (int16_t)((int16_t)wide[lane] - message[lane]);
        message[lane] = (int16_t)wide[lane];
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        beliefs[lane] =
            short_within((int16_t)(beliefs[lane] + twice[LANES - shift + lane]), BELIEF_LIMIT);
    }
}
