"""What the tests of the bindings share."""

import re

import numpy as np

from harness import SOURCE


def preloading(build):
    """For programs that are not instrumented, and load the module."""
    if not build.sanitized:
        return {}
    return {"LD_PRELOAD": build.sanitizer_runtime("asan"), "ASAN_OPTIONS": "detect_leaks=0"}


def parse_pam(content):
    """The samples as rows x columns x components, and their peak."""
    head, _, raster = content.partition(b"ENDHDR\n")
    fields = {name: int(value) for name, value in re.findall(r"(\w+) (\d+)\n", head.decode())}
    samples = np.frombuffer(raster, np.uint8 if fields["MAXVAL"] < 256 else ">u2")
    return samples.reshape(fields["HEIGHT"], fields["WIDTH"], fields["DEPTH"]), fields["MAXVAL"]


def decoded(jscc, path, *options):
    """The samples that the utility gives."""
    return parse_pam(jscc("decode", "--type", "pam", *options, path, "-").stdout)[0]


def code_blocks(readme, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (SOURCE / readme).read_text(), re.M | re.S)
