// Sends the pictures of an AI-Thinker ESP32-CAM through an SX1278 LoRa module. The sketch
// GroundStation receives them.
#include <RadioLib.h>
#include <SPI.h>
#include <esp_camera.h>
#include <jscc-sender.h>
#include <time.h>

const char *const CALL_SIGN = "N0CALL";
const uint32_t PACKET_SIZE = 255, PACKETS = 34;
// The share of the time in which the radio sends. Look up what your band and licence allow.
const uint32_t DUTY_PERCENT = 10;
// The station needs the same four.
const float MEGAHERTZ = 434.0, BANDWIDTH = 125.0;
const uint8_t SPREADING_FACTOR = 7, CODING_RATE = 5;

// The radio takes the pins of the card slot, so leave that empty. Its reset is not connected.
const int PIN_SCK = 14, PIN_MISO = 12, PIN_MOSI = 13, PIN_SELECT = 15, PIN_DIO0 = 2;
SX1278 radio = new Module(PIN_SELECT, PIN_DIO0, RADIOLIB_NC, RADIOLIB_NC, SPI);

// The sender alone may take the usual 8 KB.
SET_LOOP_TASK_STACK_SIZE(16 * 1024);

static jscc_sender_config plan;
static void *workspace;
static size_t workspaceSize;

// Put your GPS here. It gives millionths of a degree and metres, or false without a fix.
static bool readPosition(int32_t *, int32_t *, int32_t *)
{
    return false;
}

static bool startCamera()
{
    camera_config_t camera = {};
    camera.pin_pwdn = 32;
    camera.pin_reset = -1;
    camera.pin_xclk = 0;
    camera.pin_sccb_sda = 26;
    camera.pin_sccb_scl = 27;
    camera.pin_d7 = 35;
    camera.pin_d6 = 34;
    camera.pin_d5 = 39;
    camera.pin_d4 = 36;
    camera.pin_d3 = 21;
    camera.pin_d2 = 19;
    camera.pin_d1 = 18;
    camera.pin_d0 = 5;
    camera.pin_vsync = 25;
    camera.pin_href = 23;
    camera.pin_pclk = 22;
    camera.xclk_freq_hz = 20000000;
    camera.ledc_timer = LEDC_TIMER_0;
    camera.ledc_channel = LEDC_CHANNEL_0;
    camera.pixel_format = PIXFORMAT_JPEG;
    camera.frame_size = FRAMESIZE_QVGA; // as in the plan
    camera.jpeg_quality = 10;
    camera.fb_count = 1;
    camera.fb_location = psramFound() ? CAMERA_FB_IN_PSRAM : CAMERA_FB_IN_DRAM;
    camera.grab_mode = CAMERA_GRAB_WHEN_EMPTY;
    return esp_camera_init(&camera) == ESP_OK;
}

// A picture without these is still worth sending, so their statuses do not count.
static void addCaption(jscc_sender *sender)
{
    jscc_sender_set_name(sender, CALL_SIGN);
    const time_t now = time(nullptr);
    if (now > 1700000000) { // something has set the clock
        jscc_sender_set_time(sender, now);
    }
    int32_t latitude, longitude, metres;
    if (readPosition(&latitude, &longitude, &metres)) {
        jscc_sender_set_position(sender, latitude, longitude, metres);
    }
}

static jscc_sender_status takePicture(jscc_sender **sender)
{
    // The frame that is waiting is as old as the last picture.
    camera_fb_t *frame = esp_camera_fb_get();
    if (frame != nullptr) {
        esp_camera_fb_return(frame);
        frame = esp_camera_fb_get();
    }
    if (frame == nullptr) {
        return JSCC_SENDER_ERROR_NOT_JPEG;
    }
    jscc_sender_status status =
        jscc_sender_start_jpeg(sender, &plan, frame->buf, frame->len, workspace, workspaceSize);
    if (status == JSCC_SENDER_OK) {
        addCaption(*sender);
        while ((status = jscc_sender_step(*sender)) == JSCC_SENDER_BUSY) {
            yield();
        }
    }
    esp_camera_fb_return(frame);
    return status == JSCC_SENDER_ERROR_JPEG_CUT ? JSCC_SENDER_OK : status;
}

// A packet that fails is only one more lost packet.
static void sendPacket(const uint8_t *packet)
{
    radio.transmit(packet, PACKET_SIZE);
    const uint32_t milliseconds = radio.getTimeOnAir(PACKET_SIZE) / 1000 + 1;
    delay(milliseconds * (100 - DUTY_PERCENT) / DUTY_PERCENT);
}

static void restartUnless(bool isGood, const char *trouble)
{
    if (!isGood) {
        Serial.println(trouble);
        delay(5000);
        ESP.restart();
    }
}

void setup()
{
    Serial.begin(115200);
    plan.width = 320;
    plan.height = 240;
    plan.input = JSCC_SENDER_JPEG;
    plan.size = PACKETS * PACKET_SIZE;
    plan.packet_size = PACKET_SIZE;
    plan.channel = {JSCC_SENDER_ERASURE, 250000}; // full quality until a quarter are lost

    workspaceSize = jscc_sender_workspace(&plan);
    workspace = psramFound() ? ps_malloc(workspaceSize) : malloc(workspaceSize);
    restartUnless(workspace != nullptr, "there is no room for the workspace");
    restartUnless(startCamera(), "the camera does not answer");
    SPI.begin(PIN_SCK, PIN_MISO, PIN_MOSI);
    restartUnless(radio.begin(MEGAHERTZ, BANDWIDTH, SPREADING_FACTOR, CODING_RATE) ==
                      RADIOLIB_ERR_NONE,
                  "the radio does not answer");
}

void loop()
{
    jscc_sender *sender = nullptr;
    jscc_sender_status status = takePicture(&sender);
    for (uint32_t n = 0; status == JSCC_SENDER_OK && n < jscc_sender_packet_count(sender); n++) {
        uint8_t packet[PACKET_SIZE];
        status = jscc_sender_packet(sender, n, packet);
        if (status == JSCC_SENDER_OK) {
            sendPacket(packet);
        }
    }
    Serial.println(jscc_sender_status_text(status));
    delay(1000);
}
