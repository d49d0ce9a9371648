/* The table in the library, printed as the trainer prints it, is spec/weights.txt. `make check`
 * names the source tree in the variable srcdir. */
#include "codec/profiles/default/context.h"
#include "tests/support/must.h"
#include "tests/train/weights_text.h"

#include <unistd.h>

int main(void)
{
    const char *source = getenv("srcdir");
    must(source == NULL || chdir(source) == 0, "cannot enter", "the source tree");
    FILE *stored = fopen("spec/weights.txt", "rb");
    must(stored != NULL, "cannot open", "spec/weights.txt");
    FILE *compiled = tmpfile();
    must(compiled != NULL, "cannot make", "a temporary file");
    weights_print(compiled, trained_networks, NETWORK_COUNT);
    must(fseek(compiled, 0, SEEK_SET) == 0, "cannot write", "a temporary file");
    for (int byte = 0; byte != EOF;) {
        byte = fgetc(stored);
        must(byte == fgetc(compiled), "the library's weights differ from", "spec/weights.txt");
    }
    (void)fclose(compiled);
    (void)fclose(stored);
    return EXIT_SUCCESS;
}
