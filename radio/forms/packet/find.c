/* A packet that is not faultless ends where its frame does, or where the next one starts. If that
 * is not where it usually is, bytes were lost or added somewhere within: the packet is then kept in
 * each alignment that a part of it may have, and pictures/weigh finds out which part has which. */
#include "radio/forms/packet/find.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "radio/forms/packet/sync.h"
#include "radio/symbols/level.h"
#include "radio/symbols/view.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ALIGNMENTS = 8, MAX_UNSEEN = 8 };

/* The ratio of a soft symbol of the usual size, over that of a hard one. */
#define SOFT_ADVANTAGE 1.5

/* The chance that a packet is there, where one is due whose framing was not seen. */
#define CHANCE_OF_UNSEEN 0.3F
/* A packet may have slipped in other ways than its length suggests. */
#define TRUST_IN_BLEND 0.98F

/* How a family lies in the row. */
typedef struct family_shape {
    uint32_t crossing, continuing; /* packets that pass the end of a frame, and that go on there */
    int64_t usual_room;
    int64_t usual_votes;
    uint32_t measured, regular;
    uint32_t faultless; /* in their framing */
} family_shape;

typedef struct packet_reader {
    symbol_row *row;
    symbol_view view;
    packet_search search;
    track_store *store;
    const located_packet *packets;
    size_t count;
    family_shape *shapes;
    float signs[256]; /* that each soft value leads one to expect */
} packet_reader;

static const packet_family *family_at(const packet_reader *reader, size_t index)
{
    return search_family(&reader->search, reader->packets[index].family);
}

static int64_t length_at(const packet_reader *reader, size_t index)
{
    return 8 * (int64_t)packet_key_size(family_at(reader, index)->key);
}

/* Of the symbols that came, so a stripped packet starts late. 0 where none follows. */
static int64_t room_to_next(const packet_reader *reader, size_t index)
{
    size_t next = index + 1;
    while (next < reader->count && family_at(reader, next)->is_guess) {
        next++;
    }
    return next < reader->count
               ? reader->packets[next].start + 8 * family_at(reader, next)->stripped -
                     reader->packets[index].start
               : 0;
}

static int64_t room_in_frame(const packet_reader *reader, size_t index)
{
    const int64_t start = reader->packets[index].start;
    const frame_list *list = reader->row->frames;
    return (list != NULL ? 8 * (int64_t)frames_find(list, (start + FRAMING_BITS) / 8 - 1)->end
                         : reader->row->count) -
           start;
}

/* The symbols that are the packet's for all that can be told, whether or not it fills them. */
static int64_t room_at(const packet_reader *reader, size_t index, bool *is_bounded)
{
    const family_shape *shape = &reader->shapes[reader->packets[index].family];
    const bool keeps_to_frames = shape->continuing < 2 || 2 * shape->continuing < shape->crossing;
    const int64_t next = room_to_next(reader, index);
    const int64_t own = keeps_to_frames ? room_in_frame(reader, index)
                                        : reader->row->count - reader->packets[index].start;
    *is_bounded = next != 0 || own < reader->row->count - reader->packets[index].start;
    return next != 0 && next < own ? next : own;
}

/* Packets that pass their check outweigh the others. */
static int64_t say_in_room(const packet_reader *reader, size_t index, int64_t room)
{
    return reader->packets[index].check_holds ? 64 : (room == length_at(reader, index) ? 8 : 1);
}

static void measure_shapes(const packet_reader *reader)
{
    for (size_t i = 0; i < reader->count; i++) {
        family_shape *shape = &reader->shapes[reader->packets[i].family];
        const int64_t room = room_in_frame(reader, i);
        const int64_t length = length_at(reader, i);
        shape->faultless += reader->packets[i].errors == 0;
        shape->crossing += room < length;
        shape->continuing +=
            room < length && (reader->packets[i].check_holds || 2 * room < length ||
                              room_to_next(reader, i) == length);
    }
    /* A majority vote on the usual room, and then a count. */
    for (int round = 0; round < 2; round++) {
        for (size_t i = 0; i < reader->count; i++) {
            family_shape *shape = &reader->shapes[reader->packets[i].family];
            bool is_bounded;
            const int64_t room = room_at(reader, i, &is_bounded);
            const int64_t weight = say_in_room(reader, i, room);
            if (round == 0 && is_bounded) {
                shape->usual_votes += room == shape->usual_room ? weight : -weight;
                shape->usual_room = shape->usual_votes < 0 ? room : shape->usual_room;
                shape->usual_votes = llabs(shape->usual_votes);
            } else if (is_bounded) {
                shape->measured++;
                shape->regular += room == shape->usual_room;
            }
        }
    }
}

/* One alignment of a packet: `shift` more symbols came before the part for which it holds. */
typedef struct alignment {
    int64_t shift;
    bool is_inverted;
    piece_kind kind;
} alignment;

/* Where most framings are faultless, the errors in the others come from slips or bursts. */
static double error_rate(const packet_reader *reader, uint32_t index)
{
    const packet_family *family = search_family(&reader->search, index);
    const uint32_t faulty = family->count - reader->shapes[index].faultless;
    const double errors =
        2 * faulty < family->count ? fmin(1.4 * faulty, family->errors) : family->errors;
    return (errors + 0.5) / ((family->count + 1.0) * family_bits(family));
}

/* The values of a packet's bits from `first` to `end`, which are counted with its framing. */
typedef struct packet_values {
    int64_t first, end;
    int8_t soft[8 * AIR_MAX_PACKET];
} packet_values;

static void read_alignment(const packet_reader *reader, const located_packet *packet, int64_t room,
                           alignment fit, packet_values *read)
{
    const packet_family *family = search_family(&reader->search, packet->family);
    read->first = FRAMING_BITS + (fit.shift < 0 ? -fit.shift : 0);
    read->end = maths_clamp(room - fit.shift, 0, 8 * (int64_t)packet_key_size(family->key));
    const double rate = error_rate(reader, packet->family);
    const bool is_soft = reader->row->values != NULL && fit.kind != PIECE_CLEAN;
    const double weight =
        fit.kind == PIECE_CLEAN ? WEIGHT_OF_CLEAN : SOFT_PER_NAT * log((1 - rate) / rate);
    const float gain =
        (float)((fit.is_inverted ? -weight : weight) * (is_soft ? SOFT_ADVANTAGE : 1));
    for (int64_t at = read->first; at < read->end; at += 256) {
        float values[256];
        view_read(&reader->view, packet->start + fit.shift + at, 256, values);
        for (int64_t i = 0; i < 256 && at + i < read->end; i++) {
            read->soft[at + i] =
                soft_value(gain * (is_soft ? values[i] : (values[i] > 0 ? 1.0F : -1.0F)));
        }
    }
}

static void keep_values(const packet_reader *reader, const located_packet *packet,
                        const packet_values *read, piece_kind kind, track *target)
{
    if (read->first < read->end) {
        const uint32_t position = packet->number * air_unit_payload(target->framing) +
                                  (uint32_t)(read->first - FRAMING_BITS);
        store_append(
            reader->store, target,
            (piece){.first = position, .count = (uint32_t)(read->end - read->first), .kind = kind},
            read->soft + read->first);
    }
}

/* The chance that `passed` of so many slips lie within this share of their stretch. */
static float chance_of_slips(int64_t passed, int64_t slips, float along)
{
    float chance = 1;
    for (int64_t i = 0; i < slips; i++) {
        chance *= i < passed ? along * (float)(slips - i) / (float)(i + 1) : 1 - along;
    }
    return chance;
}

/* From one packet that was seen to the next, with room for `packets` of them. */
typedef struct packet_stretch {
    int64_t room, packets;
    alignment tail;
} packet_stretch;

/* Keeps packet `place` of a stretch in each alignment on the way to the tail's, since bytes or
 * symbols may have slipped one at a time, and then their blend. */
static void keep_uncertain(const packet_reader *reader, located_packet packet, packet_stretch whole,
                           int64_t place, track *target)
{
    const alignment tail = whole.tail;
    const int64_t units = llabs(tail.shift) / (tail.shift % 8 == 0 ? 8 : 1);
    const int64_t slips = units > 1 && units < MAX_ALIGNMENTS
                              ? units
                              : units != 0 || tail.is_inverted != packet.is_inverted;
    const int64_t skipped = (whole.room - tail.shift) / whole.packets * place;
    const int64_t length = 8 * (int64_t)target->framing.packet_size;
    packet.start += skipped;
    packet.number += (uint32_t)place;
    float *expected = codec_alloc((uint64_t)length, sizeof *expected); /* sign of each bit */
    if (expected == NULL) {
        reader->store->failed = true;
        return;
    }
    packet_values read;
    for (int64_t i = 0; i <= slips; i++) {
        alignment fit =
            i == slips ? tail : (alignment){tail.shift * i / slips, packet.is_inverted, PIECE_HEAD};
        fit.kind =
            place == 0 && (i == 0 || (i == slips && whole.packets == 1)) ? fit.kind : PIECE_MIDDLE;
        read_alignment(reader, &packet, whole.room - skipped, fit, &read);
        keep_values(reader, &packet, &read, fit.kind, target);
        for (int64_t at = read.first; at < read.end; at++) {
            const float own = ((float)(at - read.first) + 0.5F) / (float)(read.end - read.first);
            expected[at] += chance_of_slips(i, slips, ((float)place + own) / (float)whole.packets) *
                            reader->signs[(uint8_t)read.soft[at]];
        }
    }
    read.first = FRAMING_BITS;
    read.end = length;
    for (int64_t at = read.first; at < read.end; at++) {
        const float sign =
            (place == 0 ? TRUST_IN_BLEND : CHANCE_OF_UNSEEN) * fmaxf(fminf(expected[at], 1), -1);
        read.soft[at] = soft_value(SOFT_PER_NAT * logf((1 + sign) / (1 - sign)));
    }
    keep_values(reader, &packet, &read, PIECE_BLEND, target);
    free(expected);
}

/* Where the next packet is about on the grid of this one, those between may only have had their
 * framing hit. */
static packet_stretch stretch_at(const packet_reader *reader, size_t index)
{
    const located_packet *packet = &reader->packets[index];
    const family_shape *shape = &reader->shapes[packet->family];
    const bool is_regular = shape->regular >= 2 && 8 * shape->regular >= shape->measured;
    const int64_t length = length_at(reader, index);
    const int64_t usual = is_regular ? shape->usual_room : length;
    bool is_bounded;
    const int64_t room = room_at(reader, index, &is_bounded);
    const bool has_next = index + 1 < reader->count && packet[1].family == packet->family;
    const bool is_followed = has_next && room_to_next(reader, index) == room;
    const int64_t ahead = has_next ? (int64_t)packet[1].number - packet->number : 0;
    packet_stretch whole = {
        room, 1, {0, is_followed ? packet[1].is_inverted : packet->is_inverted, PIECE_TAIL}};
    if (ahead > 1 && ahead <= MAX_UNSEEN) {
        const int64_t distance = packet[1].start - packet->start;
        const int64_t shift = distance == ahead * length ? 0 : distance - ahead * usual;
        if (llabs(shift) < (is_followed ? 8 * MAX_ALIGNMENTS : 1)) {
            whole.tail.shift = shift;
            return (packet_stretch){distance, ahead, whole.tail};
        }
    }
    const int64_t shift = room - usual;
    if (is_bounded && (is_regular || llabs(shift) <= 8 * MAX_ALIGNMENTS) &&
        (shift < length / 2 || (is_followed && ahead == 1))) {
        whole.tail.shift = shift;
    }
    return whole;
}

/* Returns how many symbols it takes. */
static int64_t keep_alignments(const packet_reader *reader, size_t index, track *target)
{
    const located_packet *packet = &reader->packets[index];
    const packet_family *family = family_at(reader, index);
    const packet_stretch whole = stretch_at(reader, index);
    const int64_t length = length_at(reader, index);
    bool is_bounded;
    const int64_t room = room_at(reader, index, &is_bounded);
    /* One damaged packet in 64 passes its check. */
    const bool is_clean =
        packet->check_holds && room >= length && 8 * family->checked >= family->count;
    const bool is_on_grid =
        is_clean || (whole.tail.shift == 0 && whole.tail.is_inverted == packet->is_inverted);
    if (is_on_grid) {
        const alignment fit = {0, packet->is_inverted, is_clean ? PIECE_CLEAN : PIECE_DAMAGED};
        packet_values read;
        read_alignment(reader, packet, room, fit, &read);
        keep_values(reader, packet, &read, fit.kind, target);
    }
    for (int64_t place = is_on_grid; place < whole.packets; place++) {
        keep_uncertain(reader, *packet, whole, place, target);
    }
    return room < length ? room : length;
}

/* Returns how many symbols it explains. */
static int64_t keep_packet(const packet_reader *reader, size_t index)
{
    const located_packet *packet = &reader->packets[index];
    const packet_family *family = family_at(reader, index);
    const air_window *window = reader->row->window;
    const air_framing framing = {.packet_size = packet_key_size(family->key)};
    const int64_t place = packet->start + 8 * MAX_STRIPPED;
    if (framing.packet_size > AIR_MAX_PACKET ||
        (packet->number + UINT64_C(1)) * air_unit_payload(framing) > UINT32_MAX ||
        (window->packet_size != 0 && window->packet_size != framing.packet_size)) {
        return 0;
    }
    if (!window_owns(window, row_address(reader->row, place))) {
        return family->is_guess ? 0 : length_at(reader, index);
    }
    const frame_origin origin = row_origin(reader->row, place);
    track *target =
        store_track(reader->store, window->capture, &origin, framing, family->key & LABEL_MASK);
    if (target == NULL) {
        return 0;
    }
    target->format = reader->row->format == AIR_BITS ? AIR_PACKETS : reader->row->format;
    target->is_guess = family->is_guess && (target->soft.size == 0 || target->is_guess);
    target->is_sliced = reader->row->values == NULL;
    target->doubts = family_doubts(family);
    const int64_t taken = keep_alignments(reader, index, target);
    return family->is_guess ? 0 : taken;
}

static void keep_packets(packet_reader *reader)
{
    reader->packets = BUFFER_ITEMS(&reader->search.packets, located_packet);
    reader->count = BUFFER_COUNT(&reader->search.packets, located_packet);
    reader->shapes = codec_alloc(search_family_count(&reader->search), sizeof *reader->shapes);
    int64_t *taken = codec_alloc(reader->count, sizeof *taken);
    reader->store->failed |= reader->shapes == NULL || taken == NULL;
    if (reader->shapes != NULL && taken != NULL && reader->count != 0) {
        level_row(reader->row);
        measure_shapes(reader);
        for (int value = INT8_MIN; value <= INT8_MAX; value++) {
            reader->signs[(uint8_t)value] = tanhf((float)value / (2 * SOFT_PER_NAT));
        }
        for (size_t i = 0; i < reader->count; i++) {
            taken[i] = keep_packet(reader, i);
        }
        for (size_t i = 0; i < reader->count; i++) {
            if (taken[i] != 0) {
                row_take(reader->row, reader->packets[i].start,
                         reader->packets[i].start + taken[i]);
            }
        }
    }
    free(taken);
    free(reader->shapes);
}

static bool has_many_errors(const packet_search *search)
{
    int64_t excess = 0;
    for (size_t i = 0; i < search_family_count(search); i++) {
        const packet_family *family = search_family(search, i);
        excess += 6 * (int64_t)family->errors - (int64_t)family->count * family_bits(family);
    }
    return excess > 0;
}

static bool shows_packets(const symbol_view *view, track_store *store)
{
    symbol_row sample;
    store->failed |= !view_sample(view, &sample);
    const bool shows = !store->failed && packets_survey(&sample, true, store).found != 0;
    row_release(&sample);
    return shows;
}

/* False if it is put off, for its many errors. */
static bool read_arranged(symbol_row *row, uint32_t arrangement, bool can_wait, track_store *store)
{
    packet_reader reader = {.row = row, .view = view_of(row, arrangement), .store = store};
    const search_depth depth = row->sample_bits == 1 && arrangement == 0
                                   ? SEARCH_STRIPPED
                                   : (row_is_usual(row) ? SEARCH_SYMBOLS : SEARCH_SAMPLE);
    if (row->sample_bits != 1 && arrangement != 0 &&
        !(row_is_usual(row) && shows_packets(&reader.view, store))) {
        return true;
    }
    symbol_row arranged;
    store->failed |= !view_arrange(&reader.view, &arranged) ||
                     !search_open(&reader.search, &arranged) ||
                     !locate_packets(&reader.search, depth);
    const bool waits = can_wait && !store->failed && has_many_errors(&reader.search);
    if (!store->failed && !waits) {
        keep_packets(&reader);
    }
    search_release(&reader.search);
    row_release(&arranged);
    return !waits;
}

/* A wrong lock of QPSK has every other symbol right, which passes for a poor link. */
void packets_read(symbol_row *row, track_store *store)
{
    uint32_t waiting = 0;
    for (uint32_t i = 0; i < view_arrangements(row); i++) {
        waiting |= (uint32_t)!read_arranged(row, i, row->sample_bits != 1, store) << i;
    }
    for (; waiting != 0; waiting &= waiting - 1) {
        (void)read_arranged(row, (uint32_t)__builtin_ctz(waiting), false, store);
    }
}

/* Whether none of the link's own bytes lie within a packet: the next follows at once, or it fits a
 * frame, whatever the link puts between packets or strips off them. */
static bool is_in_one_piece(const symbol_row *row, int64_t start, int64_t next, uint32_t size)
{
    return next - start == 8 * (int64_t)size ||
           (row->frames != NULL && frames_count(row->frames) > 1 &&
            start / 8 + size <=
                (int64_t)frames_find(row->frames, start / 8 + MAX_STRIPPED)->end + MAX_STRIPPED);
}

packet_survey packets_survey(const symbol_row *row, bool at_any_symbol, track_store *store)
{
    packet_survey survey = {0, 0};
    packet_search search;
    store->failed |= !search_open(&search, row) ||
                     !locate_packets(&search, at_any_symbol ? SEARCH_SAMPLE : SEARCH_BYTES);
    for (size_t i = 0; !store->failed && i < search_family_count(&search); i++) {
        const packet_family *family = search_family(&search, i);
        const size_t size = family->is_guess ? 0 : packet_key_size(family->key);
        survey.found += family->count * size;
        survey.whole += family->checked * size / 2;
    }
    const located_packet *packets = BUFFER_ITEMS(&search.packets, located_packet);
    for (size_t i = 1; !store->failed && i < BUFFER_COUNT(&search.packets, located_packet); i++) {
        const uint32_t size = packet_key_size(search_family(&search, packets[i].family)->key);
        survey.whole +=
            is_in_one_piece(row, packets[i - 1].start, packets[i].start, size) ? size / 2 : 0;
    }
    search_release(&search);
    return survey;
}
