"""`seaspec-dashboard`: its options."""

import logging
import os
from pathlib import Path
from typing import Any

import click

from seaspec.dashboard.server.options import ServerOptions
from seaspec.dashboard.server.ports import USUAL_PORT
from seaspec.errors import InputError
from seaspec.limits import MAX_UPLOAD_MB
from seaspec.version import VERSION

RECONNECT_SECONDS = 360  # five minutes without a network, and one for the page to notice that it is back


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
@_option(
    "link-days", "New links expire after this many days. By default, never.", type=click.IntRange(1, 36_500)
)
@_option("upload-mb", "The largest upload.", type=click.FloatRange(0, min_open=True), default=MAX_UPLOAD_MB)
@_option(
    "memory-mb",
    "The most memory to use in all. By default, the container's or the machine's.",
    type=click.IntRange(1),
)
@_option("visitors", "The most pages open at once, in each worker.", type=click.IntRange(1), default=200)
@_option(
    "workers",
    "Processes that serve pages. With 0 or no number, one for each core.",
    type=click.IntRange(0),
    default=1,
    is_flag=False,
    flag_value="0",
)
@_option(
    "reconnect-seconds",
    "How long a page that lost its network is waited for.",
    type=click.IntRange(0),
    default=RECONNECT_SECONDS,
)
@_option(
    "lessons", "A folder of further lessons.", type=click.Path(exists=True, file_okay=False, path_type=Path)
)
@click.version_option(VERSION, message="seaspec %(version)s")
def main(prefix: str, **options: Any) -> None:
    """Serve the seaspec dashboard. To ask visitors for a password, set SEASPEC_PASSWORD."""
    from seaspec.dashboard.server.serving import serve

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.WARNING)
    prefix = f"/{prefix.strip('/')}".rstrip("/")
    try:
        serve(ServerOptions(prefix=prefix, password=os.environ.get("SEASPEC_PASSWORD", ""), **options))
    except InputError as error:
        raise click.UsageError(str(error)) from None
