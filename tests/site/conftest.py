"""One build of the site for all of its tests. Set SITE to a folder that holds a build, to test that instead."""

import functools
import http.server
import os
import threading
from pathlib import Path

import locket
import pytest

from tools.site import build


@pytest.fixture(scope="session")
def site(tmp_path_factory, worker_id):
    if "SITE" in os.environ:
        return Path(os.environ["SITE"]).resolve()
    own = tmp_path_factory.getbasetemp()
    shared = own if worker_id == "master" else own.parent  # by the workers of one run
    folder = shared / "some" / "path"
    with locket.lock_file(shared / "site.lock"):
        assert folder.exists() or build(folder) == 0
    return folder


@pytest.fixture(scope="session")
def address(site):
    """The site on a server, below the server's top."""

    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Quiet, directory=site.parent)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}"
        server.shutdown()


@pytest.fixture
def visit(browser):
    """Open a page. Any request that leaves the site is blocked, and any fault fails the test."""
    faults, contexts = [], []

    def open_page(base, name, **options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.route(
            lambda url: not url.startswith(base), lambda route: (faults.append(route.request.url), route.abort())
        )
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        if options.get("java_script_enabled", True):
            page.on("requestfailed", lambda request: "ABORTED" in request.failure or faults.append(request.url))
        page.goto(f"{base}/{name}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
