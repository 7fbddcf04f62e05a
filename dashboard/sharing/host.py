"""What one server offers all its visitors."""

from dataclasses import dataclass

from seaspec.dashboard.sharing.store import Store

LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Host:
    """docs/hosting.md describes each setting."""

    store: Store
    upload_bytes: int
    public_url: str = ""  # for links; by default the address in the sharer's browser
