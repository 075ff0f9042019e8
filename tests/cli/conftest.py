import os
from collections import Counter

import pytest

from desktop import desktop, play  # noqa: F401 (fixtures)
from harness import Bench
from isolation import isolate

isolate()


def pytest_collection_modifyitems(config, items):
    """With FLYBACK_ONE_CASE_IN=N each file runs its first case and each Nth after it."""
    step, seen = int(os.environ.get("FLYBACK_ONE_CASE_IN") or 1), Counter()
    kept, left_out = [], []
    for item in items:
        (left_out if seen[item.path] % step else kept).append(item)
        seen[item.path] += 1
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


@pytest.fixture(autouse=True)
def private_config(tmp_path, monkeypatch):
    """No test reads or writes the developer's saved adjustments."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
