/* The time and the station that a log gives for a frame. */

#include "codec/base/system/unicode.h"
#include "radio/link/letters.h"
#include "radio/link/page.h"

#include <stdlib.h>
#include <string.h>

/* What is said of a frame lies within this many letters of it. */
enum { REACH = 400 };

static const char separators[] = "|,;\t";
/* What columns and members are called, without blanks and marks. */
static const char frame_keys[] = "frame data payload packet hex raw";
static const char station_keys[] = "observer station stationname receiver gateway";
static const char time_keys[] =
    "time timestamp datetime date utc timeutc timestamputc datetimeutc dateutc utctime ts when "
    "received receivedat receivetime rxtime createdat";

static bool is_key(text_run run, const char *keys)
{
    char word[WORD_SIZE] = "";
    for (size_t length = 0; run.start < run.end && length + 1 < WORD_SIZE; run.start++) {
        if (is_alphanumeric(*run.start) || *run.start == ':') {
            word[length++] = *run.start;
        }
    }
    return word_is_among(word, keys);
}

/* Takes a column off a line, and gives it without the quotes around it. */
static text_run take_column(text_run *line, char separator)
{
    line->start += strspn(line->start, " ");
    text_run column = {line->start, line->start};
    for (bool is_quoted = false; column.end < line->end && (is_quoted || *column.end != separator);
         column.end++) {
        is_quoted ^= *column.end == '"';
    }
    line->start = column.end + 1;
    while (column.end > column.start && column.end[-1] == ' ') {
        column.end--;
    }
    if (*column.start == '"') {
        column.start++;
        column.end -= column.end > column.start && column.end[-1] == '"';
    }
    return column;
}

bool origin_read_heading(text_run line, log_dialect *dialect)
{
    log_dialect table = *dialect;
    const char *first_gap = line.start + strcspn(line.start, "|,;\t\n");
    bool is_heading = false;
    table.separator = *first_gap;
    while (first_gap < line.end && line.start < line.end) {
        const text_run name = take_column(&line, table.separator);
        if (is_digit(*name.start) || name.end - name.start > 2 * WORD_SIZE) {
            return false;
        }
        table.columns++;
        if (table.time_column == 0 && is_key(name, time_keys)) {
            table.time_column = table.columns;
        }
        if (table.station_column == 0 && is_key(name, station_keys)) {
            table.station_column = table.columns;
        }
        is_heading |= is_key(name, frame_keys) || table.station_column != 0;
    }
    *dialect = is_heading ? table : *dialect;
    return is_heading;
}

/* With one space between them, and cut between two characters if need be. */
static void keep_words(const char *text, char *name)
{
    enum { NO_BREAK_SPACE = 0xA0 };
    memset(name, 0, FRAME_STATION_SIZE);
    bool owes_space = false;
    for (const char *at = text; *at != '\0';) {
        uint32_t code;
        const size_t length = utf8_next(at, &code);
        if (length != 0 && (code <= ' ' || code == NO_BREAK_SPACE || code == 0xFEFF)) {
            owes_space = name[0] != '\0';
        } else if (strlen(name) + length + 2 < FRAME_STATION_SIZE) {
            name[strlen(name)] = owes_space ? ' ' : '\0';
            memcpy(name + strlen(name), length != 0 ? at : "?", length != 0 ? length : 1);
            owes_space = false;
        } else {
            return;
        }
        at += length != 0 ? length : 1;
    }
}

/* Text in single bytes is taken for UTF-8. */
static void copy_name(const log_page *page, text_run run, bool has_escapes, char *name)
{
    enum { LONGEST = 2 * FRAME_STATION_SIZE };
    uint16_t units[LONGEST];
    char text[3 * LONGEST + 1] = "";
    bool is_utf16 = page->dialect->unit_size > 1;
    size_t count = 0;
    for (; run.start < run.end && count < LONGEST; count++) {
        uint32_t unit = page_unit(page->dialect, page->input + page_address(page, run.start));
        if (has_escapes && unit == '\\') {
            unit = spelling_take_letter(&run.start);
            is_utf16 |= unit > '~';
        } else {
            run.start += unit == '"' && run.start[1] == '"' ? 2 : 1;
        }
        units[count] = unit <= UINT16_MAX ? (uint16_t)unit : '?';
        text[count] = (char)unit;
    }
    if (is_utf16) {
        system_utf16_to_utf8(units, count, text);
    }
    keep_words(text, name);
}

/* Of any script. In UTF-8, the signs and arrows start with C2 or E2. */
static bool starts_letter(char byte)
{
    return is_letter(byte) || ((uint8_t)byte > 0xC2 && (uint8_t)byte != 0xE2);
}

/* A digit and then only letters: OK1AA and DB0AA are call signs, and LoRa's SF7BW125 is none. */
static bool ends_call_sign(const char *text)
{
    char suffix[WORD_SIZE];
    return is_digit(text[0]) && is_letter(text[1]) && !is_digit(*word_read(text + 1, suffix));
}

/* A name starts with a letter, or like the call sign 9A1AA, and says nothing that was measured or
 * counted. One letter with a number, such as the signal report S9, is none. */
static bool is_name(const char *text)
{
    static const char reports[] =
        "rssi snr db dbm hz khz mhz freq len length bytes seq sf bw rx tx lora fsk gfsk gmsk afsk "
        "bpsk crc fec ok good bad fail failed error valid true false yes no nan inf infinity na "
        "null none packet pkt frame id ch cr az el pass passed";
    const bool is_call_sign =
        is_one_of(text[0], "123456789") && is_letter(text[1]) && is_digit(text[2]);
    bool has_word = false;
    if (!starts_letter(*text) && !is_call_sign) {
        return false;
    }
    for (const char *at = text; *at != '\0'; at++) {
        const bool is_fraction = *at == '.' && is_digit(at[1]);
        const bool is_signed = *at == ' ' && is_one_of(at[1], "+-") && is_digit(at[2]);
        char word[WORD_SIZE];
        const char *after = word_read(at, word);
        const bool is_whole = (at == text || !is_alphanumeric(at[-1])) && !ends_call_sign(after);
        if (is_one_of(*at, "=:") || is_fraction || is_signed ||
            (is_whole && word_is_among(word, reports))) {
            return false;
        }
        has_word |= starts_letter(at[0]) && (is_letter(at[1]) || (uint8_t)at[1] >= 0x80);
    }
    return has_word;
}

/* The station is the column that the heading names, or else the first name after the frame in a
 * column that has no heading. */
static void read_columns(const log_page *page, text_run line, text_run data, frame_origin *origin)
{
    const log_dialect *table = page->dialect;
    const char next = data.end[strspn(data.end, " \"=")];
    const char separator = (char)(is_one_of(next, separators) ? next : table->separator);
    for (size_t number = 1; separator != '\0' && line.start < line.end; number++) {
        const text_run column = take_column(&line, separator);
        const bool may_be_name = table->station_column == 0 && number > table->columns &&
                                 column.start > data.end && origin->station[0] == '\0';
        if (number == table->time_column) {
            origin->time = instant_parse(column.start);
        } else if (number == table->station_column || may_be_name) {
            copy_name(page, column, false, origin->station);
            if (may_be_name && !is_name(origin->station)) {
                origin->station[0] = '\0';
            }
        }
    }
}

/* Reads the members of the object that `at` lies in, from there in one direction. Those of inner
 * objects are about something else. */
static void read_members(const log_page *page, const char *at, int step, frame_origin *origin)
{
    const char *first = page->letters + 2;
    for (int hop = 0, depth = 0; hop < REACH && depth >= 0 && at > first && *at != '\0';
         hop++, at += step) {
        depth += step * ((*at == '{') - (*at == '}'));
        if (depth != 0 || *at != ':' || !is_one_of(at[-1], "'\"")) {
            continue;
        }
        text_run key = {at - 1, at - 1};
        while (key.start > first && key.start[-1] != *key.end && key.end - key.start < WORD_SIZE) {
            key.start--;
        }
        const char *quote = at + 1 + (at[1] == ' ');
        text_run value = {quote + 1, quote + 1};
        if (is_one_of(*quote, "'\"") && is_key(key, time_keys)) {
            origin->time = instant_earlier(origin->time, instant_parse(value.start));
        } else if (is_one_of(*quote, "'\"") && is_key(key, station_keys)) {
            while (*value.end != *quote && *value.end != '\n' && value.end - quote < REACH) {
                (void)spelling_take_letter(&value.end);
            }
            copy_name(page, value, true, origin->station);
        }
    }
}

/* Whether this is the value of a JSON object's member, or the first item of one. */
static bool is_member(const log_page *page, const char *value)
{
    const char *at = value;
    while (at > page->letters + 2 && value - at < REACH && is_one_of(at[-1], " \t\n'\"[b")) {
        at--;
    }
    return at[-1] == ':' && is_one_of(at[-2], "'\"");
}

/* The first time on the line outside JSON, unless another is far from it. */
static instant line_time(const log_page *page, text_run line, text_run data)
{
    enum { CLOSE = 60000 };
    instant first = INSTANT_UNKNOWN;
    const char *at = data.start - line.start > REACH ? data.start - REACH : line.start;
    for (; at < line.end && at - data.end < REACH; at++) {
        const bool starts_word = is_alphanumeric(at[0]) && !is_alphanumeric(at[-1]);
        const instant time =
            starts_word && !is_member(page, at) ? instant_parse(at) : INSTANT_UNKNOWN;
        first = first == INSTANT_UNKNOWN ? time : first;
        if (time != INSTANT_UNKNOWN && llabs(time - first) > CLOSE) {
            return INSTANT_UNKNOWN;
        }
        /* Only a frame that fills its line may have the time among its own letters. */
        at = at == data.start && data.end - data.start < line.end - line.start ? data.end - 1 : at;
    }
    return first;
}

frame_origin origin_of(const log_page *page, text_run line, text_run data)
{
    frame_origin origin = {0};
    /* A row of a table is mostly its frame. */
    const bool may_be_row = 32 * (data.end - data.start) > line.end - line.start;
    if (is_member(page, data.start)) {
        read_members(page, data.start - 1, -1, &origin);
        read_members(page, data.end, 1, &origin);
    } else if (may_be_row) {
        read_columns(page, line, data, &origin);
    }
    if (origin.time == INSTANT_UNKNOWN && page->dialect->columns == 0) {
        origin.time = line_time(page, line, data);
    }
    return origin;
}
