"""Stand-ins for a library's functions, to show the program a system that this one is not."""

import os
import subprocess

from harness import SANITIZED

PRELUDE = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
"""


def with_shim(folder, source):
    """The environment in which these C functions take the place of the real ones."""
    library = folder / "shim.so"
    subprocess.run(["gcc", "-shared", "-fPIC", "-x", "c", "-o", library, "-"], input=PRELUDE + source, text=True,
                   check=True)
    environment = {**os.environ, "LD_PRELOAD": str(library)}
    if SANITIZED:
        environment["ASAN_OPTIONS"] = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return environment
