/* What JavaScript needs beside the public functions of libjscc. It knows the layout of no structure
 * and cannot make a function pointer, so these do both for it. site/worker/host.js and library.js
 * are the other side. */
#ifndef BINDINGS_WEB_WASM_WEB_H
#define BINDINGS_WEB_WASM_WEB_H

#include <jscc.h>

#define HOST(name) __attribute__((import_module("host"), import_name(#name))) void host_##name
#define WEB(name) __attribute__((export_name("web_" #name))) web_##name

/* These add to the object that the host is building. `key` is NULL within a list. */
HOST(object)(const char *key);
HOST(list)(const char *key);
HOST(end)(void);
HOST(flag)(const char *key, bool value);
HOST(number)(const char *key, double value);
HOST(text)(const char *key, const char *text);
HOST(bytes)(const char *key, const uint8_t *bytes, size_t size);

HOST(progress)(double done);
/* Takes over the file. The object describes its arrival. */
HOST(found)(jscc_file *file);
HOST(scrap)(const uint8_t *bytes, size_t size);

void WEB(report_progress)(jscc_settings *settings);
jscc_status WEB(receiver_new)(const jscc_settings *settings, jscc_receiver **receiver,
                              jscc_error *error);

void *WEB(samples)(const jscc_picture *picture);
const char *WEB(identity)(const jscc_file *file);
void WEB(describe_file)(const jscc_file *file);
void WEB(describe_report)(const jscc_report *report);
void web_describe_arrival(const jscc_arrival *arrival);
/* The content of its PNG file. False when memory runs out. */
bool WEB(describe_png)(const jscc_picture *picture);

#endif
