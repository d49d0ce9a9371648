#include "imageio/format.h"

#include "tools/base/message.h"
#include "tools/system/modules.h"

#ifdef CLI_MODULES_ARE_LINKED
#define LOAD(type, error) ((void)(error), &cli_##type##_module)
#elif defined(HAVE_TIFF) || defined(HAVE_PNG) || defined(HAVE_MAGICK)
#define LOAD(type, error) load("picture-" #type ".so", "cli_" #type "_module", (error))

static const cli_picture_module *load(const char *name, const char *symbol, jscc_error *error)
{
    const char *cause;
    const cli_picture_module *module =
        module_load(name, symbol, jscc_version(), CLI_MODULE_FOLDER, &cause);
    if (module == NULL) {
        cli_explain(error, "cannot load a part of jscc: %s", cause);
    }
    return module;
}
#endif

const cli_picture_module *cli_load_magick(jscc_error *error)
{
#ifdef HAVE_MAGICK
    return LOAD(magick, error);
#else
    cli_explain(error, "this type of picture needs ImageMagick, which jscc was built without");
    return NULL;
#endif
}

const cli_picture_module *cli_load_tiff(jscc_error *error)
{
#ifdef HAVE_TIFF
    return LOAD(tiff, error);
#else
    return cli_load_magick(error);
#endif
}

const cli_picture_module *cli_load_png(jscc_error *error)
{
#if defined(HAVE_PNG)
    return LOAD(png, error);
#elif defined(HAVE_MAGICK)
    return cli_load_magick(error);
#else
    (void)error;
    return &cli_plain_png_module;
#endif
}
