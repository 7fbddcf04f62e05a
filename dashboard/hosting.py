"""For modules that have yet to import these from `sharing.host`."""

from seaspec.dashboard.sharing.host import LOOPBACK, Host

__all__ = ["LOOPBACK", "Host"]
