#include "radio/link/spelling.h"

#include "radio/link/letters.h"

#include <string.h>

/* Takes up to so many digits off the text. */
static uint32_t take_digits(const char **text, int base, int most)
{
    uint32_t value = 0;
    for (; most > 0 && hex_value(**text) >= 0 && hex_value(**text) < base; most--) {
        value = value * (uint32_t)base + (uint32_t)hex_value(*(*text)++);
    }
    return value;
}

uint32_t spelling_take_letter(const char **text)
{
    static const char names[] = "abefnrtv";
    const char first = *(*text)++;
    if (first != '\\' || **text == '\n' || **text == '\0') {
        return (uint8_t)first;
    }
    if (**text >= '0' && **text <= '7') {
        return take_digits(text, 8, 3);
    }
    const char name = *(*text)++;
    if (name == 'x' || name == 'u') {
        return take_digits(text, 16, name == 'x' ? 2 : 4);
    }
    const char *known = strchr(names, name);
    return (uint8_t)(known != NULL ? "\a\b\033\f\n\r\t\v"[known - names] : name);
}

static bool is_printable(uint32_t code)
{
    return code >= ' ' && code <= '~';
}

static bool is_hex_prefix(const char *text)
{
    return is_one_of(text[0], "0\\") && is_one_of(text[1], "xX");
}

/* A dump shows the bytes of each row again, as letters and dots. */
static bool repeats_as_letters(const char *text, const buffer *bytes)
{
    size_t same = 0;
    while (same < bytes->size &&
           (uint8_t)text[same] == (is_printable(bytes->bytes[same]) ? bytes->bytes[same] : '.')) {
        same++;
    }
    return same >= 6;
}

/* Takes what stands between two numbers of a list. Gives its marks, which are all but the blanks,
 * as one number. */
static uint64_t take_gap(const spelling *self, const char **text, const buffer *bytes)
{
    enum { MOST_BLANKS = 4, MOST_MARKS = 8 };
    uint64_t marks = 0;
    for (int blanks = 0, count = 0; blanks <= MOST_BLANKS && count < MOST_MARKS; ++*text) {
        const char letter = **text;
        const bool is_hex_mark = is_hex_prefix(*text) || is_hex_prefix(*text - 1) || letter == 'h';
        const bool is_sign = self->base == 10 && letter == '-' && !is_digit((*text)[-1]);
        if (letter == '\n' || letter == '\0' || repeats_as_letters(*text, bytes)) {
            break;
        }
        if (is_sign || (is_alphanumeric(letter) && !(self->base == 16 && is_hex_mark))) {
            return marks;
        }
        if (is_one_of(letter, " \xC2\xA0")) {
            blanks++;
        } else {
            marks = marks << 8 | (uint8_t)letter;
            count++;
        }
    }
    return UINT64_MAX;
}

/* A number for each byte, with the same marks between them throughout: "c0 0", "C0:00", "0xc0,
 * 0x0",
 * "\xc0\x00", "['0xc0', '0x0']", "192, 0", "-64, 0". Some dumps have a hyphen in mid-row. */
static const char *read_list(const spelling *self, const char *text, buffer *bytes)
{
    const char *end = text;
    uint64_t usual_marks = 0;
    text += self->base == 16 && is_hex_prefix(text) ? 2 : 0;
    for (;;) {
        const bool is_negative = self->base == 10 && *text == '-';
        /* printf() widens a negative char. */
        const bool is_widened = strspn(text, "fF") >= 6 && hex_value(text[6]) >= 8;
        const char *digits = text += is_widened ? 6 : is_negative;
        const int most = *text != '\0' && is_hex_prefix(text + 1) ? 1 : self->digits;
        const uint32_t value = take_digits(&text, self->base, most);
        if (text == digits || value > UINT8_MAX ||
            (is_alphanumeric(*text) && *text != 'h' && !is_hex_prefix(text))) {
            return end;
        }
        buffer_append_number(bytes, is_negative ? 256 - value : value, 1);
        end = text;
        const uint64_t marks = take_gap(self, &text, bytes);
        usual_marks = bytes->size == 1 ? marks : usual_marks;
        if (marks == UINT64_MAX || (marks != usual_marks && !(bytes->size == 8 && marks == '-'))) {
            return end;
        }
    }
}

/* The length of a word that has only hexadecimal digits, or else 0. */
static size_t hex_word_length(const char *text)
{
    const size_t length = strspn(text, "0123456789abcdefABCDEF");
    return is_alphanumeric(text[length]) ? 0 : length;
}

/* "c0001f2e", or groups of one width such as "c000 1f2e 3d", of which the last may be narrower. */
static const char *read_groups(const spelling *self, const char *text, buffer *bytes)
{
    text += is_hex_prefix(text) ? 2 : 0;
    const char *end = hex_read(text, bytes);
    const size_t width = (size_t)(end - text);
    for (size_t last = width; last == width && width <= (size_t)self->digits && *end == ' ';) {
        last = hex_word_length(end + 1);
        if (last == 0 || last % 2 != 0 || last > width ||
            (last < width && end[1 + last] == ' ' && hex_word_length(end + 2 + last) != 0)) {
            break;
        }
        end = hex_read(end + 1, bytes);
    }
    return end;
}

/* "c0 01f", as printf("%2x") writes: a blank for a leading zero, and nothing between the bytes. */
static const char *read_padded(const spelling *self, const char *text, buffer *bytes)
{
    (void)self;
    const char *end = hex_word_length(text) % 2 != 0 ? text - 1 : hex_read(text, bytes);
    while (*end == ' ' && hex_word_length(end + 1) % 2 != 0) {
        buffer_append_number(bytes, (uint64_t)hex_value(end[1]), 1);
        end = hex_read(end + 2, bytes);
    }
    /* A list in decimal has words of odd length too. */
    while (text < end && is_one_of(*text, "0123456789 ")) {
        text++;
    }
    bytes->size = text < end ? bytes->size : 0;
    return end;
}

/* In either alphabet. JSON may escape its letters. */
static const char *read_base64(const spelling *self, const char *text, buffer *bytes)
{
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    enum { SAMPLE = 256 };
    size_t cases[3] = {0}; /* capitals, small letters and others */
    uint32_t bits = 0;
    for (size_t count = 0;; count++) {
        const char *next = text;
        const uint32_t code = spelling_take_letter(&next);
        const int letter = code == '-' ? '+' : code == '_' ? '/' : (int)code;
        const char *found = is_printable(code) ? strchr(alphabet, letter) : NULL;
        /* Data has both cases alike, which words, rules and hexadecimal do not. */
        const bool is_judged = found == NULL ? bytes->size >= self->least_size : count == SAMPLE;
        if (is_judged && (cases[0] <= count / 10 || cases[1] <= count / 10)) {
            bytes->size = 0;
            return text;
        }
        if (found == NULL) {
            return text;
        }
        cases[(found - alphabet) / 26]++;
        bits = bits << 6 | (uint32_t)(found - alphabet);
        if (count % 4 != 0) {
            buffer_append_number(bytes, bits >> (6 - 2 * (count % 4)), 1);
        }
        text = next;
    }
}

static uint32_t take_escaped(const spelling *self, const char **text)
{
    if (*self->open == '\\') {
        return spelling_take_letter(text);
    }
    const size_t length = strlen(self->open);
    if (strncmp(*text, self->open, length) == 0) {
        const char *end = *text + length;
        const uint32_t value = take_digits(&end, 16, 2);
        if (end == *text + length + 2 && strncmp(end, self->close, strlen(self->close)) == 0) {
            *text = end + strlen(self->close);
            return value;
        }
    }
    return (uint8_t) * (*text)++;
}

static bool opens_quote(const char *text)
{
    return is_one_of(text[0], "'\"") && is_one_of(text[-1], "b \t\n:=([,;|");
}

/* JSON that holds a literal of Python escapes its backslashes once more. */
static void unescape_again(buffer *bytes)
{
    buffer_append_number(bytes, 0, 1);
    const char *text = bytes->failed ? "" : (const char *)bytes->bytes;
    const bool is_literal = strstr(text, "\\x") != NULL;
    for (bytes->size = 0; is_literal && *text != '\0'; bytes->size++) {
        bytes->bytes[bytes->size] = (uint8_t)spelling_take_letter(&text);
    }
}

/* Letters that stand for themselves, with escapes for the other bytes. They fill a pair of quotes,
 * or else a whole line, whose label then looks like a link's header. */
static const char *read_escaped(const spelling *self, const char *text, buffer *bytes)
{
    const bool has_quotes = *self->open == '\\'; /* only strings of a language have them */
    const char quote = (char)(has_quotes && opens_quote(text - 1) ? text[-1] : '\n');
    const char stops[] = {*self->open, '\n', '\0'};
    if (quote == '\n' && (text[-1] != '\n' || text[strcspn(text, stops)] == '\n')) {
        return text;
    }
    size_t escapes = 0;
    size_t unprintable = 0;
    size_t changes = 0; /* from a letter to an unprintable byte */
    for (bool follows_letter = false; *text != '\n' && *text != '\0';) {
        /* CSV doubles a quote within quotes. */
        if (*text == quote ? *++text != quote
                           : has_quotes && quote == '\n' && escapes == 0 && opens_quote(text)) {
            break;
        }
        const char *start = text;
        const uint32_t code = take_escaped(self, &text);
        buffer_append_number(bytes, code, 1);
        escapes += text > start + 1;
        unprintable += !is_printable(code);
        changes += follows_letter && !is_printable(code);
        follows_letter = is_printable(code) && code != ' ';
    }
    if (has_quotes && unprintable == 0 && escapes > bytes->size / 8) {
        unescape_again(bytes);
    } else if (escapes <= bytes->size / (has_quotes ? 4 : 64) || changes < 3 ||
               unprintable < bytes->size / 4) {
        bytes->size = 0;
    }
    return text;
}

const spelling spellings[] = {
    {AIR_HEX, read_list, 8, .base = 16, .digits = 2},
    {AIR_HEX, read_list, 8, .base = 10, .digits = 3},
    {AIR_HEX, read_list, 8, .base = 2, .digits = 8},
    {AIR_HEX, read_groups, 8, .digits = 16},
    {AIR_HEX, read_padded, 12, .digits = 0},
    {AIR_BASE64, read_base64, 12, .digits = 0},
    {AIR_HEX, read_escaped, 24, .open = "<0x", .close = ">"}, /* Direwolf */
    {AIR_HEX, read_escaped, 24, .open = "\\", .close = ""},   /* C, JSON, Python */
    {AIR_HEX, read_escaped, 24, .open = "<", .close = ">"},   /* serial terminals */
    {AIR_HEX, read_escaped, 24, .open = "[", .close = "]"},
    {AIR_HEX, read_escaped, 24, .open = "{", .close = "}"},
    {AIR_HEX, read_escaped, 24, .open = "%", .close = ""}, /* URLs */
    {0}};
