#include "format/container/xml_syntax.h"

#include "codec/base/memory.h"

#include <string.h>

static const char *const truths[] = {"false", "true", NULL};
static const char *const wavelets[] = {"9/7", "5/3", NULL};
static const char *const layer_kinds[] = {
    [LAYER_MAGNITUDE] = "magnitude", [LAYER_SIGN] = "sign", [LAYER_JOINT] = "joint", NULL};
static const char *const colours[] = {[COLOUR_GREY] = "grey",
                                      [COLOUR_RGB] = "rgb",
                                      [COLOUR_CMYK] = "cmyk",
                                      [COLOUR_BANDS] = "bands",
                                      NULL};

#define AT(record, member) .offset = offsetof(record, member), .width = sizeof((record *)0)->member
#define HEADER(member) AT(codec_header, member)
#define WORDS(list) .type = FIELD_WORD, .words = (list)
#define OPTIONAL .is_optional = true
#define ITEMS(c_type, field_type) .item = {.width = sizeof(c_type), .type = (field_type)}

static const char *const profiles[] = {
    [PROFILE_DEFAULT] = "default", [PROFILE_FRESIA_CAIRE] = "fresia-caire", NULL};

static const xml_field no_fields[] = {{0}};

static const xml_field root_fields[] = {
    {"version", HEADER(version)},
    {"profile", HEADER(profile), WORDS(profiles)},
    {"digest", HEADER(digest)},
    {0},
};

static const xml_field picture_fields[] = {
    {"width", HEADER(format.width)},
    {"height", HEADER(format.height)},
    {"components", HEADER(format.components)},
    {"depth", HEADER(format.depth)},
    {"colour", HEADER(format.colour), WORDS(colours)},
    {"alpha", HEADER(format.has_alpha), WORDS(truths), OPTIONAL},
    {"signed", HEADER(format.is_signed), WORDS(truths), OPTIONAL},
    {"sample-min", HEADER(sample_min)},
    {"sample-max", HEADER(sample_max)},
    {"alpha-snap", HEADER(alpha_snap), OPTIONAL},
    {0},
};

static const xml_field transform_fields[] = {
    {"wavelet", HEADER(reversible), WORDS(wavelets)},
    {"levels", HEADER(levels)},
    {0},
};

static const xml_field quantiser_fields[] = {
    {"step", HEADER(step_code), .type = FIELD_STEP, OPTIONAL},
    {"step-code", HEADER(step_code)},
    {"planes", HEADER(planes)},
    {"unfiltered", HEADER(is_best_unfiltered), WORDS(truths), OPTIONAL},
    {0},
};

static const xml_field link_fields[] = {
    {"channel", HEADER(channel), .type = FIELD_CHANNEL},
    {"worst", HEADER(worst), .type = FIELD_CHANNEL},
    {"packet-size", HEADER(packet_size), OPTIONAL},
    {"header-expansion", HEADER(header_expansion)},
    {0},
};

static const xml_field activity_fields[] = {{"block-log2", HEADER(block_log2)}, {0}};

static const xml_field thumbnail_fields[] = {{"planes", HEADER(thumbnail_planes)}, {0}};

static const xml_field segment_fields[] = {
    {"plane", AT(codec_segment, plane)},
    {"component", AT(codec_segment, component)},
    {"band", AT(codec_segment, band)},
    {"stripes-per-group", AT(codec_segment, stripes_per_group)},
    {0},
};

static const xml_field layers_fields[] = {{"base-psnr", HEADER(base_psnr), .type = FIELD_PSNR},
                                          {0}};

static const xml_field layer_fields[] = {
    {"kind", AT(codec_layer, kind), WORDS(layer_kinds)},
    {"plane", AT(codec_layer, plane)},
    {"first-pass", AT(codec_layer, first_pass), OPTIONAL},
    {"passes", AT(codec_layer, pass_count)},
    {"gain", AT(codec_layer, gain), .type = FIELD_SIGNED, OPTIONAL},
    {"bias", AT(codec_layer, bias), .type = FIELD_SIGNED, OPTIONAL},
    {"refinement-gain", AT(codec_layer, refinement_gain), .type = FIELD_SIGNED, OPTIONAL},
    {"entropy-bits", AT(codec_layer, entropy_bits)},
    {"psnr", AT(codec_layer, psnr), .type = FIELD_PSNR},
    {0},
};

static const xml_field codeword_fields[] = {
    {"k", AT(codec_codeword, source_length)},
    {"n", AT(codec_codeword, channel_bits)},
    {"signs", AT(codec_codeword, sign_count), OPTIONAL},
    {"sign-gain", AT(codec_codeword, sign_gain), OPTIONAL},
    {"systematic", AT(codec_codeword, code.systematic), OPTIONAL},
    {"stretch", AT(codec_codeword, code.stretch), OPTIONAL},
    {"triples", AT(codec_codeword, code.triples), OPTIONAL},
    {"heavies", AT(codec_codeword, code.heavies), OPTIONAL},
    {"heavy-class", AT(codec_codeword, code.heavy_class), OPTIONAL},
    {"doping", AT(codec_codeword, code.doping), OPTIONAL},
    {"outer", AT(codec_codeword, code.outer), OPTIONAL},
    {"seed", AT(codec_codeword, code.seed), OPTIONAL},
    {0},
};

static const xml_field residual_fields[] = {
    {"share", HEADER(residual.share)},
    {"channel", HEADER(residual.channel), .type = FIELD_CHANNEL},
    {"worst", HEADER(residual.worst), .type = FIELD_CHANNEL},
    {0},
};

static const xml_element ROOT = {"jscc", .fields = root_fields};
static const xml_element PICTURE = {"picture", .fields = picture_fields};
static const xml_element TRANSFORM = {"transform", .fields = transform_fields};
static const xml_element OFFSETS = {"offsets", .fields = no_fields,
                                    ITEMS(uint32_t, FIELD_UNSIGNED)};
static const xml_element ROTATION = {"rotation", .fields = no_fields, ITEMS(int32_t, FIELD_SIGNED)};
static const xml_element QUANTISER = {"quantiser", .fields = quantiser_fields};
static const xml_element LINK = {"link", .fields = link_fields};
static const xml_element MODEL = {"model", .fields = no_fields};
static const xml_element ACTIVITY = {"activity", .fields = activity_fields,
                                     ITEMS(uint8_t, FIELD_UNSIGNED)};
static const xml_element THUMBNAIL = {"thumbnail", .fields = thumbnail_fields,
                                      ITEMS(uint8_t, FIELD_HEX)};
static const xml_element SEGMENT = {"segment", .fields = segment_fields};
static const xml_element GROUP = {"group", .fields = no_fields, ITEMS(uint16_t, FIELD_UNSIGNED)};
static const xml_element LAYERS = {"layers", .fields = layers_fields};
static const xml_element LAYER = {"layer", .fields = layer_fields};
static const xml_element CODEWORD = {"codeword", .fields = codeword_fields};
static const xml_element ATTACHMENT = {"attachment", .fields = no_fields,
                                       ITEMS(uint8_t, FIELD_HEX)};
static const xml_element RESIDUAL = {"residual", .fields = residual_fields,
                                     ITEMS(uint8_t, FIELD_UNSIGNED)};

/* An element whose text lists the `count` items of an array, or none unless `is_listed`. Returns
 * whether it had them. */
static bool walk_array(xml_stream *stream, const xml_element *element, void *record, void *array,
                       size_t count, bool is_listed)
{
    const size_t size = count * element->item.width;
    buffer items = {0};
    buffer_append(&items, array, is_listed ? size : 0);
    stream->leaf(stream, element, record, &items);
    const bool has_all = items.size == size && !items.failed;
    if (has_all) {
        memcpy(array, items.bytes, size);
    } else if (is_listed || items.size != 0) {
        XML_REFUSE(stream, "has bad values in <%s>", element->name);
    }
    buffer_release(&items);
    return has_all;
}

/* An element whose text lists any number of bytes. */
static void walk_bytes(xml_stream *stream, const xml_element *element, codec_header *header,
                       uint8_t **bytes, uint32_t *size)
{
    buffer items = {.bytes = *bytes, .size = *size, .capacity = *size};
    stream->leaf(stream, element, header, &items);
    *bytes = items.bytes;
    *size = (uint32_t)items.size;
}

/* Gives an array of `*count` records that has one at `index`: for the reader, that is a new one. */
static void *reaching(xml_stream *stream, void *array, uint32_t *count, uint32_t index, size_t size)
{
    if (index < *count) {
        return array;
    }
    const bool is_full = (index & (index - 1)) == 0;
    uint8_t *grown = is_full ? codec_resize(array, 2 * (uint64_t)index + 1, size) : array;
    if (grown == NULL) {
        stream->status = JSCC_FAIL_MEMORY(stream->error);
        return array;
    }
    memset(grown + index * size, 0, size);
    ++*count;
    return grown;
}

/* The same for one of the header's arrays. False when memory runs out. */
#define REACH(stream, array, count, index)                                                         \
    ((array) = reaching(stream, array, &(count), index, sizeof *(array)), (index) < (count))

/* Returns the number of the group after its own. */
static uint32_t walk_segment(xml_stream *stream, codec_header *header, codec_segment *segment,
                             uint32_t next)
{
    stream->open(stream, &SEGMENT, segment);
    const size_t contexts = segment->plane == 0 ? CODEC_SIGN_CONTEXTS : CODEC_MAGNITUDE_CONTEXTS;
    segment->first_group = next;
    while (stream->has(stream, &GROUP, next - segment->first_group < segment->group_count) &&
           REACH(stream, header->groups, header->group_count, next)) {
        codec_stripe_group *group = &header->groups[next++];
        group->active = walk_array(stream, &GROUP, group, group->levels, contexts, group->active);
    }
    segment->group_count = next - segment->first_group;
    stream->close(stream, &SEGMENT);
    return next;
}

static void walk_model(xml_stream *stream, codec_header *header)
{
    stream->open(stream, &MODEL, header);
    if (stream->has(stream, &ACTIVITY, header->block_count > 0 || header->block_log2 > 0)) {
        walk_bytes(stream, &ACTIVITY, header, &header->block_planes, &header->block_count);
    }
    if (stream->has(stream, &THUMBNAIL,
                    header->thumbnail_planes > 0 || header->thumbnail_size > 0)) {
        walk_bytes(stream, &THUMBNAIL, header, &header->thumbnail, &header->thumbnail_size);
    }
    uint32_t next = 0;
    uint32_t next_group = 0;
    while (stream->has(stream, &SEGMENT, next < header->segment_count) &&
           REACH(stream, header->segments, header->segment_count, next)) {
        next_group = walk_segment(stream, header, &header->segments[next++], next_group);
    }
    stream->close(stream, &MODEL);
}

/* Returns the number of the codeword after its own. */
static uint32_t walk_layer(xml_stream *stream, codec_header *header, codec_layer *layer,
                           uint32_t next)
{
    stream->open(stream, &LAYER, layer);
    layer->first_codeword = next;
    while (stream->has(stream, &CODEWORD, next - layer->first_codeword < layer->codeword_count) &&
           REACH(stream, header->codewords, header->codeword_count, next)) {
        stream->leaf(stream, &CODEWORD, &header->codewords[next++], NULL);
    }
    layer->codeword_count = next - layer->first_codeword;
    stream->close(stream, &LAYER);
    return next;
}

static void walk_layers(xml_stream *stream, codec_header *header)
{
    stream->open(stream, &LAYERS, header);
    uint32_t next = 0;
    uint32_t next_codeword = 0;
    while (stream->has(stream, &LAYER, next < header->layer_count) &&
           REACH(stream, header->layers, header->layer_count, next)) {
        next_codeword = walk_layer(stream, header, &header->layers[next++], next_codeword);
    }
    stream->close(stream, &LAYERS);
}

void xml_walk_header(xml_stream *stream, codec_header *header)
{
    stream->open(stream, &ROOT, header);
    stream->leaf(stream, &PICTURE, header, NULL);
    /* The sizes of the lists follow from the picture. */
    if (stream->status == JSCC_OK) {
        stream->status = codec_format_validate(&header->format, stream->limits, stream->error);
    }
    if (stream->status != JSCC_OK) {
        return;
    }
    stream->open(stream, &TRANSFORM, header);
    walk_array(stream, &OFFSETS, header, header->offsets, header->format.components, true);
    if (stream->has(stream, &ROTATION, header_mixes_colour(header))) {
        walk_array(stream, &ROTATION, header, header->rotation, 4, true);
    }
    stream->close(stream, &TRANSFORM);
    stream->leaf(stream, &QUANTISER, header, NULL);
    stream->leaf(stream, &LINK, header, NULL);
    walk_model(stream, header);
    walk_layers(stream, header);
    if (stream->has(stream, &ATTACHMENT, header->attachment_size > 0)) {
        walk_bytes(stream, &ATTACHMENT, header, &header->attachment, &header->attachment_size);
    }
    if (stream->has(stream, &RESIDUAL, header_has_residual(header))) {
        walk_array(stream, &RESIDUAL, header, header->residual.variances,
                   header_residual_classes(header), true);
        if (!header_has_residual(header)) {
            XML_REFUSE(stream, "has a <residual> without a share");
        }
    }
    stream->close(stream, &ROOT);
}
