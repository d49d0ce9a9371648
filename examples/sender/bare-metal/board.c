#include "board.h"

enum { OPEN = 0x01, PRINT = 0x04, WRITE = 0x05, READ = 0x06, COMMAND_LINE = 0x15, EXIT = 0x18 };
enum { READ_BINARY = 1, WRITE_BINARY = 5, SUCCESS = 0x20026, FAILURE = 0x20023 };
enum { TICK_MASK = 0xFFFFFF, TIMER_ON = 5, CALIBRATION_ROUNDS = 1000000, MOST_WORDS = 8 };

#define UNUSED_STACK 0x5AFE57ACU

typedef struct system_timer {
    uint32_t control, reload, value;
} system_timer;

extern uint32_t board_stack_limit[], board_stack_top[];

static uint32_t last_tick, calibration_ticks;

static volatile system_timer *timer(void)
{
    return (volatile system_timer *)0xE000E010; // NOLINT(performance-no-int-to-ptr)
}

/* Semihosting: a breakpoint that the debugger, or qemu, answers. */
static uintptr_t ask_host(uintptr_t operation, uintptr_t argument)
{
    register uintptr_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

int32_t board_open(const char *path, bool writes)
{
    uintptr_t block[] = {(uintptr_t)path, writes ? WRITE_BINARY : READ_BINARY, 0};
    while (path[block[2]] != '\0') {
        block[2]++;
    }
    return (int32_t)ask_host(OPEN, (uintptr_t)block);
}

size_t board_read(int32_t file, void *bytes, size_t size)
{
    const uintptr_t block[] = {(uintptr_t)file, (uintptr_t)bytes, size};
    return size - ask_host(READ, (uintptr_t)block);
}

void board_write(int32_t file, const void *bytes, size_t size)
{
    const uintptr_t block[] = {(uintptr_t)file, (uintptr_t)bytes, size};
    (void)ask_host(WRITE, (uintptr_t)block);
}

void board_print(const char *text)
{
    (void)ask_host(PRINT, (uintptr_t)text);
}

void board_report(const char *name, uint32_t value)
{
    char digits[] = " 0000000000\n";
    char *first = digits + sizeof digits - 2;
    do {
        *--first = (char)('0' + value % 10);
        value /= 10;
    } while (value != 0);
    *--first = ' ';
    board_print(name);
    board_print(first);
}

static uint32_t ticks(void)
{
    const uint32_t before = last_tick;
    last_tick = timer()->value;
    return (before - last_tick) & TICK_MASK;
}

uint32_t board_instructions(void)
{
    return (uint32_t)((uint64_t)ticks() * 2 * CALIBRATION_ROUNDS / calibration_ticks);
}

uint32_t board_stack_bytes(void)
{
    const uint32_t *word = board_stack_limit;
    while (*word == UNUSED_STACK) {
        word++;
    }
    return (uint32_t)((uintptr_t)board_stack_top - (uintptr_t)word);
}

/* A loop of two instructions tells how many make a tick. */
static void start_timer(void)
{
    timer()->reload = TICK_MASK;
    timer()->control = TIMER_ON;
    uint32_t rounds = CALIBRATION_ROUNDS;
    (void)ticks();
    __asm__ volatile(".syntax unified\n1: subs %0, #1\nbne 1b" : "+l"(rounds) : : "cc");
    calibration_ticks = ticks();
}

static void reset(void)
{
    const uintptr_t in_use = (uintptr_t)__builtin_frame_address(0) - 256;
    for (uint32_t *word = board_stack_limit; (uintptr_t)word < in_use; word++) {
        *word = UNUSED_STACK;
    }
    static char line[512];
    static char *words[MOST_WORDS];
    const uintptr_t block[] = {(uintptr_t)line, sizeof line};
    (void)ask_host(COMMAND_LINE, (uintptr_t)block);
    size_t count = 0;
    for (char *at = line; *at != '\0' && count < MOST_WORDS; at++) {
        if (*at == ' ') {
            *at = '\0';
            words[count++] = at + 1;
        }
    }
    start_timer();
    (void)ask_host(EXIT, run(words, count) ? SUCCESS : FAILURE);
}

static void fault(void)
{
    board_print("the processor faulted\n");
    (void)ask_host(EXIT, FAILURE);
}

__attribute__((section(".vectors"), used)) static const struct {
    void *stack;
    void (*handlers[3])(void);
} vectors = {board_stack_top, {reset, fault, fault}};
