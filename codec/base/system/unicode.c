#include "codec/base/system/unicode.h"

#ifdef _WIN32
#include <windows.h>

void system_utf16_to_utf8(const uint16_t *units, size_t count, char *text)
{
    text[WideCharToMultiByte(CP_UTF8, 0, units, (int)count, text, 3 * (int)count, NULL, NULL)] = 0;
}
#else
#include <iconv.h>

void system_utf16_to_utf8(const uint16_t *units, size_t count, char *text)
{
    iconv_t converter =
        iconv_open("UTF-8", __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "UTF-16BE" : "UTF-16LE");
    if ((intptr_t)converter != -1) {
        char *source = (char *)units;
        size_t left = count * sizeof *units;
        size_t room = 3 * count;
        (void)iconv(converter, &source, &left, &text, &room);
        (void)iconv_close(converter);
    }
    *text = '\0';
}
#endif
