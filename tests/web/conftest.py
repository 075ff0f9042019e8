"""`page` is in Chromium. A test that takes `any_page` runs in Firefox too."""

import contextlib

import pytest

import browsers
from isolation import isolate
from visitor import Page, serving

isolate()


@pytest.fixture(scope="session")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="session")
def chromium(downloads):
    with browsers.chromium(downloads) as driver:
        yield driver


@pytest.fixture(scope="session")
def firefox(downloads):
    with browsers.firefox(downloads) as driver:
        yield driver


@contextlib.contextmanager
def visiting(browser, downloads):
    for file in downloads.iterdir():
        file.unlink()
    with serving() as server:
        page = Page(browser, server, downloads)
        yield page
        browser.get("about:blank")
    assert not page.is_chromium or browser.get_log("browser") == []


@pytest.fixture
def page(chromium, downloads):
    with visiting(chromium, downloads) as page:
        yield page


@pytest.fixture(params=["chromium", "firefox"])
def any_page(request, downloads):
    with visiting(request.getfixturevalue(request.param), downloads) as page:
        yield page
