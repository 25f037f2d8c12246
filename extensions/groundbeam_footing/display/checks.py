"""A check of the whole beam in words and rows, for the terminal and for notebooks alike."""

from collections.abc import Sequence
from math import ceil

from groundbeam.display.text import fixed, percent, sig
from groundbeam_footing.report.results import MET, NOT_MET, UNDECIDED, Check
from groundbeam_footing.sampling.estimate import Estimate
from groundbeam_footing.studies.assumptions import Assumption, most_worth_measuring

__all__ = [
    "CODE_HEADER",
    "HEADER",
    "SOURCES",
    "SURE",
    "WORTH",
    "assumption_rows",
    "beta",
    "code_rows",
    "details",
    "probability",
    "robustness",
    "rows",
    "spoken",
    "verdict",
    "where",
    "why",
]

HEADER = ("limit state", "probability", "β", "95% interval of β", "target", "verdict")
CODE_HEADER = ("check", "utilisation", "clause", "place", "governing combination")
SOURCES = ("concrete", "steel", "soil", "load", "model")
WORTH = {
    "layer depth": "the depth of the soft ground",
    "soil cov": "the soil's cov",
    "longer correlation": "the soil's correlation length",
    "shorter correlation": "the soil's correlation length",
    "mean cov": "the soil's mean modulus",
}
SURE = 0.99


def spoken(name: str) -> str:
    return name.replace("_", " ")


def probability(estimate: Estimate) -> str:
    if estimate.certain:
        return f"{estimate.probability:.0f}"
    if estimate.bound:
        return f"< {sig(estimate.probability, 1).removeprefix('1×')}"
    return f"> {SURE}" if estimate.probability > SURE else sig(estimate.probability, 2)


def beta(estimate: Estimate) -> str:
    if estimate.certain:
        return "−∞" if estimate.probability else "∞"
    if estimate.probability > SURE and not estimate.bound:
        return "< −2.3"
    return "> " * estimate.bound + fixed(estimate.beta, 2)


def rows(found: Check) -> list[tuple[str, ...]]:
    """A row under `HEADER` for each limit state."""
    lines: list[tuple[str, ...]] = []
    for name, estimate in found.limit_states.items():
        told = not estimate.bound and estimate.probability <= SURE
        interval = " to ".join(fixed(b, 2) for b in estimate.beta_interval) if told else ""
        interval, aim = "nothing scatters" if estimate.certain else interval, ("", "")
        if (target := found.targets.get(name)) is not None:
            aim = (
                f"{target:g}",
                MET if found.verdicts[name] == MET else found.verdicts[name].upper(),
            )
        lines.append((spoken(name), probability(estimate), beta(estimate), interval, *aim))
    return lines


def verdict(found: Check) -> str:
    if found.undecided:
        return "The check could not decide, so the beam does not pass. Read the warnings."
    met, over = set(found.verdicts.values()) == {MET}, " or ".join(map(spoken, found.over_the_code))
    outcome = (
        "meets its targets" if met and "strength" in found.targets else "does not meet its targets"
    )
    if over:
        outcome = f"fails the code check for {over}" + (
            ", though its β is enough" if met else f", and {outcome}"
        )
    elif found.code:
        outcome += " and the code check" if met else ", though it passes the code check"
    governs = f"{spoken(found.governs).capitalize()} governs{' β' * bool(found.code)}"
    leading = f", with {found.leading_action} leading" if found.leading_action else ""
    return f"The beam {outcome}. {governs}{leading}."


def code_rows(found: Check) -> list[tuple[str, ...]]:
    """A row under `CODE_HEADER` for each of the code's checks."""
    return [
        (
            spoken(name),
            # Rounded up, so that 1.00 is always met.
            fixed(ceil(100 * each.utilisation) / 100, 2) + " NOT MET" * (each.utilisation > 1),
            each.clause,
            f"{each.mode} at {fixed(each.x_m)} m"
            if each.mode in ("sagging", "hogging")
            else f"{fixed(each.x_m)} m",
            each.combination,
        )
        for name, each in found.code.items()
    ]


def assumption_rows(found: Check, assumptions: Sequence[Assumption]) -> list[tuple[str, ...]]:
    """A header, the case as given, and then a row for each change."""

    def row(what: str, check: Check | None) -> tuple[str, ...]:
        if check is None:
            return what, *[""] * len(found.targets), "NO RESULT"
        worst = max(check.verdicts.values(), key=[MET, UNDECIDED, NOT_MET].index)
        betas = (beta(check.limit_states[name]) for name in found.targets)
        return what, *betas, worst if worst == MET else worst.upper()

    header = "with", *(f"β, {spoken(name)}" for name in found.targets), "targets"
    return [header, row("the case as given", found), *(row(a.what, a.check) for a in assumptions)]


def robustness(found: Check, assumptions: Sequence[Assumption]) -> str:
    """Whether the verdict survives each change, and which input is most worth measuring."""
    met = set(found.verdicts.values()) == {MET}
    others = [each.what for each in assumptions if each.passes != met]
    outcome = "met" if met else "missed"
    said = f"The targets are {outcome} under all {len(assumptions)} other assumptions too."
    if others:
        turned = "A pass does not survive" if met else "The targets would be met with"
        said = (
            f"{turned} {len(others)} of {len(assumptions)} other assumptions: {'; '.join(others)}."
        )
    if (worst := most_worth_measuring(found, assumptions)) is None:
        return f"{said} No input of the soil that was changed lowers the least margin much."
    return f"{said} Most worth measuring is {WORTH[worst.name]}, by {worst.measured_by}."


def where(estimate: Estimate, most: int = 4) -> str:
    places = estimate.places[:most]
    return "; ".join(f"{p.mode} at {fixed(p.x_m)} m ({percent(p.share, 0)})" for p in places)


def why(estimate: Estimate) -> str:
    shares = sorted(estimate.shares.items(), key=lambda item: -item[1])
    if estimate.certain:
        return "nothing scatters"
    return ", ".join(f"{source} {percent(share, 0)}" for source, share in shares if share >= 0.005)


def details(found: Check) -> list[str]:
    """Where and why the governing limit state is reached, unless it is too rare to place."""
    governing = found.limit_states[found.governs]
    return [f"Where: {where(governing)}.", f"Why: {why(governing)}."] if governing.places else []
