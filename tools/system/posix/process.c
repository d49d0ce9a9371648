#include "tools/system/process.h"
#include "tools/system/files.h"

#include <dlfcn.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { STOP_SIGNALS = 4 };

static const int stop_signals[STOP_SIGNALS] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
static struct sigaction before_catching[STOP_SIGNALS];
static atomic_int was_stopped;
static void (*fatal_clean_up)(void);

// NOLINTNEXTLINE(readability-non-const-parameter): Windows changes them
bool system_start(int *count, char ***arguments)
{
    (void)count;
    (void)arguments;
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    return true;
}

bool system_can_redraw(void)
{
    const char *terminal = getenv("TERM");
    return (terminal == NULL || strcmp(terminal, "dumb") != 0) && isatty(STDERR_FILENO);
}

static void clean_up_and_die(int signal_number)
{
    fatal_clean_up();
    (void)signal(signal_number, SIG_DFL);
    (void)raise(signal_number);
}

void system_on_fatal_signal(void (*clean_up)(void))
{
    static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};
    fatal_clean_up = clean_up;
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        struct sigaction action;
        /* What nohup ignores stays ignored. */
        if (sigaction(fatal[i], NULL, &action) != 0 || action.sa_handler != SIG_DFL) {
            continue;
        }
        action.sa_handler = clean_up_and_die;
        sigfillset(&action.sa_mask);
        sigaction(fatal[i], &action, NULL);
    }
}

static void note_stop(int signal_number)
{
    (void)signal_number;
    was_stopped = true;
}

void system_catch_stops(void)
{
    const struct sigaction action = {.sa_handler = note_stop, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < STOP_SIGNALS; i++) {
        if (sigaction(stop_signals[i], NULL, &before_catching[i]) == 0 &&
            before_catching[i].sa_handler != SIG_IGN) {
            sigaction(stop_signals[i], &action, NULL);
        }
    }
}

void system_release_stops(void)
{
    for (size_t i = 0; i < STOP_SIGNALS; i++) {
        sigaction(stop_signals[i], &before_catching[i], NULL);
    }
}

bool system_was_stopped(void)
{
    return was_stopped;
}

/* Beside libjscc first, so that a build tree and a moved installation use their own. */
static void find(const char *name, char path[SYSTEM_PATH_SIZE])
{
    static const char *const subfolders[] = {"jscc/", ""};
    Dl_info library;
    const int length =
        dladdr(jscc_version(), &library) ? (int)system_folder_length(library.dli_fname) : 0;
    for (size_t i = 0; length > 0 && i < sizeof subfolders / sizeof *subfolders; i++) {
        (void)snprintf(path, SYSTEM_PATH_SIZE, "%.*s%s%s", length, library.dli_fname, subfolders[i],
                       name);
        if (access(path, F_OK) == 0) {
            return;
        }
    }
    (void)snprintf(path, SYSTEM_PATH_SIZE, "%s/%s", MODULE_FOLDER, name);
}

const void *module_load(const char *name, const char *symbol, jscc_error *error)
{
    char path[SYSTEM_PATH_SIZE];
    find(name, path);
    void *handle = dlopen(path, RTLD_LAZY);
    const void *found = handle != NULL ? dlsym(handle, symbol) : NULL;
    if (found == NULL) {
        (void)snprintf(error->message, sizeof error->message, "cannot load a part of jscc: %s",
                       dlerror());
    }
    return found;
}
