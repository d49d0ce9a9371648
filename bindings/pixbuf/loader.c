/* The gdk-pixbuf module. Any part of a file may matter to every pixel, so it collects the bytes and
 * decodes at the end. While they come slowly, it also shows what it has. */
#define GDK_PIXBUF_ENABLE_BACKEND
#include "bindings/pixbuf/pixels.h"

#include <gmodule.h>

enum { MOST_HALVINGS = 16, PREVIEW_MICROSECONDS = 500000 };

typedef struct loading {
    GdkPixbufModuleSizeFunc ask_size;
    GdkPixbufModulePreparedFunc prepared;
    GdkPixbufModuleUpdatedFunc updated;
    gpointer user;

    jscc_settings *settings;
    GByteArray *bytes;
    gint64 previewed_at;
    guint previewed_size;

    bool has_size;
    gint width, height; /* that the caller wants; 0 where it wants only to know the size */
    GdkPixbuf *pixbuf;
} loading;

static gboolean report(jscc_status status, const char *message, GError **error)
{
    GdkPixbufError code = GDK_PIXBUF_ERROR_FAILED;
    if (status == JSCC_ERROR_MEMORY || status == JSCC_ERROR_LIMIT) {
        code = GDK_PIXBUF_ERROR_INSUFFICIENT_MEMORY;
    } else if (status == JSCC_ERROR_NOT_JSCC || status == JSCC_ERROR_DAMAGED) {
        code = GDK_PIXBUF_ERROR_CORRUPT_IMAGE;
    } else if (status == JSCC_ERROR_VERSION) {
        code = GDK_PIXBUF_ERROR_UNSUPPORTED_OPERATION;
    }
    if (status != JSCC_OK) {
        g_set_error_literal(error, GDK_PIXBUF_ERROR, (gint)code, message);
    }
    return status == JSCC_OK;
}

static jscc_status read_file_or_capture(const loading *load, jscc_file **file, jscc_error *error)
{
    const GByteArray *bytes = load->bytes;
    const jscc_status status = jscc_file_read(bytes->data, bytes->len, NULL, file, error);
    if (status != JSCC_ERROR_NOT_JSCC || bytes->len == 0) {
        return status;
    }
    jscc_error cause;
    const jscc_status as_capture =
        jscc_receive_bytes(bytes->data, bytes->len, NULL, NULL, file, &cause);
    if (as_capture != JSCC_OK && as_capture != JSCC_ERROR_NOT_JSCC) {
        *error = cause;
    }
    return as_capture;
}

static void set_halvings(loading *load, int halvings)
{
    (void)jscc_settings_set_number(load->settings, JSCC_SETTING_REDUCE, halvings, NULL);
}

/* The decoder goes down to the last size that is not too small, and gdk-pixbuf scales from there.
 */
static void choose_size(loading *load, const jscc_file *file)
{
    const jscc_picture *whole = jscc_file_info(file)->picture;
    load->has_size = true;
    load->width = (gint)whole->width;
    load->height = (gint)whole->height;
    if (load->ask_size != NULL) {
        load->ask_size(&load->width, &load->height, load->user);
    }
    /* A single pixel fits every reduction, but a picture that is wanted whole takes none. */
    const bool wants_less = load->width < (gint)whole->width && load->height < (gint)whole->height;
    for (int halvings = wants_less ? MOST_HALVINGS : 0; halvings >= 0; halvings--) {
        set_halvings(load, halvings);
        const jscc_picture shape = jscc_decoded_shape(file, load->settings);
        if ((gint)shape.width >= load->width && (gint)shape.height >= load->height) {
            return;
        }
    }
}

static jscc_status fail(jscc_status status, const char *message, jscc_error *error)
{
    g_strlcpy(error->message, message, sizeof error->message);
    return status;
}

static jscc_status show(loading *load, const jscc_picture *picture, jscc_error *error)
{
    const gint width = (gint)picture->width;
    const gint height = (gint)picture->height;
    const bool is_first = load->pixbuf == NULL;
    if (is_first) {
        load->pixbuf = gdk_pixbuf_new(GDK_COLORSPACE_RGB, picture->has_alpha, 8, width, height);
    }
    if (load->pixbuf == NULL) {
        return fail(JSCC_ERROR_MEMORY, "there is no memory for the picture", error);
    }
    if (gdk_pixbuf_get_width(load->pixbuf) != width ||
        gdk_pixbuf_get_height(load->pixbuf) != height ||
        gdk_pixbuf_get_has_alpha(load->pixbuf) != picture->has_alpha) {
        return fail(JSCC_ERROR_DAMAGED, "its start and its end are different pictures", error);
    }
    pixbuf_fill(load->pixbuf, picture);
    pixbuf_describe(load->pixbuf, picture);
    if (is_first && load->prepared != NULL) {
        load->prepared(load->pixbuf, NULL, load->user);
    }
    if (load->updated != NULL) {
        load->updated(load->pixbuf, 0, 0, width, height, load->user);
    }
    return JSCC_OK;
}

static jscc_status show_bytes(loading *load, jscc_error *error)
{
    jscc_file *file = NULL;
    jscc_picture *picture = NULL;
    jscc_status status = read_file_or_capture(load, &file, error);
    if (status == JSCC_OK && !load->has_size) {
        choose_size(load, file);
    }
    if (status == JSCC_OK && load->width != 0 && load->height != 0) {
        status = jscc_decode(file, load->settings, &picture, NULL, error);
        status = status == JSCC_OK ? show(load, picture, error) : status;
    }
    jscc_picture_free(picture);
    jscc_file_free(file);
    return status;
}

static gpointer begin_load(GdkPixbufModuleSizeFunc ask_size, GdkPixbufModulePreparedFunc prepared,
                           GdkPixbufModuleUpdatedFunc updated, gpointer user, GError **error)
{
    jscc_settings *settings = jscc_settings_new();
    if (settings == NULL) {
        report(JSCC_ERROR_MEMORY, jscc_status_text(JSCC_ERROR_MEMORY), error);
        return NULL;
    }
    loading *load = g_new(loading, 1);
    *load = (loading){.ask_size = ask_size,
                      .prepared = prepared,
                      .updated = updated,
                      .user = user,
                      .settings = settings,
                      .bytes = g_byte_array_new(),
                      .previewed_at = g_get_monotonic_time()};
    return load;
}

static gboolean load_increment(gpointer context, const guchar *bytes, guint size, GError **error)
{
    loading *load = context;
    if (size > G_MAXINT - load->bytes->len) {
        return report(JSCC_ERROR_LIMIT, "a file of more than 2 GiB is too large to show", error);
    }
    g_byte_array_append(load->bytes, bytes, size);
    /* The doubling keeps the previews few. One that fails only needs more bytes. */
    if (load->bytes->len / 2 >= load->previewed_size &&
        g_get_monotonic_time() - load->previewed_at >= PREVIEW_MICROSECONDS) {
        (void)show_bytes(load, &(jscc_error){""});
        load->previewed_size = load->bytes->len;
        load->previewed_at = g_get_monotonic_time();
    }
    return TRUE;
}

static gboolean stop_load(gpointer context, GError **error)
{
    loading *load = context;
    jscc_error cause = {""};
    const jscc_status status = show_bytes(load, &cause);
    if (load->pixbuf != NULL) {
        g_object_unref(load->pixbuf);
    }
    g_byte_array_unref(load->bytes);
    jscc_settings_free(load->settings);
    g_free(load);
    return report(status, cause.message, error);
}

G_MODULE_EXPORT void fill_vtable(GdkPixbufModule *module)
{
    module->begin_load = begin_load;
    module->load_increment = load_increment;
    module->stop_load = stop_load;
}

G_MODULE_EXPORT void fill_info(GdkPixbufFormat *info)
{
    static GdkPixbufModulePattern signature[] = {{"\213JSCC\r\n\032\n", NULL, 100},
                                                 {NULL, NULL, 0}};
    static gchar *mime_types[] = {"image/x-jscc", NULL};
    static gchar *extensions[] = {"jscc", NULL};
    info->name = "jscc";
    info->signature = signature;
    info->description = "JSCC";
    info->mime_types = mime_types;
    info->extensions = extensions;
    info->flags = GDK_PIXBUF_FORMAT_THREADSAFE;
    info->license = "MIT";
}
