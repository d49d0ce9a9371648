/* The library's structures as the objects of site/facts.js. */
#include "bindings/web/wasm/web.h"

#include <string.h>

static void describe_layers(const jscc_file *file)
{
    host_list("layers");
    for (size_t i = 0; jscc_file_layer(file, i) != NULL; i++) {
        const jscc_layer *layer = jscc_file_layer(file, i);
        host_object(NULL);
        host_flag("isSign", layer->is_sign);
        host_flag("isJoint", jscc_file_info(file)->has_joint_layers);
        host_number("plane", layer->plane);
        host_number("bits", (double)layer->channel_bits);
        host_end();
    }
    host_end();
}

static void describe_receptions(const jscc_file *file)
{
    host_list("receptions");
    for (size_t i = 0; jscc_file_capture(file, i) != NULL; i++) {
        const jscc_capture *capture = jscc_file_capture(file, i);
        host_object(NULL);
        host_text("station", capture->station);
        host_text("time", capture->time);
        host_text("frequency", capture->frequency);
        host_text("note", capture->note);
        host_text("source", capture->source);
        host_number("snr", capture->snr);
        host_number("tuningError", capture->tuning_error);
        host_number("bits", (double)capture->received_bits);
        host_flag("isSoft", capture->is_soft);
        host_end();
    }
    host_end();
}

static bool is_first_of_station(const jscc_file *file, size_t index)
{
    const char *station = jscc_file_capture(file, index)->station;
    for (size_t i = 0; i < index; i++) {
        if (strcmp(jscc_file_capture(file, i)->station, station) == 0) {
            return false;
        }
    }
    return true;
}

static void describe_stations(const jscc_file *file)
{
    host_list("stations");
    for (size_t i = 0; jscc_file_capture(file, i) != NULL; i++) {
        const char *name = jscc_file_capture(file, i)->station;
        double share;
        if (is_first_of_station(file, i) &&
            jscc_file_station_share(file, name, &share, NULL) == JSCC_OK) {
            host_object(NULL);
            host_text("name", name);
            host_number("share", share);
            host_end();
        }
    }
    host_end();
}

static void describe_ids(const jscc_file *file)
{
    host_list("ids");
    for (size_t i = 0; jscc_file_id(file, i) != NULL; i++) {
        host_object(NULL);
        host_number("id", jscc_file_id(file, i)->id);
        host_number("packetSize", jscc_file_id(file, i)->packet_size);
        host_end();
    }
    host_end();
}

static double planned_bits(const jscc_file *file)
{
    double bits = 0;
    for (size_t i = 0; i < jscc_file_codeword_count(file); i++) {
        bits += jscc_file_codeword_length(file, i);
    }
    return bits;
}

void web_describe_file(const jscc_file *file)
{
    const jscc_info *info = jscc_file_info(file);
    const jscc_metadata *comment = jscc_picture_find_metadata(info->picture, "comment");
    host_text("identity", info->identity);
    host_text("sender", info->sender);
    host_text("taken", info->taken);
    host_number("latitude", info->latitude);
    host_number("longitude", info->longitude);
    host_number("altitude", info->altitude);
    host_text("firstHeard", jscc_file_first_heard(file, NULL));
    host_text("comment", comment != NULL ? (const char *)comment->bytes : "");
    host_number("width", info->picture->width);
    host_number("height", info->picture->height);
    host_number("components", info->picture->components);
    host_number("depth", info->picture->depth);
    host_number("colour", info->picture->colour);
    host_flag("hasAlpha", info->picture->has_alpha);
    host_text("plannedChannel", info->channel);
    host_number("psnr", info->psnr);
    host_number("airBits", (double)info->air_bits);
    host_number("plannedBits", planned_bits(file));
    host_number("seconds", info->seconds);
    host_number("shortLayers", (double)jscc_file_short_layers(file));
    describe_layers(file);
    describe_receptions(file);
    describe_stations(file);
    describe_ids(file);
    host_list("damage");
    for (size_t i = 0; jscc_file_damage(file, i) != NULL; i++) {
        host_text(NULL, jscc_file_damage(file, i));
    }
    host_end();
}

const char *web_identity(const jscc_file *file)
{
    return jscc_file_info(file)->identity;
}

void web_describe_report(const jscc_report *report)
{
    host_flag("isComplete", report->complete);
    host_number("shareHeard", report->share_heard);
    host_object("noise");
    host_number("kind", report->noise.kind);
    host_number("value", report->noise.value);
    host_end();
    host_number("psnr", report->expected_psnr);
    host_number("shareNeeded", report->share_needed);
    host_number("packetsNeeded", report->packets_needed);
    host_number("secondsNeeded", report->seconds_needed);
    host_list("decoded");
    for (size_t i = 0; i < report->layers_total; i++) {
        host_flag(NULL, report->layer_ok[i]);
    }
    host_end();
}

void web_describe_arrival(const jscc_arrival *arrival)
{
    host_number("id", arrival->id);
    host_flag("isFinal", arrival->is_final);
    host_number("share", arrival->share);
    host_number("snr", arrival->snr);
    host_number("tuningError", arrival->tuning_error);
}

void *web_samples(const jscc_picture *picture)
{
    return picture->samples;
}
