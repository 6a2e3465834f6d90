"""Open the pages in headless Chromium, which reports to us through a pair of pipes."""

import base64
import json
import os
import re
import shutil
import signal
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

import changeover
from tests.present.subjects import ODD, by_rule, filler, subject

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --remote-debugging-pipe"""
LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
FACTS = """({
    text: document.body.innerText,
    charts: [...document.querySelectorAll("figure svg")].map(e => e.getBoundingClientRect().height),
    injected: document.querySelectorAll("b, r, script").length,
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
})"""

pytestmark = pytest.mark.skipif(
    not CHROMIUM or os.name != "posix", reason="needs Chromium, and a shell to hand it two pipes"
)


class Browser:
    def __init__(self, process):
        self._process, self._calls, self._events = process, 0, []

    def _next(self):
        message = b"".join(iter(self._byte, b"\0"))
        self._events.append(json.loads(message))
        return self._events[-1]

    def _byte(self):
        byte = self._process.stdout.read(1)
        assert byte, "Chromium ended"
        return byte

    def call(self, method, session=None, **params):
        self._calls += 1
        message = {"id": self._calls, "method": method, "params": params}
        message |= {"sessionId": session} if session else {}
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        self._process.stdin.flush()
        while (reply := self._next()).get("id") != self._calls:
            pass
        return reply["result"]

    def visit(self, path):
        tab = self.call("Target.createTarget", url="about:blank")["targetId"]
        session = self.call("Target.attachToTarget", targetId=tab, flatten=True)["sessionId"]
        for domain in ("Page", "Network", "Log", "Runtime"):
            self.call(f"{domain}.enable", session)
        self._events.clear()
        self.call("Page.navigate", session, url=path.as_uri())
        ready = f"location.href == {json.dumps(path.as_uri())} && document.readyState == 'complete'"
        while not self._value(session, ready):
            pass
        # As wide as the print on A4 paper.
        size = {"width": 680, "height": 1000, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", session, **size)
        self.call("Emulation.setEmulatedMedia", session, media="print")
        facts = self._value(session, FACTS)
        pdf = base64.b64decode(self.call("Page.printToPDF", session)["data"])
        facts["pages"] = len(re.findall(rb"/Type\s*/Page\b", pdf))
        self.call("Target.closeTarget", targetId=tab)
        events = [(e.get("method"), e.get("params")) for e in self._events]
        urls = [p["request"]["url"] for name, p in events if name == "Network.requestWillBeSent"]
        noise = ("Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown")
        return SimpleNamespace(
            requests=[url for url in urls if url != path.as_uri() and not url.startswith("data:")],
            console=[json.dumps(params) for name, params in events if name in noise],
            **facts,
        )

    def _value(self, session, script):
        reply = self.call("Runtime.evaluate", session, expression=script, returnByValue=True)
        return reply["result"]["value"]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    flags = [*FLAGS.split(), LOOPBACK_ONLY, f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", CHROMIUM, *flags]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*command, "about:blank"], start_new_session=True, **pipes) as process:
        watchdog = threading.Timer(300, os.killpg, (process.pid, signal.SIGKILL))
        watchdog.start()
        try:
            yield Browser(process)
        finally:
            watchdog.cancel()
            os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize(
    ("name", "n_charts"), [("odd solve", 2), ("odd tables", 4), ("odd plan", 1), ("plan", 4)]
)
def test_a_page_opens_with_no_error_and_no_request(browser, tmp_path, name, n_charts):
    changeover.write_report(subject(name), tmp_path / "r.html")
    seen = browser.visit(tmp_path / "r.html")
    assert (seen.console, seen.requests) == ([], [])
    assert len(seen.charts) == n_charts
    assert all(100 < height < 900 for height in seen.charts)
    assert (seen.injected, seen.overflow) == (0, 0)
    assert all(label in seen.text for label in (ODD if "odd" in name else ["cabinet"]))


def test_200_parts_print_on_nine_pages_and_each_series_starts_one(browser, tmp_path):
    changeover.write_report(filler(), tmp_path / "r.html")
    seen = browser.visit(tmp_path / "r.html")
    assert 5 <= seen.pages <= 9 and not seen.overflow
    # The decision, two series that would fit one page together, and the proof.
    changeover.write_report(by_rule(14, tuple("ABCDEFGHIJKLMN")), tmp_path / "r.html")
    assert browser.visit(tmp_path / "r.html").pages == 4


def test_the_browser_does_see_errors_and_requests(browser, tmp_path):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url, path = f"http://127.0.0.1:{server.server_port}/x.png", tmp_path / "r.html"
        changeover.write_report(subject("3 long"), path)
        faults = f'<img src="{url}"><script>console.error("on purpose")</script></main>'
        faulty = path.read_text(encoding="utf-8").replace("</main>", faults)
        path.write_text(faulty, encoding="utf-8")
        guarded = browser.visit(path)
        assert "Content Security Policy" in guarded.console[0]
        assert not asked
        path.write_text(re.sub("<meta http-equiv.*>", "", faulty), encoding="utf-8")
        seen = browser.visit(path)
        server.shutdown()
    assert (seen.requests, asked, seen.injected) == ([url], ["/x.png"], 1)
    assert any("on purpose" in message for message in seen.console)
