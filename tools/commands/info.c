#include "imageio/source/provenance.h"
#include "tools/base/input.h"
#include "tools/base/report.h"
#include "tools/commands/commands.h"
#include "tools/receive/folder.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const cli_option options[] = {
    {"json", NULL, "print a line of JSON for each file", CLI_OWN, 0},
    {"list", NULL, "print one line for each file, as for a folder", CLI_OWN, 'l'},
    {"xml", NULL, "print the XML header", CLI_OWN, 0},
    {0}};

static const char *const kind_names[] = {"magnitude", "sign"};

static const char *colour_name(jscc_colour colour)
{
    static const char *const names[] = {"grey", "rgb", "cmyk", "bands"};
    return (size_t)colour < sizeof names / sizeof *names ? names[colour] : "unknown";
}

static void json_layers(const jscc_file *file)
{
    cli_json_open("layers", '[');
    const jscc_layer *layer;
    for (size_t i = 0; (layer = jscc_file_layer(file, i)) != NULL; i++) {
        cli_json_open(NULL, '{');
        cli_json_text("kind", kind_names[layer->is_sign]);
        cli_json_bool("joint", jscc_file_info(file)->has_joint_layers);
        cli_json_integer("plane", layer->plane);
        cli_json_integer("codewords", layer->codewords);
        cli_json_integer("source_length", layer->source_length);
        cli_json_integer("entropy_bits", layer->entropy_bits);
        cli_json_integer("channel_bits", layer->channel_bits);
        cli_json_close('}');
    }
    cli_json_close(']');
}

static void json_receptions(const jscc_file *file)
{
    cli_json_open("captures", '[');
    const jscc_capture *capture;
    for (size_t i = 0; (capture = jscc_file_capture(file, i)) != NULL; i++) {
        cli_json_open(NULL, '{');
        cli_json_bool("soft", capture->is_soft);
        cli_json_integer("received_bits", capture->received_bits);
        cli_json_known_text("time", capture->time);
        cli_json_known_text("station", capture->station);
        cli_json_known_text("frequency", capture->frequency);
        cli_json_known_text("note", capture->note);
        cli_json_known_text("source", capture->source);
        cli_json_close('}');
    }
    cli_json_close(']');
    cli_json_ids(file);
    cli_json_open("id_times", '[');
    for (size_t i = 0; jscc_file_id(file, i) != NULL; i++) {
        cli_json_known_text(NULL, jscc_file_id(file, i)->time);
    }
    cli_json_close(']');
}

static void json_picture(const jscc_picture *picture)
{
    cli_json_integer("width", picture->width);
    cli_json_integer("height", picture->height);
    cli_json_integer("components", picture->components);
    cli_json_integer("depth", picture->depth);
    cli_json_text("colour", colour_name(picture->colour));
    cli_json_bool("alpha", picture->has_alpha);
    cli_json_bool("signed", picture->is_signed);
    const jscc_metadata *comment = jscc_picture_find_metadata(picture, "comment");
    cli_json_text("comment", comment != NULL ? (const char *)comment->bytes : NULL);
    cli_json_open("metadata", '{');
    const jscc_metadata *item;
    for (size_t i = 0; (item = jscc_picture_metadata(picture, i)) != NULL; i++) {
        cli_json_integer(item->name, item->size);
    }
    cli_json_close('}');
}

static void print_json(const char *path, const jscc_file *file)
{
    const jscc_info *info = jscc_file_info(file);
    cli_json_begin(path);
    cli_json_integer("format_version", info->format_version);
    cli_json_text("identity", info->identity);
    cli_json_caption(info);
    json_picture(info->picture);
    cli_json_text("profile", info->profile);
    cli_json_bool("lossless", info->is_lossless);
    cli_json_number("step", info->step);
    cli_json_number("expected_psnr", info->psnr);
    cli_json_integer("short_layers", jscc_file_short_layers(file));
    cli_json_text("channel", info->channel);
    cli_json_text("worst", info->worst);
    cli_json_integer("packet_size", info->packet_size);
    cli_json_integer("air_bits", info->air_bits);
    cli_json_integer("source_bits", info->source_bits);
    cli_json_integer("header_bits", info->header_bits);
    cli_json_number("rate", cli_rate_of(info));
    json_layers(file);
    json_receptions(file);
    cli_json_damage(file);
    cli_json_end();
}

/* A line, unless the text is empty. */
static void print_known(const char *label, const char *text)
{
    if (text[0] != '\0') {
        cli_print(stdout, "%s%s\n", label, text);
    }
}

static void print_coding(const jscc_file *file)
{
    const jscc_info *info = jscc_file_info(file);
    const size_t short_layers = jscc_file_short_layers(file);
    const jscc_picture *picture = info->picture;
    printf("  picture    %ux%u, %s%s, %u x %u bits%s\n", picture->width, picture->height,
           colour_name(picture->colour), picture->has_alpha ? " with alpha" : "",
           picture->components, picture->depth, picture->is_signed ? ", signed" : "");
    printf("  identity   %s, format %u, profile %s\n", info->identity, info->format_version,
           info->profile);
    print_known("  sender     ", info->sender);
    print_known("  taken      ", info->taken);
    print_known("  position   ", info->position);
    if (short_layers > 0) {
        printf(
            "  quality    about %.1f dB, step %.4g; never complete, with %zu of %zu layers short\n",
            info->psnr, info->step, short_layers, info->layer_count);
    } else if (isfinite(info->psnr)) {
        printf("  quality    %.1f dB when complete, step %.4g\n", info->psnr, info->step);
    } else {
        printf("  quality    exact when complete\n");
    }
    printf("  channel    %s for %s quality, %s for a coarse picture\n", info->channel,
           short_layers > 0 ? "that" : "full", info->worst);
    printf("  air        %" PRIu64 " bits, %.4g for each pixel, ", info->air_bits,
           cli_rate_of(info));
    if (info->packet_size) {
        printf("in packets of %u bytes\n", info->packet_size);
    } else if (strncmp(info->channel, "voice:", strlen("voice:")) == 0) {
        printf("as %.1f s of sound\n", info->seconds);
    } else if (info->residual > 0) {
        printf("as real numbers\n");
    } else {
        printf("as a stream, or %.1f s of sound\n", info->seconds);
    }
    printf("  source     %" PRIu64 " bits\n", info->source_bits);
}

static void print_metadata(const jscc_picture *picture)
{
    const jscc_metadata *item;
    for (size_t i = 0; (item = jscc_picture_metadata(picture, i)) != NULL; i++) {
        if (strcmp(item->name, "comment") == 0) {
            cli_print(stdout, "  comment    %s\n", (const char *)item->bytes);
        } else {
            cli_print(stdout, "  metadata   %s, %zu bytes\n", item->name, item->size);
        }
    }
}

static void print_receptions(const jscc_file *file)
{
    const jscc_capture *capture;
    for (size_t i = 0; (capture = jscc_file_capture(file, i)) != NULL; i++) {
        printf("  reception  %" PRIu64 " %s\n", capture->received_bits,
               capture->is_soft ? "soft values" : "hard bits");
        print_known("    time       ", capture->time);
        print_known("    station    ", capture->station);
        print_known("    frequency  ", capture->frequency);
        print_known("    note       ", capture->note);
        print_known("    source     ", capture->source);
    }
    const jscc_heard_id *heard;
    for (size_t i = 0; (heard = jscc_file_id(file, i)) != NULL; i++) {
        printf("  id         %u%s%s\n", heard->id, heard->time[0] ? " at " : "", heard->time);
    }
}

static void print_line(const char *path, const jscc_file *file)
{
    const jscc_info *info = jscc_file_info(file);
    SCOPED_BUFFER stations = {0};
    provenance_list_stations(file, &stations);
    const cli_phrase ids = cli_describe_ids(file);
    const char *const parts[][2] = {
        {"", ids.text},
        {"sent by ", info->sender},
        {"", jscc_file_first_heard(file, NULL)},
        {"heard by ", stations.failed ? "" : (const char *)stations.bytes},
        {"", jscc_file_damage(file, 0) != NULL ? "damaged" : ""}};
    cli_print(stdout, "%s: %ux%u", path, info->picture->width, info->picture->height);
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        if (parts[i][1][0] != '\0') {
            cli_print(stdout, "; %s%s", parts[i][0], parts[i][1]);
        }
    }
    putchar('\n');
}

static void print_text(const char *path, const jscc_file *file)
{
    const jscc_info *info = jscc_file_info(file);
    cli_print(stdout, "%s\n", path);
    print_coding(file);
    print_metadata(info->picture);
    print_receptions(file);
    for (size_t i = 0; jscc_file_damage(file, i) != NULL; i++) {
        cli_print(stdout, "  damage     %s\n", jscc_file_damage(file, i));
    }
    printf("  layer  kind       plane   layer bits  entropy bits   codeword bits\n");
    const jscc_layer *layer;
    for (size_t i = 0; (layer = jscc_file_layer(file, i)) != NULL; i++) {
        printf("  %5zu  %-9s  %5u  %11" PRIu64 "  %12" PRIu64 "  %14" PRIu64 "\n", i + 1,
               jscc_file_info(file)->has_joint_layers ? "joint" : kind_names[layer->is_sign],
               layer->plane, layer->source_length, layer->entropy_bits, layer->channel_bits);
    }
}

static bool print_xml(const jscc_file *file, jscc_error *error)
{
    char *xml;
    if (jscc_file_xml(file, &xml, error) != JSCC_OK) {
        return false;
    }
    (void)fputs(xml, stdout);
    jscc_free(xml);
    return true;
}

static bool ignore_picture(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    (void)user;
    (void)arrival;
    jscc_file_free(file);
    return true;
}

static bool describe_scrap(const cli_task *task, const buffer *bytes)
{
    jscc_receiver *receiver;
    const bool is_scrap =
        jscc_receiver_new(task->call->settings, ignore_picture, NULL, &receiver, NULL) == JSCC_OK &&
        jscc_receiver_add_scrap(receiver, bytes->bytes, bytes->size, NULL) == JSCC_OK;
    jscc_receiver_free(receiver);
    if (is_scrap && cli_flag(task->call, "json")) {
        cli_json_begin(task->input);
        cli_json_bool("scrap", true);
        cli_json_end();
    } else if (is_scrap) {
        cli_print(stdout,
                  "%s: a scrap: too little for a picture, until 'jscc receive' hears more\n",
                  task->input);
    }
    return is_scrap;
}

static bool describe_file(cli_task *task, bool is_listed)
{
    SCOPED_BUFFER bytes = {0};
    if (!cli_read_bytes(task->input, &bytes, &task->error)) {
        return false;
    }
    const cli_call *call = task->call;
    SCOPED_FILE *file = NULL;
    if (jscc_file_read(bytes.bytes, bytes.size, call->settings, &file, &task->error) != JSCC_OK) {
        return !cli_flag(call, "xml") && describe_scrap(task, &bytes);
    }
    if (cli_flag(call, "xml")) {
        return print_xml(file, &task->error);
    }
    if (cli_flag(call, "json")) {
        print_json(task->input, file);
    } else {
        (is_listed ? print_line : print_text)(task->input, file);
    }
    return true;
}

static cli_exit list_one(cli_task *task)
{
    return describe_file(task, true) ? CLI_OK : CLI_FAILED;
}

/* The oldest comes first. */
static bool list_folder(const cli_task *task, const char *extension)
{
    SCOPED_LISTING listing = cli_list_newest(task->input, extension);
    bool ok = true;
    for (size_t i = listing.count; i-- > 0 && !ferror(stdout);) {
        ok &= cli_run_task(task->call, listing.files[i].path, list_one) == CLI_OK;
    }
    return ok;
}

static cli_exit describe_one(cli_task *task)
{
    if (system_kind_of(task->input) != SYSTEM_FOLDER || cli_flag(task->call, "xml")) {
        return describe_file(task, cli_flag(task->call, "list")) ? CLI_OK : CLI_FAILED;
    }
    const bool are_pictures_well = list_folder(task, "jscc");
    return list_folder(task, "scrap") && are_pictures_well ? CLI_OK : CLI_FAILED;
}

static cli_exit run(const cli_call *call)
{
    if (cli_flag(call, "json") && cli_flag(call, "xml")) {
        return cli_usage_error("give --json or --xml, not both");
    }
    return cli_examine_each(call, describe_one);
}

const cli_command cli_info_command = {
    .name = "info",
    .summary = "Describe files without decoding them.",
    .forms = {"[--json | --xml | --list] FILE...", "[--json] DIR..."},
    .tables = {options},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
