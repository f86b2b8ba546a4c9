"""Headless Chromium, driven through the DevTools protocol on a pipe. It opens no port."""

import base64
import fcntl
import json
import os
import select
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--hide-scrollbars", "--remote-debugging-pipe"]
PATIENCE = 60  # seconds


def find_chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


class Browser:
    """One tab. `events` holds what it has reported since the page was opened."""

    def __init__(self) -> None:
        self.events: list[dict[str, Any]] = []
        self._profile = tempfile.TemporaryDirectory(prefix="lode-browser-",
                                                    ignore_cleanup_errors=True)
        self._unread = b""
        self._calls = 0
        self._session: dict[str, str] = {}
        its_input, self._input = os.pipe()
        self._output, its_output = os.pipe()

        def move_pipes() -> None:
            ends = [fcntl.fcntl(end, fcntl.F_DUPFD, 5) for end in (its_input, its_output)]
            os.dup2(ends[0], 3)
            os.dup2(ends[1], 4)

        # Chromium does not start as root with its sandbox.
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        self._process = subprocess.Popen(
            [find_chromium() or "chromium", *FLAGS, *as_root,
             f"--user-data-dir={self._profile.name}", "about:blank"],
            preexec_fn=move_pipes, close_fds=False, stderr=subprocess.DEVNULL)
        os.close(its_input)
        os.close(its_output)
        # The first page that Chromium reports may be part of its own window, so make one.
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", targetId=target["targetId"],
                                  flatten=True)
        for domain in "Page", "Runtime", "Network", "Log":
            self.call(f"{domain}.enable")
        self.call("Page.setLifecycleEventsEnabled", enabled=True)
        self.call("Page.bringToFront")
        self.resize(1200, 800)

    def close(self) -> None:
        os.close(self._input)
        try:
            self._process.wait(PATIENCE)
        finally:
            self._process.kill()
            os.close(self._output)
            self._profile.cleanup()

    def _receive(self) -> dict[str, Any]:
        while b"\0" not in self._unread:
            ready = select.select([self._output], [], [], PATIENCE)[0]
            more = os.read(self._output, 1 << 20) if ready else b""
            if not more:
                raise RuntimeError("Chromium does not answer")
            self._unread += more
        text, self._unread = self._unread.split(b"\0", 1)
        message: dict[str, Any] = json.loads(text)
        return message

    def call(self, method: str, **params: Any) -> Any:
        self._calls += 1
        request = {"id": self._calls, "method": method, "params": params, **self._session}
        os.write(self._input, json.dumps(request).encode() + b"\0")
        while (message := self._receive()).get("id") != self._calls:
            self.events.append(message)
        if "error" in message:
            raise RuntimeError(f"{method}: {message['error']}")
        return message["result"]

    def wait_for(self, method: str, **wanted: str) -> Any:
        """Takes the first such event out of `events`."""
        while True:
            for event in self.events:
                if event["method"] == method and wanted.items() <= event["params"].items():
                    self.events.remove(event)
                    return event["params"]
            self.events.append(self._receive())

    def resize(self, width: int, height: int, scale: float = 1) -> None:
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height,
                  deviceScaleFactor=scale, mobile=False)

    def open(self, page: Path) -> None:
        self.events.clear()
        loader = self.call("Page.navigate", url=page.resolve().as_uri())["loaderId"]
        self.wait_for("Page.lifecycleEvent", name="load", loaderId=loader)

    def value(self, script: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True,
                           awaitPromise=True, userGesture=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(f"{script}: {answer['result'].get('description')}")
        return answer["result"].get("value")

    def each(self, selector: str, expression: str = "it.textContent") -> list[Any]:
        """The expression's value for each element, known as `it`, once all is drawn."""
        self.value("""new Promise(function poll(done) {
            document.querySelector("[aria-busy=true]") ? setTimeout(poll, 5, done) : done(); })""")
        return list(self.value(
            f"[...document.querySelectorAll({json.dumps(selector)})].map(it => {expression})"))

    def click(self, selector: str) -> None:
        self.value(f"document.querySelector({json.dumps(selector)}).click()")

    def tab(self, name: str) -> None:
        self.value("new Promise(done => { addEventListener('hashchange', () => done());"
                   f"document.querySelector('nav a[href=\"#{name}\"]').click(); }})")

    def enter(self, name: str, value: str | int) -> float:
        """Sets the first control of this name. Gives the seconds until the page is laid out."""
        return float(self.value(f"""(() => {{
            const it = document.getElementsByName({json.dumps(name)})[0];
            const started = performance.now();
            it.value = {json.dumps(str(value))};
            if (it.value !== {json.dumps(str(value))}) throw Error("it has no such value");
            it.dispatchEvent(new Event(it.tagName === "SELECT" ? "change" : "input"));
            document.body.getBoundingClientRect();
            return (performance.now() - started) / 1000; }})()"""))

    def download(self, selector: str, folder: Path) -> Path:
        """Clicks, and gives the file that this saves."""
        self.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(folder))
        self.click(selector)
        name: str = self.wait_for("Page.downloadWillBegin")["suggestedFilename"]
        self.wait_for("Page.downloadProgress", state="completed")
        return folder / name

    def screenshot(self, path: Path) -> None:
        path.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))
