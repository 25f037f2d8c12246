"""Signs, in the loads themselves, that a table was not read as it was meant."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from groundbeam_footing.case.load_table.account import (
    UNKNOWN,
    Account,
    QuestionError,
    listed,
    quoted,
    rows_named,
)
from groundbeam_footing.case.load_table.columns import Column, indices_of
from groundbeam_footing.case.load_table.headings import JOINT, MAGNITUDES, POSITIONS
from groundbeam_footing.case.load_table.options import TableOptions
from groundbeam_footing.case.load_table.values import LEAST, TableLoad
from groundbeam_footing.tables.table import Table

LEAST_KN, LEAST_SPREAD_M = LEAST["force_kn"], LEAST["x_m"]
REACTIONS = re.compile(r"(?i)reaction|reaktion|réaction|reacci[oó]n|реакци")
ANTICLOCKWISE = re.compile(r"(?i)(anti|counter)[- ]?clockwise|\bccw\b|против часовой")
FACTORED = re.compile(
    r"(?i)(?<![^\W_])(comb|combo|combination|envelope|uls|(?<!un-)factored|[nmf]_?ed|[pm]u"
    r"|design (loads?|values?)|рс[ун]|сочетани[еяй]|\w?расч([её]тн\w+)?)(?![^\W\d_])"
)


def _vertical_kn(load: TableLoad) -> float:
    start = load.size("load_kn_m")
    end = load.size("end_load_kn_m") if "end_load_kn_m" in load.values else start
    return load.size("force_kn") + (start + end) / 2 * (load.size("to_m") - load.size("from_m"))


def _is_nothing(load: TableLoad) -> bool:
    return not any(map(load.size, MAGNITUDES))


def _lines(loads: Sequence[TableLoad]) -> str:
    return rows_named(load.row.line for load in loads)


@dataclass
class Doubts:
    table: Table
    sheet_name: str
    columns: Sequence[Column]
    loads: Sequence[TableLoad]
    options: TableOptions
    actions: Collection[str]
    permanent: Collection[str]
    account: Account

    @property
    def lasting(self) -> list[TableLoad]:
        """The loads that are always there, as far as the case tells."""
        if not self.permanent:
            return list(self.loads)
        return [load for load in self.loads if load.action in self.permanent]

    def _nothing(self) -> None:
        """A variable action may well leave a column alone. No column stands with no load at all."""
        presses = any(load.size("force_kn") or load.size("load_kn_m") for load in self.loads)
        has_forces = any("force_kn" in load.values for load in self.loads)
        if all(map(_is_nothing, self.loads)) or (has_forces and not presses):
            cure = "name the column of vertical forces under `columns`"
            raise QuestionError(self.table.error(f"every force comes out as 0: {cure}"))
        lasting = self.lasting
        loaded = {load.position for load in lasting if not _is_nothing(load)}
        pressed = {load.position for load in lasting if "force_kn" in load.values}
        for load in lasting:
            if load.position not in loaded:
                cause = "comes out as nothing, and is the only such load at its place"
                raise self.table.error(f"{cause}: fill it in, or remove the row", load.row)
            if self.permanent and pressed and "x_m" in load.values and load.position not in pressed:
                cure = "write it, or write 0 if there is only a moment"
                raise self.table.error(f"has no force, unlike the other rows: {cure}", load.row)
        if zeros := [load for load in self.loads if _is_nothing(load)]:
            self.account.warn(f"The load is 0 in {_lines(zeros)}.")
        moments = [load for load in self.loads if "x_m" in load.values and not _is_nothing(load)]
        if moments := [load for load in moments if "force_kn" not in load.values]:
            self.account.warn(f"With no force, {_lines(moments)} gave a moment alone.")

    def _upward(self) -> None:
        if self.options.upward:
            return
        for group, which in ((self.loads, "every"), (self.lasting, "every permanent")):
            sizes = [size for size in map(_vertical_kn, group) if size]
            if len(sizes) > 1 and max(sizes) < 0:
                keys = {c.key for c in self.columns} & {"force_kn", "load_kn_m"}
                negate = sorted(keys ^ set(self.options.negate or ()))
                cause = (
                    f"{which} force is negative, so it pulls the beam up. If the table takes "
                    f"compression as negative, give `negate: [{', '.join(negate)}]`, and check "
                    "the moments' sign too. If the loads do pull up, give `upward: true`"
                )
                raise QuestionError(self.table.error(cause), negate=negate)
        pulling = [load for load in self.lasting if _vertical_kn(load) < 0]
        if pulling and (self.permanent or sum(map(_vertical_kn, self.loads)) < 0):
            self.account.warn(
                f"The load pulls up in {_lines(pulling)}. If the table takes compression as "
                "negative, give `negate`."
            )

    def _tiny(self) -> None:
        """A misread unit or mark of thousands leaves the values a thousand times too small."""
        positions = [
            load.size(key) for load in self.loads for key in POSITIONS if key in load.values
        ]
        if len(set(positions)) > 1 and max(positions) - min(positions) < LEAST_SPREAD_M:
            self.account.warn(
                f"All the loads stand within {LEAST_SPREAD_M:g} m of each other: "
                "check the positions' unit and decimal mark."
            )
        if 0 < (total := sum(abs(_vertical_kn(load)) for load in self.loads)) < LEAST_KN:
            self.account.warn(
                f"The loads add up to only {total:.3g} kN: check their unit and decimal mark."
            )

    def _repeated(self) -> None:
        groups = defaultdict(list)
        for load in self.loads:
            given = tuple(name for name in MAGNITUDES if name in load.values)
            own_law = (
                None if load.case else (load.values.get("cov"), load.values.get("distribution"))
            )
            groups[load.place or load.position, load.case.casefold(), given, own_law].append(load)
        repeated = [group for group in groups.values() if len(group) > 1]
        unsettled = [group for group in repeated if not self.options.reads(group[-1].row.line)]
        if unsettled and self.options.columns:
            first, second, *_ = unsettled[0]
            pairs = enumerate(zip(first.row.cells, second.row.cells, strict=True))
            read = {column.index for column in self.columns}
            telling = [
                i for i, (a, b) in pairs if a != b and i not in read and self.table.header[i]
            ]
            cause = (
                f"{_lines([first, second])} are of one place and one case, and would be added. "
                "Name the column of the `action`, or choose among the rows with `where`. "
                f"To add them, give `rows: {{{second.row.line}: read}}`"
            )
            where = {self.table.header[index]: UNKNOWN for index in telling[:1]}
            if where or first.place:
                raise QuestionError(self.table.error(cause), where=where)
        if repeated:
            lines = _lines([load for group in repeated for load in group])
            self.account.warn(f"Loads of one action at one place were added together: {lines}.")

    def _scatter(self) -> None:
        if not any({"action", "cov"} & set(load.values) for load in self.loads):
            unused = ", and no action of the case applies to them" if self.actions else ""
            self.account.warn(f"Its loads have no action and no cov, so they are exact{unused}.")

    def _captions(self) -> list[str]:
        """The sheet's name, its titles, and the headings of the loads."""
        titles = (cell for row in self.table.titles for cell in row.cells)
        headings = (self.table.header[index] for index in indices_of(self.columns, MAGNITUDES))
        return [self.sheet_name, *titles, *headings]

    def _factored(self) -> None:
        beside = (cell for load in self.loads for cell in load.row.cells)
        if factored := [text for text in (*self._captions(), *beside) if FACTORED.search(text)]:
            self.account.warn(
                f"{listed(map(quoted, factored), 3)} may mean factored loads, which must not be "
                "given: the check applies its own factors."
            )

    def _sense_of_moments(self) -> None:
        if self.options.negate is not None or not any(x.size("moment_knm") for x in self.loads):
            return
        captions = self._captions()
        below = (cell for row in self.table.rows for cell in row.cells)
        if stated := next(filter(ANTICLOCKWISE.search, (*captions, *below)), None):
            cause = (
                f"{quoted(stated)} may mean that a positive moment is anticlockwise, and ours is "
                "clockwise. If so, give `negate: [moment_knm]`. If not, give `negate: []`"
            )
            raise QuestionError(self.table.error(cause), negate=["moment_knm"])
        has_joints = self.options.places or any(map(JOINT.search, self.table.header))
        if has_joints or any(map(REACTIONS.search, captions)):
            self.account.warn(
                "A positive moment was taken to turn the beam clockwise, which a reaction may not. "
                "Give `negate: [moment_knm]` to reverse it, or `negate: []` to confirm it."
            )

    def check(self) -> None:
        self._nothing()
        self._repeated()
        self._upward()
        self._tiny()
        self._scatter()
        self._factored()
        self._sense_of_moments()
