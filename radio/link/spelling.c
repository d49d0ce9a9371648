/* The ways in which programs write bytes as text. The text ends in a zero, and the two letters
 * before it may be read. */
#include "radio/link/page.h"

#include "radio/framing/budget.h"
#include "radio/link/letters.h"

#include <string.h>

/* A spelling is tried at every word, so it has to give up within so many letters. Otherwise a long
 * line would take quadratic time. */
enum { SAMPLE = 256 };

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
    if (name == 'u' && **text == '{') {
        ++*text;
        const uint32_t code = take_digits(text, 16, 6);
        *text += **text == '}';
        return code;
    }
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

/* Takes what stands between two numbers of a list. Gives its marks, which are all but blanks and
 * signs of hexadecimal, as one number. */
static uint64_t take_gap(const spelling *self, const char **text, const buffer *bytes)
{
    enum { MOST_BLANKS = 7, MOST_MARKS = 8 };
    uint64_t marks = 0;
    if (self->is_column) {
        const bool ends_line = strncmp(*text, ",\n", 2) == 0;
        *text += ends_line ? 1 + strspn(*text + 1, "\n\t ") : 0;
        return ends_line ? marks : UINT64_MAX;
    }
    for (int blanks = 0, count = 0; blanks <= MOST_BLANKS && count < MOST_MARKS; ++*text) {
        const char letter = **text;
        const bool is_hex_mark =
            self->base == 16 && (is_hex_prefix(*text) || is_hex_prefix(*text - 1) || letter == 'h');
        const bool is_sign = self->base == 10 && letter == '-' && !is_digit((*text)[-1]);
        if (letter == '\n' || letter == '\0' || repeats_as_letters(*text, bytes)) {
            break;
        }
        if (is_sign || (is_alphanumeric(letter) && !is_hex_mark)) {
            return marks;
        }
        if (is_one_of(letter, " \xC2\xA0")) {
            blanks++;
        } else if (!is_hex_mark) {
            marks = marks << 8 | (uint8_t)letter;
            count++;
        }
    }
    return UINT64_MAX;
}

/* A number for each byte, with the same marks between them throughout: "c0 0", "C0:00",
 * "0xc0, 0x0", "\xc0\x00", "['0xc0', '0x0']", "192, 0", "-64, 0". Some dumps have a hyphen in
 * mid-row. */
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
    /* A list in decimal has words of odd length too, but no letters. */
    const char *letter = text;
    while (letter < text + SAMPLE && is_one_of(*letter, "0123456789 ")) {
        letter++;
    }
    if (hex_value(*letter) < 10) {
        return text;
    }
    const char *end = hex_word_length(text) % 2 != 0 ? text - 1 : hex_read(text, bytes);
    while (*end == ' ' && hex_word_length(end + 1) % 2 != 0) {
        buffer_append_number(bytes, (uint64_t)hex_value(end[1]), 1);
        end = hex_read(end + 2, bytes);
    }
    bytes->size = letter < end ? bytes->size : 0;
    return end;
}

/* In either alphabet. JSON or a URL may escape its letters. */
static const char *read_base64(const spelling *self, const char *text, buffer *bytes)
{
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    size_t cases[3] = {0}; /* capitals, small letters and others */
    uint32_t bits = 0;
    for (size_t count = 0;; count++) {
        const char *next = text;
        uint32_t code = spelling_take_letter(&next);
        code = code == '%' ? take_digits(&next, 16, 2) : code;
        const int letter = code == '-' ? '+' : code == '_' ? '/' : (int)code;
        const char *found = is_printable(code) ? strchr(alphabet, letter) : NULL;
        /* Data has both cases alike, which words, rules and hexadecimal do not. */
        const bool is_short = found == NULL && count < SAMPLE;
        const bool is_judged = is_short ? bytes->size >= self->least_size : count == SAMPLE;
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
    const bool is_of_rust = strncmp(*text - 2, "\\u{", 3) == 0;
    if (strncmp(*text, self->open, length) == 0 && !is_of_rust) {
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

/* Python's pprint cuts a literal into indented lines. Gives the quote that opens the next one. */
static const char *find_next_literal(const char *closing_quote)
{
    const char *next = closing_quote + 1;
    const size_t indent = next[0] == '\n' ? strspn(next, "\n ") : 0;
    const bool is_literal = next[indent] == 'b' && is_one_of(next[indent + 1], "'\"");
    return is_literal && indent != 0 && next[indent - 1] == ' ' ? next + indent + 1 : NULL;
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

typedef struct escape_tally {
    size_t escapes, unprintable;
    size_t changes; /* from a letter to an unprintable byte */
    uint32_t last;
} escape_tally;

/* Data mixes letters with many other bytes, which prose and lists do not. Those are dropped. */
static void judge_escaped(escape_tally tally, bool has_backslashes, buffer *bytes)
{
    const size_t least_escapes = bytes->size / (has_backslashes ? 4 : 64) + 1;
    if (has_backslashes && tally.unprintable == 0 && tally.escapes > bytes->size / 8) {
        unescape_again(bytes);
    } else if (tally.escapes < least_escapes || tally.changes < 3 ||
               tally.unprintable < bytes->size / 4) {
        bytes->size = 0;
    }
}

/* Letters that stand for themselves, with escapes for the other bytes. They fill a pair of quotes,
 * or else a whole line, whose label then looks like a link's header. */
static const char *read_escaped(const spelling *self, const char *text, buffer *bytes)
{
    const bool has_quotes = *self->open == '\\'; /* only strings of a language have them */
    char quote = (char)(has_quotes && opens_quote(text - 1) ? text[-1] : '\n');
    const char stops[] = {*self->open, '\n', '\0'};
    if (quote == '\n' && (text[-1] != '\n' || text[strcspn(text, stops)] == '\n')) {
        return text;
    }
    escape_tally tally = {0};
    while (*text != '\n' && *text != '\0') {
        const char *next_quote =
            *text == quote && bytes->size < AIR_MAX_PACKET ? find_next_literal(text) : NULL;
        if (next_quote != NULL) {
            quote = *next_quote;
            text = next_quote + 1;
            continue;
        }
        /* CSV doubles a quote within quotes. A line with escapes in quotes is read from those. */
        if ((*text == quote && *++text != quote) ||
            (has_quotes && quote == '\n' && tally.escapes == 0 && opens_quote(text))) {
            break;
        }
        const char *start = text;
        const uint32_t code = take_escaped(self, &text);
        buffer_append_number(bytes, code, 1);
        tally.escapes += text > start + 1;
        tally.unprintable += !is_printable(code);
        tally.changes += is_printable(tally.last) && tally.last != ' ' && !is_printable(code);
        tally.last = code;
    }
    judge_escaped(tally, has_quotes, bytes);
    return text;
}

const spelling spellings[] = {
    {AIR_HEX, read_list, 8, .base = 16, .digits = 2},
    {AIR_HEX, read_list, 8, .base = 10, .digits = 3},
    {AIR_HEX, read_list, 8, .base = 8, .digits = 3},
    {AIR_HEX, read_list, 8, .base = 2, .digits = 8},
    {AIR_HEX, read_list, 8, .base = 10, .digits = 3, .is_column = true}, /* indented JSON */
    {AIR_HEX, read_groups, 8, .digits = 16},
    {AIR_HEX, read_padded, 12, .digits = 0},
    {AIR_BASE64, read_base64, 12, .digits = 0},
    {AIR_HEX, read_escaped, 24, .open = "<0x", .close = ">"}, /* Direwolf */
    {AIR_HEX, read_escaped, 24, .open = "\\", .close = ""},   /* C, JSON, Python, Rust */
    {AIR_HEX, read_escaped, 24, .open = "<", .close = ">"},   /* serial terminals */
    {AIR_HEX, read_escaped, 24, .open = "[0x", .close = "]"},
    {AIR_HEX, read_escaped, 24, .open = "[", .close = "]"},
    {AIR_HEX, read_escaped, 24, .open = "{", .close = "}"},
    {AIR_HEX, read_escaped, 24, .open = "&#x", .close = ";"}, /* XML */
    {AIR_HEX, read_escaped, 24, .open = "%", .close = ""},    /* URLs */
    {0}};
