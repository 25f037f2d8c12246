"""What strata in a site's soundings mean for its fit."""

from dataclasses import replace

import numpy as np

from groundbeam_footing.site_data import strata
from groundbeam_footing.site_data.files.readings import listed
from groundbeam_footing.site_data.files.sample import Sample
from groundbeam_footing.site_data.fitting import Fit, with_objections, without_correlation

# A sounding that varies more than this may hold strata that it has too few readings to prove.
USUAL_COV = 0.6


def _boundaries(sample: Sample) -> tuple[list[float], str]:
    """The depths between strata, and what shows them. The file's own log comes first."""
    if sample.logged_m:
        depths = listed([f"{depth_m:g}" for depth_m in sample.logged_m])
        return list(sample.logged_m), f"the file logs a change at {depths} m"
    if len(sample.profiles) == 1:
        steps_m = strata.boundaries_m(sample.profiles[0])
    else:
        steps_m = strata.shared_boundaries_m(sample.profiles)
    top_m = sample.top_of_refusals_m
    if not steps_m and top_m is not None:
        return [top_m], f"every value below about {top_m:.1f} m is above the range of the test"
    depths = ", ".join(f"{depth_m:.1f}" for depth_m in steps_m)
    return steps_m, f"the values step at about {depths} m"


def _objection(sample: Sample, boundaries_m: list[float], evidence: str) -> str:
    inside_m = np.concatenate([profile.depths_m[profile.inside] for profile in sample.profiles])
    ranges = strata.ranges_m(inside_m.min(), inside_m.max(), boundaries_m)
    options = ", ".join(f"--depth {top:g} {bottom:g}" for top, bottom in ranges)
    if not options:
        options = "--depth FROM TO"
    if not sample.has_depths:
        return (
            f"{evidence.capitalize()}, as they do through several strata, and one mean "
            "and cov describe none of them. Fit each stretch alone. If the position is a depth, "
            f"title it depth_m, and try {options}."
        )
    subject = "The sounding passes" if len(sample.profiles) == 1 else "The soundings pass"
    return (
        f"{subject} through several strata: {evidence}, and one mean and "
        f"cov describe none of them. Fit one stratum at a time, with {options}."
    )


def _wide_scatter_warnings(sample: Sample) -> list[str]:
    if len(sample.profiles) != 1 or not sample.has_depths:
        return []
    logs = np.log(sample.values)
    if np.var(logs) <= np.log1p(USUAL_COV**2):
        return []
    return [
        f"The readings run from {min(sample.values):.3g} to {max(sample.values):.3g}, which is "
        "much for one soil. No clear step was found, but a gradual boundary or one among few "
        "readings can be missed: compare the borehole log, and narrow the range with --depth."
    ]


def with_strata(fitted: Fit, sample: Sample) -> Fit:
    """`fitted`, with no line for a case file if its values come from several strata."""
    if not sample.profiles:
        return fitted
    boundaries_m, evidence = _boundaries(sample)
    if not boundaries_m:
        return replace(fitted, warnings=(*fitted.warnings, *_wide_scatter_warnings(sample)))
    # A decay, and warnings of a trend or of stray values, would only describe the steps.
    pooled = Fit(
        without_correlation(fitted.estimates),
        enough=False,
        x_m=fitted.x_m,
        values=fitted.values,
        warnings=(),
        boundaries_m=tuple(round(depth_m, 3) for depth_m in boundaries_m),
    )
    return with_objections(pooled, [_objection(sample, boundaries_m, evidence)])
