"""Hides from the tests the fonts, locale, home folder and desktop of whoever runs them."""

import atexit
import os
import shutil
import signal
import tempfile
from pathlib import Path

# What finds the programs and their libraries, and what steers the tests themselves.
KEPT = ("PATH", "LD_LIBRARY_PATH", "PKG_CONFIG_PATH", "TMPDIR", "PYTHONPATH", "FLYBACK", "OPENBLAS_", "PYTEST_",
        "ASAN_",
        "LSAN_", "TSAN_", "UBSAN_", "CCACHE_")


def isolate():
    for name in [name for name in os.environ if not name.startswith(KEPT)]:
        del os.environ[name]
    home = tempfile.mkdtemp(prefix="flyback-home-")
    atexit.register(shutil.rmtree, home, ignore_errors=True)
    os.environ.update(HOME=home, LC_ALL="C.UTF-8", TZ="UTC", SHELL="/bin/sh", XDG_RUNTIME_DIR=home,
                      FONTCONFIG_FILE=str(Path(__file__).resolve().parents[1] / "fonts.conf"))
    os.umask(0o022)
    # Under nohup, or in the background, these are ignored, and every program that a test starts would inherit that.
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.default_int_handler)
