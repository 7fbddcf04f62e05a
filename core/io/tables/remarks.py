"""Units that the lines above a table's header give in words."""

import re

from seaspec.io.tables.table import Table, fold
from seaspec.physics.units import parse_unit

MOST_REMARKS = 500
LONGEST_REMARK = 200  # characters
_CLAUSE = re.compile(
    r"(?i)\W*(?:all )?(?:the )?(?P<subject>[\w ]+?)"
    r"(?:(?: are| is)?(?: given| expressed| measured)? in |(?:[ _]?units?)?[\s\"]*[:=\t]\s*)(?P<unit>.+)"
)


def remarked_units(table: Table) -> list[tuple[str, str]]:
    """Each subject, folded, with its unit: from "All heights are in feet" or "heave units: cm"."""
    found = []
    for remark in table.remarks[:MOST_REMARKS]:
        text = re.sub(r'(?i)(units?)"?[,;]+', r"\1:", remark[:LONGEST_REMARK])  # a row of a spreadsheet
        for clause in re.split(r"[,;]|\. | and ", text):
            match = _CLAUSE.fullmatch(clause.strip())
            if match and parse_unit(unit := match["unit"].strip(' ."()[]'), common=True):
                found.append((fold(match["subject"]), unit))
    return found
