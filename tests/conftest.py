import gc
import importlib.util
import os
import shutil
import sys
from types import ModuleType

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


class MissingPeer(ModuleType):
    """Stands in for libroadrunner where that has no wheel, and skips just the tests that use it."""

    def __getattr__(self, name):
        if name.startswith("_") or "PYTEST_CURRENT_TEST" not in os.environ:
            raise AttributeError(name)
        pytest.skip("libroadrunner is not installed")


if importlib.util.find_spec("roadrunner") is None:
    sys.modules["roadrunner"] = MissingPeer("roadrunner")


def pytest_collection_modifyitems(items):
    """The longest files start first, so that no core is left alone with one at the end."""
    items.sort(key=lambda item: not item.nodeid.startswith(("tests/release", "tests/course", "tests/explorer")))


def pytest_collection_finish():
    """Spare the garbage collector the million objects that the imports and the collection have made."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skipped test is a failed one."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="module")
def browser():
    # The headless shell is Chromium without its window, and opens a page in under half the time.
    names = (os.environ.get("CHROMIUM", "chromium-headless-shell"), "chromium", "chromium-browser")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("the browser tests need chromium on the PATH, or its path in CHROMIUM")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)  # it waits only for what has not happened yet, as on a busy machine
    with sync_playwright() as playwright:
        flags = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]
        chromium = playwright.chromium.launch(executable_path=path, args=flags)
        yield chromium
        chromium.close()
