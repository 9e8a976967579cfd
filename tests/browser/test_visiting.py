"""Each check fails on a page made bad on purpose."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from browser.visiting import faults

pytestmark = pytest.mark.browser
PICTURE = "<svg xmlns='http://www.w3.org/2000/svg' width='1' height='1'/>"


@pytest.fixture
def visit(browser, tmp_path):
    def run(body):
        page = tmp_path / "page.html"
        page.write_text(f"<!doctype html><title>Page</title>{body}")
        return faults(browser, page)

    return run


@pytest.fixture
def server():
    """The address of a picture on this machine, and the paths that have been asked for."""
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(PICTURE.encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}/ant.svg", asked
        running.shutdown()


def test_a_sound_page_has_no_fault(visit):
    assert visit(f'<img src="data:image/svg+xml,{PICTURE}">') == {}


def test_a_broken_image_is_found_even_in_a_closed_fold(visit):
    assert "broken image" in visit('<details><img loading="lazy" src="data:image/png;base64,AAAA"></details>')


@pytest.mark.parametrize("script", ["console.error('ant')", "ant()"])
def test_a_console_error_is_found(visit, script):
    assert list(visit(f"<script>{script}</script>")) == ["console error"]


def test_a_request_that_succeeds_is_found(visit, server):
    url, asked = server
    assert visit(f'<img src="{url}">') == {"outside request": [url]}
    assert asked == ["/ant.svg"]


def test_a_request_that_the_pages_policy_blocks_is_found(visit, server):
    url, asked = server
    policy = """<meta http-equiv="Content-Security-Policy" content="default-src 'none'">"""
    assert url in " ".join(visit(f'{policy}<link rel="stylesheet" href="{url}">')["console error"])
    assert asked == []


def test_a_file_beside_the_page_is_found(visit, tmp_path):
    (tmp_path / "ant.svg").write_text(PICTURE)
    assert list(visit('<img src="ant.svg">')) == ["outside request"]
