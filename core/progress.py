"""How long work reports its progress."""

from collections.abc import Callable

# Called with the fraction done (0 to 1) and what is being done. To cancel the work, raise from it.
Progress = Callable[[float, str], None]
