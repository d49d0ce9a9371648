#include "format/container/xml_draft.h"

#include "codec/base/error.h"
#include "format/base/text.h"
#include "format/settings/settings.h"

#include <string.h>

#define SPACES " \t\r\n"
#define REFUSE(draft, ...)                                                                         \
    JSCC_FAIL((draft)->error, JSCC_ERROR_DAMAGED, "the XML header " __VA_ARGS__)

xml_attribute xml_attribute_of(const char *name, const char *value, size_t length)
{
    xml_attribute attribute = {name, "(too long)"};
    if (length < sizeof attribute.value) {
        memcpy(attribute.value, value, length);
        attribute.value[length] = '\0';
    }
    return attribute;
}

void xml_draft_release(xml_draft *draft)
{
    buffer *const all[] = {&draft->text,   &draft->blocks, &draft->thumbnail, &draft->segments,
                           &draft->groups, &draft->layers, &draft->codewords, &draft->attachment};
    for (size_t i = 0; i < sizeof all / sizeof(buffer *); i++) {
        buffer_release(all[i]);
    }
}

static void *last_of(const buffer *list, size_t size)
{
    return list->bytes + list->size - size;
}

/* The structure that the element's attributes go into; NULL when memory runs out. */
static void *new_record(xml_draft *draft, xml_element element)
{
    codec_header *header = &draft->header;
    if (element == ELEMENT_SEGMENT) {
        const codec_segment segment = {.first_group = header->group_count};
        buffer_append(&draft->segments, &segment, sizeof segment);
        header->segment_count++;
        return draft->segments.failed ? NULL : last_of(&draft->segments, sizeof segment);
    }
    if (element == ELEMENT_LAYER) {
        const codec_layer layer = {.first_codeword = header->codeword_count};
        buffer_append(&draft->layers, &layer, sizeof layer);
        header->layer_count++;
        return draft->layers.failed ? NULL : last_of(&draft->layers, sizeof layer);
    }
    if (element == ELEMENT_GROUP) {
        ((codec_segment *)last_of(&draft->segments, sizeof(codec_segment)))->group_count++;
        header->group_count++;
        return buffer_extend(&draft->groups, sizeof(codec_stripe_group));
    }
    if (element == ELEMENT_CODEWORD) {
        ((codec_layer *)last_of(&draft->layers, sizeof(codec_layer)))->codeword_count++;
        header->codeword_count++;
        return buffer_extend(&draft->codewords, sizeof(codec_codeword));
    }
    return header;
}

static const char *value_of(const xml_attribute *attributes, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(attributes[i].name, name) == 0) {
            return attributes[i].value;
        }
    }
    return NULL;
}

static jscc_status check_version(const xml_draft *draft, const char *text)
{
    int64_t version;
    if (text == NULL || !xml_parse_integer(text, &version) || version < 1) {
        return REFUSE(draft, "has no version");
    }
    return version > CODEC_FORMAT_VERSION ? file_refuse_version((uint32_t)version, draft->error)
                                          : JSCC_OK;
}

static jscc_status read_attributes(xml_draft *draft, const xml_attribute *attributes, size_t count)
{
    const xml_rule *rule = &xml_rules[draft->open];
    void *record = new_record(draft, draft->open);
    if (record == NULL) {
        return JSCC_FAIL_MEMORY(draft->error);
    }
    size_t used =
        draft->open == ELEMENT_QUANTISER && value_of(attributes, count, XML_STEP_ATTRIBUTE) != NULL;
    for (const xml_field *field = rule->fields; field->name != NULL; field++) {
        const char *value = value_of(attributes, count, field->name);
        if (value == NULL && !field->is_optional) {
            return REFUSE(draft, "lacks the %s of <%s>", field->name, rule->name);
        }
        if (value != NULL && !xml_field_parse(field, value, record)) {
            return REFUSE(draft, "has a bad %s in <%s>: '%s'", field->name, rule->name, value);
        }
        used += value != NULL;
    }
    return used == count ? JSCC_OK : REFUSE(draft, "has an unknown attribute in <%s>", rule->name);
}

/* An oversized picture is refused before the rest of the text is read. */
static jscc_status check_picture(const xml_draft *draft)
{
    const codec_limits *limits = &settings_or_defaults(draft->settings)->runtime.limits;
    return codec_format_validate(&draft->header.format, limits, draft->error);
}

jscc_status xml_draft_open(xml_draft *draft, const char *name, const xml_attribute *attributes,
                           size_t count)
{
    xml_element element = ELEMENT_ROOT;
    while (element < ELEMENT_NONE && strcmp(name, xml_rules[element].name) != 0) {
        element++;
    }
    if (element == ELEMENT_NONE || xml_rules[element].parent != draft->open ||
        ((draft->seen >> element & 1) != 0 && !xml_rules[element].may_repeat)) {
        return REFUSE(draft, "has <%.40s> where it does not belong", name);
    }
    draft->open = element;
    draft->seen |= 1U << element;
    draft->text.size = 0;
    jscc_status status = JSCC_OK;
    if (element == ELEMENT_ROOT) {
        status = check_version(draft, value_of(attributes, count, XML_VERSION_ATTRIBUTE));
    }
    if (status == JSCC_OK) {
        status = read_attributes(draft, attributes, count);
    }
    return status == JSCC_OK && element == ELEMENT_PICTURE ? check_picture(draft) : status;
}

jscc_status xml_draft_text(xml_draft *draft, const char *text, size_t size)
{
    if (draft->open != ELEMENT_NONE && xml_rules[draft->open].has_text) {
        buffer_append(&draft->text, text, size);
        return draft->text.failed ? JSCC_FAIL_MEMORY(draft->error) : JSCC_OK;
    }
    for (size_t i = 0; i < size; i++) {
        if (strchr(SPACES, text[i]) == NULL) {
            return REFUSE(draft, "has text where it does not belong");
        }
    }
    return JSCC_OK;
}

static bool store_item(xml_draft *draft, size_t index, int64_t value)
{
    codec_header *header = &draft->header;
    if (draft->open == ELEMENT_ACTIVITY && value >= 0 && value <= UINT8_MAX) {
        buffer_append_number(&draft->blocks, (uint64_t)value, 1);
    } else if (draft->open == ELEMENT_OFFSETS && index < CODEC_MAX_COMPONENTS && value >= 0) {
        header->offsets[index] = (uint32_t)value;
    } else if (draft->open == ELEMENT_ROTATION && index < 4 && value <= INT32_MAX) {
        header->rotation[index] = (int32_t)value;
    } else if (draft->open == ELEMENT_RESIDUAL && index < RESIDUAL_MAX_CLASSES && value >= 0 &&
               value <= UINT8_MAX) {
        header->residual.variances[index] = (uint8_t)value;
    } else if (draft->open == ELEMENT_GROUP && index < CODEC_MAGNITUDE_CONTEXTS && value >= 0 &&
               value <= UINT16_MAX) {
        codec_stripe_group *group = last_of(&draft->groups, sizeof *group);
        group->active = true;
        group->levels[index] = (uint16_t)value;
    } else {
        return false;
    }
    return true;
}

static bool is_right_count(const xml_draft *draft, size_t count)
{
    if (draft->open == ELEMENT_GROUP) {
        const codec_segment *segment = last_of(&draft->segments, sizeof *segment);
        return count == 0 ||
               count == (segment->plane == 0 ? CODEC_SIGN_CONTEXTS : CODEC_MAGNITUDE_CONTEXTS);
    }
    if (draft->open == ELEMENT_OFFSETS) {
        return count == draft->header.format.components;
    }
    if (draft->open == ELEMENT_RESIDUAL) {
        return header_has_residual(&draft->header) &&
               count == header_residual_classes(&draft->header);
    }
    return draft->open != ELEMENT_ROTATION || count == 4;
}

static bool read_list(xml_draft *draft, char *text)
{
    size_t count = 0;
    char *rest;
    for (char *item = strtok_r(text, SPACES, &rest); item != NULL;
         item = strtok_r(NULL, SPACES, &rest)) {
        int64_t value;
        if (!xml_parse_integer(item, &value) || !store_item(draft, count++, value)) {
            return false;
        }
    }
    return is_right_count(draft, count);
}

static bool read_bytes(const char *text, buffer *bytes)
{
    for (size_t spaces = 1; spaces > 0; text += spaces) {
        text = hex_read(text, bytes);
        spaces = strspn(text, SPACES);
    }
    return *text == '\0';
}

jscc_status xml_draft_close(xml_draft *draft)
{
    const xml_rule *rule = &xml_rules[draft->open];
    if (rule->has_text) {
        if (buffer_extend(&draft->text, 1) == NULL) {
            return JSCC_FAIL_MEMORY(draft->error);
        }
        char *text = (char *)draft->text.bytes;
        const bool read = draft->open == ELEMENT_THUMBNAIL    ? read_bytes(text, &draft->thumbnail)
                          : draft->open == ELEMENT_ATTACHMENT ? read_bytes(text, &draft->attachment)
                                                              : read_list(draft, text);
        if (!read) {
            return REFUSE(draft, "has bad values in <%s>", rule->name);
        }
    }
    draft->open = rule->parent;
    return JSCC_OK;
}

jscc_status xml_draft_finish(xml_draft *draft, jscc_file **file)
{
    for (xml_element element = ELEMENT_ROOT; element < ELEMENT_NONE; element++) {
        if (xml_rules[element].is_required && (draft->seen >> element & 1) == 0) {
            return REFUSE(draft, "lacks <%s>", xml_rules[element].name);
        }
    }
    if (draft->blocks.failed || draft->thumbnail.failed || draft->attachment.failed) {
        return JSCC_FAIL_MEMORY(draft->error);
    }
    codec_header *header = &draft->header;
    header->block_planes = draft->blocks.bytes;
    header->block_count = (uint32_t)draft->blocks.size;
    header->thumbnail = draft->thumbnail.bytes;
    header->thumbnail_size = (uint32_t)draft->thumbnail.size;
    header->attachment = draft->attachment.bytes;
    header->attachment_size = (uint32_t)draft->attachment.size;
    header->segments = (codec_segment *)draft->segments.bytes;
    header->groups = (codec_stripe_group *)draft->groups.bytes;
    header->layers = (codec_layer *)draft->layers.bytes;
    header->codewords = (codec_codeword *)draft->codewords.bytes;
    return file_from_header(header, draft->settings, file, draft->error);
}
