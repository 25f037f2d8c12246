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
from groundbeam_footing.case.load_table.headings import JOINT, MAGNITUDES
from groundbeam_footing.case.load_table.options import TableOptions
from groundbeam_footing.case.load_table.values import LEAST, TableLoad
from groundbeam_footing.tables.table import Table

LEAST_KN = LEAST["force_kn"]
LEAST_SPREAD_M = LEAST["x_m"]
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


def _is_zero(load: TableLoad) -> bool:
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

    def check(self) -> None:
        """Refuse the table, or add a warning to the account, for each sign that is present."""
        self._require_some_force()
        self._require_a_load_at_each_place()
        self._warn_of_missing_forces()
        self._check_repeated_loads()
        self._check_upward_loads()
        self._warn_of_tiny_values()
        self._warn_of_exact_loads()
        self._warn_of_factored_loads()
        self._check_sense_of_moments()

    @property
    def permanent_loads(self) -> list[TableLoad]:
        """The loads of the permanent actions, or all loads if the case has no such action."""
        if not self.permanent:
            return list(self.loads)
        return [load for load in self.loads if load.action in self.permanent]

    def _require_some_force(self) -> None:
        has_forces = any("force_kn" in load.values for load in self.loads)
        any_is_nonzero = any(load.size("force_kn") or load.size("load_kn_m") for load in self.loads)
        if all(map(_is_zero, self.loads)) or (has_forces and not any_is_nonzero):
            cure = "name the column of vertical forces under `columns`"
            raise QuestionError(self.table.error(f"every force comes out as 0: {cure}"))

    def _require_a_load_at_each_place(self) -> None:
        # A variable action may well leave a column alone, but none stands with no load at all.
        loads = self.permanent_loads
        with_a_load = {load.position for load in loads if not _is_zero(load)}
        with_a_force = {load.position for load in loads if "force_kn" in load.values}
        for load in loads:
            if load.position not in with_a_load:
                cause = "comes out as nothing, and is the only such load at its place"
                raise self.table.error(f"{cause}: fill it in, or remove the row", load.row)
            lacks_a_force = "x_m" in load.values and load.position not in with_a_force
            if self.permanent and with_a_force and lacks_a_force:
                cure = "write it, or write 0 if there is only a moment"
                raise self.table.error(f"has no force, unlike the other rows: {cure}", load.row)

    def _warn_of_missing_forces(self) -> None:
        zeros = [load for load in self.loads if _is_zero(load)]
        if zeros:
            self.account.warn(f"The load is 0 in {_lines(zeros)}.")
        lone_moments = [
            load
            for load in self.loads
            if "x_m" in load.values and "force_kn" not in load.values and not _is_zero(load)
        ]
        if lone_moments:
            self.account.warn(f"With no force, {_lines(lone_moments)} gave a moment alone.")

    def _repeated_loads(self) -> list[list[TableLoad]]:
        """Return each group of several loads that have one place, one load case and one kind."""
        groups = defaultdict(list)
        for load in self.loads:
            place = load.place or load.position
            magnitudes = tuple(name for name in MAGNITUDES if name in load.values)
            scatter = None
            if not load.case:  # only their scatter then tells two loads apart
                scatter = load.values.get("cov"), load.values.get("distribution")
            groups[place, load.case.casefold(), magnitudes, scatter].append(load)
        return [group for group in groups.values() if len(group) > 1]

    def _heading_that_tells_apart(self, first: TableLoad, second: TableLoad) -> str | None:
        """Return the heading of the first skipped column in which two rows differ."""
        columns_read = {column.index for column in self.columns}
        for index, title in enumerate(self.table.header):
            differs = first.row.cells[index] != second.row.cells[index]
            if title and differs and index not in columns_read:
                return title
        return None

    def _check_repeated_loads(self) -> None:
        repeated = self._repeated_loads()
        unconfirmed = [group for group in repeated if not self.options.reads(group[-1].row.line)]
        if unconfirmed and self.options.columns:
            first, second = unconfirmed[0][:2]
            heading = self._heading_that_tells_apart(first, second)
            if heading or first.place:
                cause = (
                    f"{_lines([first, second])} are of one place and one case, and would be added. "
                    "Name the column of the `action`, or choose among the rows with `where`. "
                    f"To add them, give `rows: {{{second.row.line}: read}}`"
                )
                where = {heading: UNKNOWN} if heading else {}
                raise QuestionError(self.table.error(cause), where=where)
        if repeated:
            lines = _lines([load for group in repeated for load in group])
            self.account.warn(f"Loads of one action at one place were added together: {lines}.")

    def _require_not_all_upward(self, loads: Sequence[TableLoad], which: str) -> None:
        forces_kn = [force for force in map(_vertical_kn, loads) if force != 0]
        if len(forces_kn) > 1 and max(forces_kn) < 0:
            vertical_keys = {column.key for column in self.columns} & {"force_kn", "load_kn_m"}
            # A key that the block already negates is to be negated no longer.
            negate = sorted(vertical_keys.symmetric_difference(self.options.negate or ()))
            cause = (
                f"{which} force is negative, so it pulls the beam up. If the table takes "
                f"compression as negative, give `negate: [{', '.join(negate)}]`, and check "
                "the moments' sign too. If the loads do pull up, give `upward: true`"
            )
            raise QuestionError(self.table.error(cause), negate=negate)

    def _check_upward_loads(self) -> None:
        if self.options.upward:
            return
        self._require_not_all_upward(self.loads, "every")
        self._require_not_all_upward(self.permanent_loads, "every permanent")
        upward = [load for load in self.permanent_loads if _vertical_kn(load) < 0]
        if upward and (self.permanent or sum(map(_vertical_kn, self.loads)) < 0):
            self.account.warn(
                f"The load pulls up in {_lines(upward)}. If the table takes compression as "
                "negative, give `negate`."
            )

    def _warn_of_tiny_values(self) -> None:
        # A misread unit or mark of thousands leaves the values a thousand times too small.
        positions = [
            float(text) for load in self.loads for text in load.position if text is not None
        ]
        if len(set(positions)) > 1 and max(positions) - min(positions) < LEAST_SPREAD_M:
            self.account.warn(
                f"All the loads stand within {LEAST_SPREAD_M:g} m of each other: "
                "check the positions' unit and decimal mark."
            )
        total_kn = sum(abs(_vertical_kn(load)) for load in self.loads)
        if 0 < total_kn < LEAST_KN:
            self.account.warn(
                f"The loads add up to only {total_kn:.3g} kN: check their unit and decimal mark."
            )

    def _warn_of_exact_loads(self) -> None:
        if not any("action" in load.values or "cov" in load.values for load in self.loads):
            unused = ", and no action of the case applies to them" if self.actions else ""
            self.account.warn(f"Its loads have no action and no cov, so they are exact{unused}.")

    def _captions(self) -> list[str]:
        """Return the sheet's name, its titles, and the headings of the loads."""
        titles = (cell for row in self.table.titles for cell in row.cells)
        headings = (self.table.header[index] for index in indices_of(self.columns, MAGNITUDES))
        return [self.sheet_name, *titles, *headings]

    def _warn_of_factored_loads(self) -> None:
        cells = (cell for load in self.loads for cell in load.row.cells)
        factored = [text for text in (*self._captions(), *cells) if FACTORED.search(text)]
        if factored:
            self.account.warn(
                f"{listed(map(quoted, factored), most=3)} may mean factored loads, which must not "
                "be given: the check applies its own factors."
            )

    def _check_sense_of_moments(self) -> None:
        has_moments = any(load.size("moment_knm") for load in self.loads)
        if self.options.negate is not None or not has_moments:
            return
        captions = self._captions()
        cells = (cell for row in self.table.rows for cell in row.cells)
        for text in (*captions, *cells):
            if ANTICLOCKWISE.search(text):
                cause = (
                    f"{quoted(text)} may mean that a positive moment is anticlockwise, and ours is "
                    "clockwise. If so, give `negate: [moment_knm]`. If not, give `negate: []`"
                )
                raise QuestionError(self.table.error(cause), negate=["moment_knm"])
        has_joints = self.options.places or any(map(JOINT.search, self.table.header))
        if has_joints or any(map(REACTIONS.search, captions)):
            self.account.warn(
                "A positive moment was taken to turn the beam clockwise, which a reaction may not. "
                "Give `negate: [moment_knm]` to reverse it, or `negate: []` to confirm it."
            )
