/* A station's name as Morse code, at 20 words a minute. */
#include "radio/send/parts.h"

#include <math.h>
#include <string.h>

enum { DOT_MS = 60, EDGE_MS = 5, TONE_HZ = 1000, WORD_PAUSE = 7, LETTER_PAUSE = 3, DASH = 3 };

#define LEVEL 0.5
#define PI 3.14159265358979323846

/* From ITU-R M.1677. */
static const char signs[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/-.,?=+@";
static const char *const codes[sizeof signs - 1] = {
    ".-",    "-...",   "-.-.",   "-..",    ".",      "..-.",  "--.",   "....",  "..",
    ".---",  "-.-",    ".-..",   "--",     "-.",     "---",   ".--.",  "--.-",  ".-.",
    "...",   "-",      "..-",    "...-",   ".--",    "-..-",  "-.--",  "--..",  "-----",
    ".----", "..---",  "...--",  "....-",  ".....",  "-....", "--...", "---..", "----.",
    "-..-.", "-....-", ".-.-.-", "--..--", "..--..", "-...-", ".-.-.", ".--.-."};

static void key_sign(morse_keying *keying, const char *code)
{
    for (; *code != '\0'; code++) {
        for (uint32_t left = *code == '-' ? DASH : 1; left > 0; left--) {
            keying->is_down[keying->dots++] = true;
        }
        keying->dots += code[1] != '\0' ? 1 : LETTER_PAUSE;
    }
}

void morse_key(morse_keying *keying, const char *name, uint32_t rate)
{
    *keying = (morse_keying){.rate = rate, .dots = WORD_PAUSE};
    for (; *name != '\0'; name++) {
        const char *sign = strchr(signs, *name >= 'a' && *name <= 'z' ? *name - 'a' + 'A' : *name);
        if (sign != NULL) {
            key_sign(keying, codes[sign - signs]);
        } else {
            keying->dots += WORD_PAUSE - LETTER_PAUSE;
        }
    }
}

uint64_t morse_length(const morse_keying *keying)
{
    return (uint64_t)keying->dots * DOT_MS * keying->rate / 1000;
}

/* The tone rises and falls smoothly, or it would click in the channels next door. */
float morse_sample(const morse_keying *keying, uint64_t index)
{
    const double milliseconds = 1000 * (double)index / keying->rate;
    const uint32_t dot = (uint32_t)(milliseconds / DOT_MS);
    const double edge = fmin((milliseconds - dot * DOT_MS) / EDGE_MS, 1);
    const double before = dot > 0 && keying->is_down[dot - 1];
    const double envelope = before + (keying->is_down[dot] - before) * (1 - cos(PI * edge)) / 2;
    return (float)(LEVEL * envelope * sin(2 * PI * TONE_HZ * milliseconds / 1000));
}
