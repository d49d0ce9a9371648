#include "tools/system/process.h"

#include "tools/system/windows/native.h"

#include <fcntl.h>
#include <io.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

enum { MOST_BYTES_PER_UNIT = 3 };

/* The C library's own parser of the command line, which no public header declares. */
int __wgetmainargs(int *count, wchar_t ***arguments, wchar_t ***environment, int expands_wildcards,
                   int *start_info);

static atomic_bool catches_stops, was_stopped;
static void (*fatal_clean_up)(void);
static UINT code_page_before;

/* The console outlives the program. */
static void restore_console(void)
{
    (void)SetConsoleOutputCP(code_page_before);
}

static void flush_and_restore_console(void)
{
    (void)fflush(NULL);
    restore_console();
}

static bool read_arguments(int *count, char ***arguments)
{
    wchar_t **wide;
    wchar_t **environment;
    int start_info = 0;
    if (__wgetmainargs(count, &wide, &environment, true, &start_info) < 0) {
        return false;
    }
    *arguments = calloc((size_t)*count + 1, sizeof **arguments);
    bool is_read = *arguments != NULL;
    for (int i = 0; is_read && i < *count; i++) {
        const size_t size = MOST_BYTES_PER_UNIT * wcslen(wide[i]) + 1;
        (*arguments)[i] = malloc(size);
        is_read = (*arguments)[i] != NULL && native_to_utf8(wide[i], (*arguments)[i], size);
    }
    return is_read;
}

bool system_start(int *count, char ***arguments)
{
    (void)_setmode(_fileno(stdin), _O_BINARY);
    (void)_setmode(_fileno(stdout), _O_BINARY);
    (void)_setmode(_fileno(stderr), _O_BINARY);
    code_page_before = GetConsoleOutputCP();
    if (SetConsoleOutputCP(CP_UTF8)) {
        (void)atexit(flush_and_restore_console);
    }
    return read_arguments(count, arguments);
}

bool system_can_redraw(void)
{
    HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode;
    return GetConsoleMode(console, &mode) &&
           SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

/* It runs on a thread of its own. */
static BOOL WINAPI on_console_event(DWORD event)
{
    if (!catches_stops) {
        fatal_clean_up();
        restore_console();
        return FALSE;
    }
    was_stopped = true;
    /* When the window closes, the process has a few seconds, but only until this returns. */
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) {
        Sleep(INFINITE);
    }
    return TRUE;
}

void system_on_fatal_signal(void (*clean_up)(void))
{
    fatal_clean_up = clean_up;
    (void)SetConsoleCtrlHandler(on_console_event, TRUE);
}

void system_catch_stops(void)
{
    catches_stops = true;
}

void system_release_stops(void)
{
    catches_stops = false;
}

bool system_was_stopped(void)
{
    return was_stopped;
}
