"""Serving the page with Voilà.

The server listens only on the loopback address, asks for a token, runs the page in this Python
environment, and fetches nothing from the network.
"""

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
# Other extensions, such as nbgrader's, throw errors in Voilà.
EXTENSIONS = ["@jupyter-widgets/jupyterlab-manager", "@voila-dashboards/widgets-manager8"]
CONTENT_SECURITY_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob: ws://127.0.0.1:* "
    "ws://localhost:*; frame-ancestors 'none'"
)


class _KernelOfThisPython(KernelSpecManager):
    """Ignores installed kernels, since a user's `python3` may belong to another environment."""

    def _kernel_dirs_default(self) -> list[str]:
        return []

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        spec = super().get_kernel_spec(kernel_name)
        spec.argv = [*spec.argv, "--IPKernelApp.log_level=ERROR"]
        return spec


def _write_offline_templates(template_paths: list[str], folder: Path) -> None:
    """Copy Voilà's templates, without their stylesheets from the web, and with watch.js added."""
    script = Path(__file__).with_name("watch.js").read_text("utf-8")
    end_of_body = "{%- endblock body_footer"
    for name in ("index.html.j2", "page.html"):
        candidates = [Path(directory, name) for directory in template_paths]
        template = next(path for path in candidates if path.is_file())
        text = re.sub(r'<link [^>]*href="https?:[^>]*>', "", template.read_text("utf-8"))
        text = text.replace(end_of_body, f"<script>{script}</script>{end_of_body}")
        (folder / name).write_text(text, "utf-8")


def _write_launcher(address: str, folder: Path) -> Path:
    """Write a page that leads to `address`, in a folder that only this user can read.

    The browser is given this file and not the address, which holds the token, since anyone on the
    machine can read the browser's command line.
    """
    path = folder / "open.html"
    path.touch(mode=0o600)
    refresh = f'<meta http-equiv="refresh" content="0; url={address}">'
    path.write_text(f'<!doctype html>{refresh}<a href="{address}">Open groundbeam</a>\n', "utf-8")
    return path


class _Server(Voila):  # type: ignore[misc]
    sockets: list[Any]
    on_ready: Callable[[], None]

    def listen(self) -> None:
        """Listen on sockets that are already bound, since Voilà cannot take any free port."""
        HTTPServer(self.app).add_sockets(self.sockets)
        self.ioloop = IOLoop.current()
        self.ioloop.add_callback(self.on_ready)
        try:
            self.ioloop.start()
        finally:
            self.stop()


def _configured_server(port: int, token: str) -> _Server:
    tornado_settings = {
        "allow_remote_access": False,
        "headers": {"Content-Security-Policy": CONTENT_SECURITY_POLICY},
        "ws_ping_interval": 0,  # no proxy lies between us and the browser
        "websocket_max_message_size": 3 * MOST_BYTES,
    }
    config = {
        "VoilaConfiguration": {
            "kernel_spec_manager_class": _KernelOfThisPython,
            "extension_allowlist": EXTENSIONS,
            "file_allowlist": [],
        },
        # Voilà culls nothing unless asked. An open page is connected, so it keeps its kernel.
        "MappingKernelManager": {
            "cull_idle_timeout": ABANDONED_S,
            "cull_interval": max(ABANDONED_S // 4, 1),
        },
    }
    server = _Server(
        config=Config(config),
        config_file_paths=[],  # a voila.py in the current folder is not ours to run
        notebook_path=str(TOOLS / "app.ipynb"),
        log_level=logging.ERROR,
        tornado_settings=tornado_settings,
        ip=LOOPBACK,
        port=port,
        token=token,
    )
    server.initialize([])
    return server


def serve(port: int, announce: Callable[[str], None], *, browse: bool) -> None:
    """Serve the page until interrupted. Port 0 is any free one. `announce` gets the address."""
    try:
        sockets = bind_sockets(port, LOOPBACK)
    except OSError as error:
        raise InputError(
            f"port {port} cannot be used ({error.strerror}): leave out --port"
        ) from None
    port = sockets[0].getsockname()[1]
    token = secrets.token_hex(24)
    address = f"http://{LOOPBACK}:{port}/?token={token}"
    server = _configured_server(port, token)
    server.sockets = sockets

    with TemporaryDirectory() as folder:

        def on_ready() -> None:
            announce(address)
            if browse:
                launcher = _write_launcher(address, Path(folder))
                IOLoop.current().run_in_executor(None, webbrowser.open, launcher.as_uri())

        server.on_ready = on_ready
        templates = Path(folder, "templates")
        templates.mkdir()
        _write_offline_templates(server.template_paths, templates)
        server.template_paths.insert(0, str(templates))
        server.start()
