/* Loads a picture through gdk-pixbuf, as a viewer would.
 *
 *     pixbuf_load FILE PIECE WIDTH HEIGHT PAUSE_AT >PAM
 *
 * It hands over PIECE bytes at a time, asks for a size unless WIDTH is -1, and pauses once after
 * PAUSE_AT bytes. Signals, options and errors go to standard error. */
#include <gdk-pixbuf/gdk-pixbuf.h>
#include <stdio.h>
#include <stdlib.h>

enum { PAUSE_MICROSECONDS = 600000 };

static void on_size(GdkPixbufLoader *loader, int width, int height, gpointer user)
{
    const int *wanted = user;
    g_printerr("size %dx%d\n", width, height);
    if (wanted[0] >= 0) {
        gdk_pixbuf_loader_set_size(loader, wanted[0], wanted[1]);
    }
}

static void on_update(G_GNUC_UNUSED GdkPixbufLoader *loader, int x, int y, int width, int height,
                      G_GNUC_UNUSED gpointer user)
{
    g_printerr("updated %dx%d+%d+%d\n", width, height, x, y);
}

static void print_option(gpointer key, gpointer value, G_GNUC_UNUSED gpointer user)
{
    g_printerr("%s=%s\n", (const char *)key, (const char *)value);
}

static void print_pixbuf(GdkPixbuf *pixbuf)
{
    const int width = gdk_pixbuf_get_width(pixbuf);
    const int channels = gdk_pixbuf_get_n_channels(pixbuf);
    printf("P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL 255\nENDHDR\n", width,
           gdk_pixbuf_get_height(pixbuf), channels);
    for (int y = 0; y < gdk_pixbuf_get_height(pixbuf); y++) {
        fwrite(gdk_pixbuf_read_pixels(pixbuf) + y * gdk_pixbuf_get_rowstride(pixbuf),
               (size_t)channels, (size_t)width, stdout);
    }
    GHashTable *options = gdk_pixbuf_get_options(pixbuf);
    g_hash_table_foreach(options, print_option, NULL);
    g_hash_table_unref(options);
}

static gboolean feed(GdkPixbufLoader *loader, const char *path, size_t piece, size_t pause_at,
                     GError **error)
{
    gchar *bytes = NULL;
    gsize size = 0;
    gboolean ok = g_file_get_contents(path, &bytes, &size, error);
    for (size_t done = 0; ok && done < size; done += piece) {
        if (pause_at > 0 && done >= pause_at) {
            g_usleep(PAUSE_MICROSECONDS);
            pause_at = 0;
        }
        ok =
            gdk_pixbuf_loader_write(loader, (guchar *)bytes + done, MIN(piece, size - done), error);
    }
    g_free(bytes);
    g_printerr("closing\n");
    return ok && gdk_pixbuf_loader_close(loader, error);
}

int main(int count, char **words)
{
    if (count != 6) {
        return 2;
    }
    int wanted[] = {(int)strtol(words[3], NULL, 10), (int)strtol(words[4], NULL, 10)};
    GError *error = NULL;
    GdkPixbufLoader *loader = gdk_pixbuf_loader_new_with_mime_type("image/x-jscc", NULL);
    g_signal_connect(loader, "size-prepared", G_CALLBACK(on_size), wanted);
    g_signal_connect(loader, "area-updated", G_CALLBACK(on_update), NULL);
    const gboolean ok =
        feed(loader, words[1], strtoul(words[2], NULL, 10), strtoul(words[5], NULL, 10), &error);
    if (!ok) {
        g_printerr("error %d: %s\n", error->code, error->message);
        g_error_free(error);
    } else if (gdk_pixbuf_loader_get_pixbuf(loader) != NULL) {
        print_pixbuf(gdk_pixbuf_loader_get_pixbuf(loader));
    }
    g_object_unref(loader);
    return !ok;
}
