"""Each check of the structure passes a sound tree and fails a faulty one."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def check(tmp_path):
    def run(script, files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        done = subprocess.run([sys.executable, Path(__file__).with_name(script), tmp_path],
                              capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr
    return run


SHARED = "void a(void);\nvoid b(void);\n"


def calling(name, other):
    return f'#include "format/shared.h"\nvoid {name}(void)\n{{\n    {other}();\n}}\n'


@pytest.mark.parametrize("files, members", [
    ({"codec/a.c": '#include "codec/b.h"', "codec/a.h": "", "codec/b.h": '#include "a.h"'},
     "codec/a codec/b"),
    ({"codec/a.h": '#include "b.h"', "codec/b.h": '#include "c.h"', "codec/c.h": '#include "a.h"'},
     "codec/a codec/b codec/c"),
    ({"format/shared.h": SHARED, "format/a.c": calling("a", "b"), "format/b.c": calling("b", "a")},
     "format/a format/b"),
    ({"format/a.c": '#include "format/air/b.h"', "format/air/b.h": "", "format/public.h": "",
      "format/air/c.c": '#include "public.h"'}, "format/ format/air/"),
    ({"imageio/png/a.c": '#include "tools/base/b.h"', "tools/base/b.h": "", "imageio/c.h": "",
      "tools/main.c": '#include "imageio/c.h"'}, "imageio tools"),
], ids=["modules", "three", "calls", "folders", "parts"])
def test_a_circle_is_named(check, files, members):
    status, output = check("circles.py", files)
    assert status == 1
    assert [line for line in output.splitlines() if "circle" in line] == [f"A circle: {members}"]


def test_one_way_dependence_passes(check):
    status, output = check("circles.py", {
        "format/shared.h": SHARED + '/* #include "format/a.h" */', "format/a.h": "",
        "format/a.c": '#include "format/a.h"\n' + calling("a", "b"),
        "format/b.c": calling("b", "table->a")})
    assert (status, output) == (0, "There is no circle among 4 files.\n")


ALLOWED = """
enum profile { PROFILE_DEFAULT, PROFILE_FRESIA_CAIRE };
const char *names[] = {[PROFILE_DEFAULT] = "default", [PROFILE_FRESIA_CAIRE] = "fresia-caire"};
int f(int p) { /* p == PROFILE_DEFAULT */ p = PROFILE_DEFAULT; return PROFILE_DEFAULT; }
""" + "int g(int p) { return p == PROFILE_DEFAULT; }\n" * 3


def test_three_comparisons_pass(check):
    status, output = check("profile_comparisons.py", {"codec/a.c": ALLOWED})
    assert status == 0 and "3 comparisons" in output


@pytest.mark.parametrize("fourth", [
    "x = p != PROFILE_FRESIA_CAIRE;", "x = PROFILE_DEFAULT == p;", "x = p > PROFILE_DEFAULT;",
    "switch (p) { case PROFILE_DEFAULT: break; }", 'x = strcmp(name, "fresia-caire");',
    'x = is_one_of(name, "fresia-caire", other);', "#define PAPERS PROFILE_FRESIA_CAIRE"])
def test_a_fourth_comparison_is_refused(check, fourth):
    status, output = check("profile_comparisons.py",
                           {"codec/a.c": ALLOWED, "magick-coder/b.c": f"int x;\n{fourth}\n"})
    assert status == 1 and "magick-coder/b.c:2:" in output


PORTABLE = {"codec/base/system/a.c": "#include <pthread.h>",
            "tools/system/windows/b.c": "#include <windows.h>",
            "format/c.c": '#include <stdio.h> /* #include <poll.h> */\n#include "system/d.h"'}


def test_system_headers_pass_in_their_folders(check):
    status, output = check("system_headers.py", PORTABLE)
    assert status == 0 and output.startswith("0 headers")


@pytest.mark.parametrize("header", ["<unistd.h>", "<sys/stat.h>", "<signal.h>", "<windows.h>",
                                    '"tools/system/windows/native.h"'])
@pytest.mark.parametrize("path", ["codec/base/pool.c", "tools/systematic/e.h"])
def test_a_system_header_elsewhere_is_refused(check, path, header):
    status, output = check("system_headers.py", {**PORTABLE, path: f"\n#  include {header}\n"})
    assert status == 1 and f"{path}:2: {header[1:-1]}" in output


IN_USE = {"format/a.c": """void jscc_open(void) { called(); }
                           static const entry table[] = {{"name", listed}};
                           #define CALL() by_macro()
                           __attribute__((constructor)) static void early(void) {}""",
          "codec/b.h": "void called(void);\nstatic inline void inlined(void) {}",
          "codec/b.c": """void called(void) { inlined(); }
                          void listed(void) {} void by_macro(void) {} void for_training(void) {}""",
          "tests/train/c.c": "int main(void) { for_training(); }"}


def test_functions_in_use_pass(check):
    assert check("unused.py", IN_USE) == (0, "0 functions that nothing uses.\n")


@pytest.mark.parametrize("files, names", [
    ({"codec/d.h": "void idle(void);", "codec/d.c": "void idle(void) {}"}, ["idle"]),
    ({"codec/d.h": "static inline int idle(void) { return 0; } /* idle() */"}, ["idle"]),
    ({"codec/d.c": "void ping(void) { pong(); }\nvoid pong(void) { ping(); }"}, ["ping", "pong"]),
    ({"codec/d.c": "void idle(void) {}", "tests/codec/e.c": "int main(void) { idle(); }"},
     ["idle"]),
], ids=["declared", "inline", "each-other", "only-tested"])
def test_an_unused_function_is_named(check, files, names):
    status, output = check("unused.py", {**IN_USE, **files})
    assert status == 1
    assert [line.split()[1] for line in output.splitlines()[:-1]] == names


@pytest.mark.parametrize("script", ["circles.py", "profile_comparisons.py", "system_headers.py",
                                    "unused.py"])
def test_an_empty_tree_is_no_pass(check, script):
    status, output = check(script, {})
    assert status == 1 and "no C files" in output


def test_no_two_sources_of_the_radio_have_one_name():
    """libtool would copy and renumber them, and an archive has then come out with some twice."""
    names = [path.name for path in (Path(__file__).parents[2] / "radio").rglob("*.c")]
    assert names and [name for name in names if names.count(name) > 1] == []
