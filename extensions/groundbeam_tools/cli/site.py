"""`groundbeam fit`: a random field's parameters from a table of measurements."""

from argparse import Namespace

from groundbeam.display.text import sig
from groundbeam_footing.site_data.fitting import MOST_IN_A_CASE, Fit
from groundbeam_footing.site_data.measurements import fit_table
from groundbeam_tools import console


def fit(options: Namespace) -> bool:
    site = fit_table(
        options.table,
        options.position or (),
        options.value,
        options.trend,
        depth_m=options.depth,
        locations=options.locations,
        soundings=options.sounding,
        cycle=options.cycle,
        where=options.where,
    )
    console.warn(site.fit.warnings)
    if options.json:
        console.as_json(site.fit.as_dict())
        return True
    positions = " and ".join(site.positions)
    console.say(f"{site.quantity} along {positions}: {len(site.fit.values)} values\n")
    if site.fit.boundaries_m:  # the site has strata
        console.say(site.fit.pasteable)
    else:
        _show_field(site.fit)
    return True


def _show_field(field: Fit) -> None:
    rows = [("", "estimate", "95% interval")]
    for name, (estimate, low, high) in field.estimates.items():
        rows.append((name, sig(estimate), f"{sig(low)} to {sig(high)}"))
    console.columns(rows)
    if field.objections:
        console.say(f"\n{field.pasteable}")
        return
    if field.mean_cov > MOST_IN_A_CASE["cov"]:
        advice = f"Its mean_cov of {field.mean_cov:.2g} is more than a case takes: measure more."
    else:
        advice = f"For that, give the soil mean_cov: {field.mean_cov:.2g}"
    console.say(f"\nThe mean is itself uncertain. {advice}")
    console.say("\nFor a case file, with the mean converted if these are not values of C1 or C2:")
    console.say(f"  {field.pasteable}")
