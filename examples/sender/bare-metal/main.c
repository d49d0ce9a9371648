/* Sends one picture as packets of 255 bytes for a link that loses a quarter of them, and says what
 * that took. Its words are: PICTURE PACKETS SIZE WIDTH HEIGHT [FORMAT]. */
#include "board.h"

#include <jscc-sender.h>

enum { PACKET_SIZE = 255 };
/* A constant, so that the linker drops the JPEG reader where it is not used. */
static const jscc_sender_input input = INPUT;

/* A real board needs only as much as jscc_sender_workspace() says. */
static uint8_t workspace[384 * 1024];
static uint8_t camera[384 * 1024];
static uint32_t instructions, longest_call;

/* A real board would feed its watchdog here. */
static jscc_sender_status counted(jscc_sender_status status)
{
    const uint32_t call = board_instructions();
    instructions += call;
    longest_call = call > longest_call ? call : longest_call;
    return status;
}

static uint32_t number(const char *digits)
{
    uint32_t value = 0;
    while (*digits != '\0') {
        value = 10 * value + (uint32_t)(*digits++ - '0');
    }
    return value;
}

static jscc_sender_status take_picture(jscc_sender **sender, const jscc_sender_config *config,
                                       int32_t file, size_t room)
{
    if (input == JSCC_SENDER_JPEG) {
        const size_t size = board_read(file, camera, sizeof camera);
        return counted(jscc_sender_start_jpeg(sender, config, camera, size, workspace, room));
    }
    const size_t row_size = config->width * (input == JSCC_SENDER_GREY     ? 1
                                             : input == JSCC_SENDER_RGB888 ? 3
                                                                           : 2);
    jscc_sender_status status = counted(jscc_sender_start(sender, config, workspace, room));
    while (status == JSCC_SENDER_OK && board_read(file, camera, row_size) == row_size) {
        status = counted(jscc_sender_push_rows(*sender, camera, 1, 0));
    }
    return status;
}

static jscc_sender_status send_packets(jscc_sender *sender, int32_t file)
{
    jscc_sender_status status;
    do {
        status = counted(jscc_sender_step(sender));
    } while (status == JSCC_SENDER_BUSY);
    /* Half a picture is better than none. */
    status = status == JSCC_SENDER_ERROR_JPEG_CUT ? JSCC_SENDER_OK : status;
    for (uint32_t i = 0; status == JSCC_SENDER_OK && i < jscc_sender_packet_count(sender); i++) {
        uint8_t packet[PACKET_SIZE];
        status = counted(jscc_sender_packet(sender, i, packet));
        board_write(file, packet, sizeof packet);
    }
    return status;
}

bool run(char *const *words, size_t count)
{
    const int32_t picture = count == 5 || count == 6 ? board_open(words[0], false) : -1;
    const int32_t packets = picture >= 0 ? board_open(words[1], true) : -1;
    if (packets < 0) {
        board_print("give PICTURE PACKETS SIZE WIDTH HEIGHT [FORMAT]\n");
        return false;
    }
    const jscc_sender_config config = {.width = number(words[3]),
                                       .height = number(words[4]),
                                       .input = input,
                                       .size = number(words[2]),
                                       .packet_size = PACKET_SIZE,
                                       .channel = {JSCC_SENDER_ERASURE, 250000},
                                       .format_version =
                                           (uint8_t)(count == 6 ? number(words[5]) : 0)};
    const size_t needed = jscc_sender_workspace(&config);
    (void)board_instructions();
    jscc_sender *sender;
    jscc_sender_status status = take_picture(&sender, &config, picture,
                                             needed < sizeof workspace ? needed : sizeof workspace);
    status = status == JSCC_SENDER_OK ? send_packets(sender, packets) : status;
    board_report("status", status);
    board_report("instructions", instructions);
    board_report("longest-call", longest_call);
    board_report("workspace", needed);
    board_report("stack", board_stack_bytes());
    return status == JSCC_SENDER_OK;
}
