"""Small simulated uploads."""

from functools import cache

from tests import seas

SETUP = (
    "puv.toml",
    b"depth = 8.0\nfs = 2.0\n"
    + b"".join(
        b'[[sensor]]\ncolumn = %d\ntype = "%s"\nz = 0.5\n' % each
        for each in enumerate([b"pres", b"velx", b"vely"], 1)
    ),
)


@cache
def puv_table(name="puv.csv", header="p,u,v"):
    """About 1.5 m from 240°, in 8 m of water, by sensors 0.5 m above the bed at 2 Hz."""
    data = seas.record([seas.System(1.5, 0.1, 30)], seas.together("pres velx vely", 0.5), 8, seed=3).data
    return name, "\n".join([header, *("{:.4f},{:.4f},{:.4f}".format(*row) for row in data)]).encode()
