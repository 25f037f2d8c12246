"""A check of the whole beam in words and rows, for the terminal and for notebooks alike."""

from groundbeam.display.text import fixed, percent, sig
from groundbeam.reliability.results import MET, Check, Estimate

HEADER = ("limit state", "probability", "β", "95% interval of β", "target", "verdict")
SOURCES = ("concrete", "steel", "soil", "load", "model")
SURE = 0.99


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
        lines.append((name, probability(estimate), beta(estimate), interval, *aim))
    return lines


def verdict(found: Check) -> str:
    if found.undecided:
        return "The check could not decide, so the beam does not pass. Read the warnings."
    outcome = "meets its targets" if found.passes else "does not meet its targets"
    return f"The beam {outcome}. {found.governs.capitalize()} governs."


def where(estimate: Estimate, most: int = 4) -> str:
    places = estimate.places[:most]
    return "; ".join(f"{p.mode} at {fixed(p.x_m)} m ({percent(p.share, 0)})" for p in places)


def why(estimate: Estimate) -> str:
    shares = sorted(estimate.shares.items(), key=lambda item: -item[1])
    if estimate.certain:
        return "nothing scatters"
    return ", ".join(f"{source} {percent(share, 0)}" for source, share in shares if share >= 0.005)
