/* The library's structures as the objects of site/facts.js. */
#include "bindings/web/wasm/web.h"

static void describe_layers(const jscc_file *file)
{
    host_list("layers");
    for (size_t i = 0; jscc_file_layer(file, i) != NULL; i++) {
        const jscc_layer *layer = jscc_file_layer(file, i);
        host_object(NULL);
        host_flag("isSign", layer->is_sign);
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
        host_number("bits", (double)capture->received_bits);
        host_flag("isSoft", capture->is_soft);
        host_end();
    }
    host_end();
}

void web_describe_file(const jscc_file *file)
{
    const jscc_info *info = jscc_file_info(file);
    const jscc_metadata *comment = jscc_picture_find_metadata(info->picture, "comment");
    host_text("identity", info->identity);
    host_text("sender", info->sender);
    host_text("taken", info->taken);
    host_text("position", info->position);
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
    host_number("shortLayers", (double)jscc_file_short_layers(file));
    describe_layers(file);
    describe_receptions(file);
    host_list("damage");
    for (size_t i = 0; jscc_file_damage(file, i) != NULL; i++) {
        host_text(NULL, jscc_file_damage(file, i));
    }
    host_end();
}

void web_describe_report(const jscc_report *report)
{
    host_flag("isComplete", report->complete);
    host_text("channel", report->channel_estimate);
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
    host_text("format", arrival->format);
    host_number("share", arrival->share);
    host_number("packetSize", arrival->packet_size);
    host_number("packets", (double)arrival->packets);
    host_number("damagedPackets", (double)arrival->damaged_packets);
    host_number("gaps", (double)arrival->gaps);
    host_number("slips", (double)arrival->slips);
    host_number("flips", (double)arrival->flips);
}

void *web_samples(const jscc_picture *picture)
{
    return picture->samples;
}
