/* The XML header: enough by itself, valid, and closed to everything else that XML can do. */
#include "format/container/xml.h"
#include "tests/format/support.h"

#include <pthread.h>
#ifdef HAVE_XML
#include <libxml/globals.h>
#include <libxml/parser.h>
#endif

static buffer sample_bytes(const char *words)
{
    jscc_file *file = sample_file(64, 48, words);
    buffer bytes = bytes_of(file);
    jscc_file_free(file);
    return bytes;
}

#ifdef HAVE_XML

static void it_is_enough_by_itself(void **state)
{
    (void)state;
    static const char *const cases[] = {"", "lossless channel=awgn:-1.25 packet-size=100",
                                        "profile=fresia-caire"};
    for (size_t i = 0; i < COUNT(cases); i++) {
        buffer bytes = sample_bytes(cases[i]);
        assert_int_equal(remove_chunks(&bytes, "CODE") + remove_chunks(&bytes, "HEAD"), 3);
        jscc_file *file = file_of(&bytes);
        assert_ok(jscc_file_validate_xml(file, NULL));
        assert_true(outcome_of(file).complete);
        jscc_file_free(file);
        buffer_release(&bytes);
    }
}

static void other_spellings_mean_the_same(void **state)
{
    (void)state;
    buffer bytes = sample_bytes("");
    edit_xml(&bytes, "width=\"64\" height=\"48\"", "height='48'\r\n alpha='false' width='064'");
    edit_xml(&bytes, "<offsets>", "<!-- a note --><offsets >\n");
    jscc_file *file = file_of(&bytes);
    assert_null(jscc_file_damage(file, 0));
    assert_ok(jscc_file_validate_xml(file, NULL));
    jscc_file_free(file);
    buffer_release(&bytes);
}

static void a_bad_one_is_named_and_gives_way_to_the_coded_header(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"<jscc ", "<!DOCTYPE jscc [<!ENTITY a \"b\">]><jscc ", "document type"},
        {"<jscc ", "<!DOCTYPE jscc SYSTEM \"absent.dtd\"><jscc ", "document type"},
        {"<offsets>", "<offsets>&a;", "entity"},
        {"<model>", "<?include absent?><model>", "processing instruction"},
        {"<model>", "<model xmlns:i=\"urn:i\">", "namespace"},
        {"<model>", "<model><model>", "<model> where it does not belong"},
        {"<model>",
         "<model a='' b='' c='' d='' e='' f='' g='' h='' i='' j='' k='' l='' m='' "
         "n='' o='' p='' q=''>",
         "too many attributes"},
        {"<model>", "<model a=\"1\">", "unknown attribute"},
        {"<model>", "<model>\xC3\xA9", "ASCII"},
        {"<model>", "<model>1", "text where"},
        {"</jscc>", "", "wrong in line"},
        {"</model>", "</layers>", "wrong in line"},
        {" depth=\"8\"", "", "lacks the depth"},
        {"depth=\"8\"", "depth=\"4294967304\"", "bad depth"},
        {"<offsets>", "<offsets>1 ", "bad values in <offsets>"},
        {"digest=\"", "digest=\"-", "bad digest"},
        {"bsc:0.05", "bsc:0.04", "does not describe"},
    };
    buffer sound = sample_bytes("");
    for (size_t i = 0; i < COUNT(cases); i++) {
        buffer bytes = copy_of(&sound);
        edit_xml(&bytes, cases[i][0], cases[i][1]);
        jscc_file *file = file_of(&bytes);
        assert_damage(file, cases[i][2]);
        assert_string_equal(jscc_file_info(file)->channel, "bsc:0.05");
        assert_int_equal(jscc_file_validate_xml(file, NULL), JSCC_ERROR_DAMAGED);
        jscc_file_free(file);
        buffer_release(&bytes);
    }
    buffer_release(&sound);
}

static void the_schema_sees_what_the_reader_passes_over(void **state)
{
    (void)state;
    buffer bytes = sample_bytes("");
    edit_xml(&bytes, " step=\"", " step=\"x");
    jscc_file *file = file_of(&bytes);
    jscc_error error;
    assert_int_equal(jscc_file_validate_xml(file, &error), JSCC_ERROR_DAMAGED);
    assert_contains(error.message, "'step'");
    jscc_file_free(file);
    buffer_release(&bytes);
}

static void count_error(void *user, const char *format, ...)
{
    (void)format;
    ++*(int *)user;
}

static void libxml2_is_left_as_it_was_found(void **state)
{
    (void)state;
    buffer bytes = sample_bytes("");
    edit_xml(&bytes, "</model>", "</layers>");
    int errors = 0;
    xmlSetGenericErrorFunc(&errors, count_error);
    assert_null(xmlReadMemory("<a>", 3, NULL, NULL, 0));
    const xmlError before = *xmlGetLastError();
    errors = 0;

    jscc_file_free(file_of(&bytes));
    assert_int_equal(errors, 0);
    assert_true(xmlGenericError == count_error && xmlGenericErrorContext == &errors);
    assert_null(xmlStructuredError);
    assert_int_equal(xmlGetLastError()->code, before.code);
    assert_ptr_equal(xmlGetLastError()->message, before.message);

    xmlResetLastError();
    jscc_file_free(file_of(&bytes));
    assert_null(xmlGetLastError());
    xmlSetGenericErrorFunc(NULL, NULL);
    buffer_release(&bytes);
}

#endif

static void *read_and_decode(void *user)
{
    const buffer *bytes = user;
    jscc_file *file;
    const bool sound = jscc_file_read(bytes->bytes, bytes->size, NULL, &file, NULL) == JSCC_OK &&
                       jscc_file_validate_xml(file, NULL) == JSCC_OK &&
                       jscc_decode(file, NULL, NULL, NULL, NULL) == JSCC_OK;
    jscc_file_free(file);
    return sound ? user : NULL;
}

/* It runs first, so that the threads are also the first to use libxml2. */
static void threads_read_at_once(void **state)
{
    (void)state;
    buffer bytes = sample_bytes("");
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT(threads); i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, read_and_decode, &bytes), 0);
    }
    for (size_t i = 0; i < COUNT(threads); i++) {
        void *result;
        assert_int_equal(pthread_join(threads[i], &result), 0);
        assert_non_null(result);
    }
    buffer_release(&bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_read_at_once),
#ifdef HAVE_XML
        cmocka_unit_test(it_is_enough_by_itself),
        cmocka_unit_test(other_spellings_mean_the_same),
        cmocka_unit_test(a_bad_one_is_named_and_gives_way_to_the_coded_header),
        cmocka_unit_test(the_schema_sees_what_the_reader_passes_over),
        cmocka_unit_test(libxml2_is_left_as_it_was_found),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
