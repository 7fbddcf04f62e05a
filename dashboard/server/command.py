"""`seaspec-dashboard`: its options."""

import logging
import os
from pathlib import Path
from typing import Any

import click
import platformdirs

from seaspec.dashboard.server.ports import USUAL_PORT
from seaspec.errors import InputError
from seaspec.limits import MAX_UPLOAD_MB
from seaspec.version import VERSION

log = logging.getLogger(__name__)
# Set by hosts that wipe their disks at each restart.
EPHEMERAL_MARKS = ("DYNO", "RENDER", "RAILWAY_ENVIRONMENT", "FLY_APP_NAME", "K_SERVICE", "KOYEB_APP_NAME")


def _option(name: str, help: str, **more: Any) -> Any:
    variable = more.pop("envvar", "SEASPEC_" + name.upper().replace("-", "_"))
    return click.option(f"--{name}", envvar=variable, show_envvar=True, show_default=True, help=help, **more)


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@_option(
    "port",
    f"By default {USUAL_PORT}, or a free one if that is taken.",
    type=click.IntRange(0, 65535),
    envvar="PORT",
)
@_option("address", "0.0.0.0 lets other computers in.", default="127.0.0.1")
@click.option("--no-browser", is_flag=True, help="Do not open the page.")
@_option("prefix", "The path that a reverse proxy passes on, such as /waves.", default="")
@_option(
    "public-url", "The address to put in links. By default, the one in the sharer's browser.", default=""
)
@_option("origins", "Other hosts whose pages may connect, with commas between.", default="")
@_option("store", "A folder or an fsspec URL for shared links. By default, in your data directory.")
@_option(
    "store-mb", "Sharing is refused once the store holds this much.", type=click.FloatRange(0), default=2000
)
@_option(
    "shares", "The most links made from one address in ten minutes.", type=click.IntRange(0), default=300
)
@_option("upload-mb", "The largest upload.", type=click.FloatRange(0, min_open=True), default=MAX_UPLOAD_MB)
@_option("visitors", "The most pages open at once.", type=click.IntRange(1), default=200)
@_option(
    "lessons", "A folder of further lessons.", type=click.Path(exists=True, file_okay=False, path_type=Path)
)
@click.version_option(VERSION, message="seaspec %(version)s")
def main(**options: Any) -> None:
    """Serve the seaspec dashboard. To ask visitors for a password, set SEASPEC_PASSWORD."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.WARNING)
    try:
        _serve(**options)
    except InputError as error:
        raise click.UsageError(str(error)) from None


def _serve(
    *,
    store: str | None,
    store_mb: float,
    shares: int,
    upload_mb: float,
    public_url: str,
    lessons: Path | None,
    **rest: Any,
) -> None:
    from seaspec.dashboard.hosting import Host
    from seaspec.dashboard.server.serving import serve
    from seaspec.dashboard.sharing.store import Store
    from seaspec.dashboard.state.lessons import FOLDERS

    if public_url and not public_url.startswith(("http://", "https://")):
        raise InputError("--public-url must start with http:// or https://.")
    kept = Store(
        store or str(platformdirs.user_data_path("seaspec") / "links"), round(store_mb * 1e6), shares
    )
    by_procfile = "PORT" in os.environ and rest["address"] == "0.0.0.0" and not store
    if kept.is_local and (by_procfile or any(mark in os.environ for mark in EPHEMERAL_MARKS)):
        log.warning(
            "Shared links are kept on this machine's local disk, which hosts like this one wipe at each "
            "restart. Set SEASPEC_STORE to lasting storage, such as s3://bucket/links."
        )
    FOLDERS.extend([lessons] if lessons else [])
    host = Host(kept, round(upload_mb * 1e6), public_url and public_url.rstrip("/") + "/")
    serve(host, password=os.environ.get("SEASPEC_PASSWORD", ""), **rest)
