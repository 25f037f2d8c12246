"""Voilà, held to loopback, a token, this Python, and nothing from the network."""

import logging
import re
import secrets
import webbrowser
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from tornado.httpserver import HTTPServer
from tornado.ioloop import IOLoop
from tornado.netutil import bind_sockets
from traitlets.config import Config
from voila.app import Voila

from groundbeam.errors import InputError
from groundbeam.resources import TOOLS
from groundbeam_footing.tables.cells import MOST_BYTES

LOOPBACK = "127.0.0.1"
# A page that is closed says so, but one that crashes cannot. Its kernel ends after this long.
ABANDONED_S = 120
# Others, such as nbgrader's, throw errors in Voilà.
EXTENSIONS = ["@jupyter-widgets/jupyterlab-manager", "@voila-dashboards/widgets-manager8"]
POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob: ws://127.0.0.1:* "
    "ws://localhost:*; frame-ancestors 'none'"
)


class _ThisPython(KernelSpecManager):
    """A user's own `python3` kernel may be of another environment."""

    def _kernel_dirs_default(self) -> list[str]:
        return []

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        spec = super().get_kernel_spec(kernel_name)
        spec.argv = [*spec.argv, "--IPKernelApp.log_level=ERROR"]
        return spec


def _offline(template_paths: list[str], folder: Path) -> None:
    """Copies of Voilà's templates, without their stylesheets from the web, and with our watch."""
    watch = Path(__file__).with_name("watch.js").read_text("utf-8")
    for name in ("index.html.j2", "page.html"):
        found = [Path(each, name) for each in template_paths if Path(each, name).is_file()]
        text = re.sub(r'<link [^>]*href="https?:[^>]*>', "", found[0].read_text("utf-8"))
        end = "{%- endblock body_footer"
        (folder / name).write_text(text.replace(end, f"<script>{watch}</script>{end}"), "utf-8")


def _launcher(address: str, folder: Path) -> Path:
    """A page that leads to `address`, in a folder that only this user can read.

    The browser is given this file, since anyone on the machine can read its command line.
    """
    path = folder / "open.html"
    path.touch(mode=0o600)
    refresh = f'<meta http-equiv="refresh" content="0; url={address}">'
    path.write_text(f'<!doctype html>{refresh}<a href="{address}">Open groundbeam</a>\n', "utf-8")
    return path


class _Server(Voila):  # type: ignore[misc]
    sockets: list[Any]
    ready: Callable[[], None]

    def listen(self) -> None:
        """On the sockets that are already ours. Voilà's own cannot take any free port."""
        HTTPServer(self.app).add_sockets(self.sockets)
        self.ioloop = IOLoop.current()
        self.ioloop.add_callback(self.ready)
        try:
            self.ioloop.start()
        finally:
            self.stop()


def serve(port: int, announce: Callable[[str], None], *, browse: bool) -> None:
    """Until it is interrupted. Port 0 is any free one."""
    try:
        sockets = bind_sockets(port, LOOPBACK)
    except OSError as error:
        raise InputError(
            f"port {port} cannot be used ({error.strerror}): leave out --port"
        ) from None
    port, token = sockets[0].getsockname()[1], secrets.token_hex(24)
    settings = {
        "allow_remote_access": False,
        "headers": {"Content-Security-Policy": POLICY},
        "ws_ping_interval": 0,  # no proxy lies between us and the browser
        "websocket_max_message_size": 3 * MOST_BYTES,
    }
    own = {"kernel_spec_manager_class": _ThisPython, "extension_allowlist": EXTENSIONS}
    # Voilà culls nothing unless asked. An open page is connected, so it keeps its kernel.
    culling = {"cull_idle_timeout": ABANDONED_S, "cull_interval": max(ABANDONED_S // 4, 1)}
    config = {"VoilaConfiguration": own | {"file_allowlist": []}, "MappingKernelManager": culling}
    server = _Server(
        config=Config(config),
        config_file_paths=[],  # a voila.py in the current folder is not ours to run
        notebook_path=str(TOOLS / "app.ipynb"),
        log_level=logging.ERROR,
        tornado_settings=settings,
        ip=LOOPBACK,
        port=port,
        token=token,
    )
    server.initialize([])

    def ready() -> None:
        announce(address := f"http://{LOOPBACK}:{port}/?token={token}")
        if browse:
            launcher = _launcher(address, Path(folder))
            IOLoop.current().run_in_executor(None, webbrowser.open, launcher.as_uri())

    server.sockets, server.ready = sockets, ready
    with TemporaryDirectory() as folder:
        (templates := Path(folder, "templates")).mkdir()
        _offline(server.template_paths, templates)
        server.template_paths.insert(0, str(templates))
        server.start()
