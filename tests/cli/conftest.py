import pytest

from desktop import desktop, play  # noqa: F401 (fixtures)
from harness import Bench


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


@pytest.fixture(autouse=True)
def private_config(tmp_path, monkeypatch):
    """No test reads or writes the developer's saved adjustments."""
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
