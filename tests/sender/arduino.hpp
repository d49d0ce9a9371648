/* Stand-ins for what the sketches use of Arduino, RadioLib and esp32-camera. The air is standard
 * output and input, the serial port is standard error, and the camera sees camera.jpg. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define SET_LOOP_TASK_STACK_SIZE(size) static_assert(size > 8192, "the sender needs more")
enum { LOW, HIGH };
static unsigned long sendingMilliseconds, waitingMilliseconds;
static bool hasHeard;

struct SPIClass {
    void begin(int, int, int)
    {
    }
} SPI;

struct {
    void begin(int)
    {
    }
    void print(char letter)
    {
        fputc(letter, stderr);
    }
    void println(const char *text)
    {
        fprintf(stderr, "%s\n", text);
    }
} Serial;

struct {
    void (*restart)() = abort;
} ESP;

void delay(unsigned long milliseconds)
{
    waitingMilliseconds += milliseconds;
}

void yield()
{
}

bool psramFound()
{
    return false;
}

void *(*ps_malloc)(size_t) = malloc;

int digitalRead(int)
{
    hasHeard = ungetc(getchar(), stdin) != EOF;
    return hasHeard ? HIGH : LOW;
}

enum { RADIOLIB_ERR_NONE, RADIOLIB_ERR_CRC_MISMATCH, RADIOLIB_NC };
enum { RADIOLIB_SX127X_MAX_PACKET_LENGTH = 255 };

struct Module {
    Module(int, int, int, int = RADIOLIB_NC, SPIClass & = SPI)
    {
    }
};

struct SX1278 {
    SX1278(Module *)
    {
    }
    int begin(float, float = 125, uint8_t = 9, uint8_t = 7)
    {
        return RADIOLIB_ERR_NONE;
    }
    unsigned long getTimeOnAir(size_t size)
    {
        return 2000 * size;
    }
    void transmit(const uint8_t *packet, size_t size)
    {
        fwrite(packet, size, 1, stdout);
        sendingMilliseconds += getTimeOnAir(size) / 1000;
    }
    int startReceive()
    {
        return RADIOLIB_ERR_NONE;
    }
    size_t getPacketLength()
    {
        return RADIOLIB_SX127X_MAX_PACKET_LENGTH;
    }
    int readData(uint8_t *packet, size_t size)
    {
        return fread(packet, size, 1, stdin) == 1 ? RADIOLIB_ERR_NONE : RADIOLIB_ERR_CRC_MISMATCH;
    }
};

enum { ESP_OK, LEDC_TIMER_0, LEDC_CHANNEL_0, PIXFORMAT_JPEG, FRAMESIZE_QVGA };
enum { CAMERA_FB_IN_PSRAM, CAMERA_FB_IN_DRAM, CAMERA_GRAB_WHEN_EMPTY };

struct camera_config_t {
    int pin_pwdn, pin_reset, pin_xclk, pin_sccb_sda, pin_sccb_scl, pin_vsync, pin_href, pin_pclk;
    int pin_d0, pin_d1, pin_d2, pin_d3, pin_d4, pin_d5, pin_d6, pin_d7;
    int xclk_freq_hz, ledc_timer, ledc_channel, pixel_format, frame_size, jpeg_quality;
    int fb_count, fb_location, grab_mode;
};

struct camera_fb_t {
    uint8_t buf[1 << 17];
    size_t len;
};

int esp_camera_init(const camera_config_t *)
{
    return ESP_OK;
}

camera_fb_t *esp_camera_fb_get()
{
    camera_fb_t *frame = new camera_fb_t;
    FILE *file = fopen("camera.jpg", "rb");
    frame->len = fread(frame->buf, 1, sizeof frame->buf, file);
    fclose(file);
    return frame;
}

void esp_camera_fb_return(camera_fb_t *frame)
{
    delete frame;
}

void setup(), loop();

int main()
{
    setup();
    do {
        loop();
    } while (hasHeard);
    fprintf(stderr, "%lu %lu\n", sendingMilliseconds, waitingMilliseconds);
}
