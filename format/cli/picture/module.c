#include "format/cli/picture/module.h"

#include "format/cli/base/message.h"

#if defined(HAVE_TIFF) || defined(HAVE_PNG) || defined(HAVE_MAGICK)
#include <dlfcn.h>
#include <limits.h>
#include <unistd.h>

/* Modules are looked for by libjscc's own place first, so that a build tree and a moved
 * installation use theirs. */
static void find_module(const char *name, char path[PATH_MAX])
{
    static const char *const subfolders[] = {"jscc/", ""};
    Dl_info library;
    if (dladdr(jscc_version(), &library) && cli_base_name(library.dli_fname) != library.dli_fname) {
        int length = (int)(cli_base_name(library.dli_fname) - library.dli_fname);
        for (size_t i = 0; i < sizeof subfolders / sizeof *subfolders; i++) {
            (void)snprintf(path, PATH_MAX, "%.*s%s%s", length, library.dli_fname, subfolders[i],
                           name);
            if (access(path, F_OK) == 0) {
                return;
            }
        }
    }
    (void)snprintf(path, PATH_MAX, "%s/%s", CLI_MODULE_FOLDER, name);
}

static const cli_picture_module *load(const char *name, const char *symbol, jscc_error *error)
{
    char path[PATH_MAX];
    find_module(name, path);
    void *handle = dlopen(path, RTLD_LAZY);
    const cli_picture_module *module = handle != NULL ? dlsym(handle, symbol) : NULL;
    if (module == NULL) {
        cli_explain(error, "cannot load a part of jscc: %s", dlerror());
    }
    return module;
}
#endif

const cli_picture_module *cli_load_magick(jscc_error *error)
{
#ifdef HAVE_MAGICK
    return load("picture-magick.so", "cli_magick_module", error);
#else
    cli_explain(error, "this type of picture needs ImageMagick, which jscc was built without");
    return NULL;
#endif
}

const cli_picture_module *cli_load_tiff(jscc_error *error)
{
#ifdef HAVE_TIFF
    return load("picture-tiff.so", "cli_tiff_module", error);
#else
    return cli_load_magick(error);
#endif
}

const cli_picture_module *cli_load_png(jscc_error *error)
{
#ifdef HAVE_PNG
    return load("picture-png.so", "cli_png_module", error);
#else
    return cli_load_magick(error);
#endif
}
