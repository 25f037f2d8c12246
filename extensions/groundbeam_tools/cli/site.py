"""`groundbeam fit`."""

from argparse import Namespace

from groundbeam.display.text import sig
from groundbeam_footing.site_data.fitting import MOST_IN_A_CASE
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
    console.say(
        f"{site.quantity} along {' and '.join(site.positions)}: {len(site.fit.values)} values\n"
    )
    if site.fit.boundaries_m:
        console.say(site.fit.pasteable)
        return True
    rows = [
        (k, sig(v), f"{sig(low)} to {sig(high)}")
        for k, (v, low, high) in site.fit.estimates.items()
    ]
    console.columns([("", "estimate", "95% interval"), *rows])
    if site.fit.objections:
        console.say(f"\n{site.fit.pasteable}")
        return True
    if site.fit.mean_cov > MOST_IN_A_CASE["cov"]:
        advice = f"Its mean_cov of {site.fit.mean_cov:.2g} is more than a case takes: measure more."
    else:
        advice = f"For that, give the soil mean_cov: {site.fit.mean_cov:.2g}"
    console.say(f"\nThe mean is itself uncertain. {advice}")
    console.say("\nFor a case file, with the mean converted if these are not values of C1 or C2:")
    console.say(f"  {site.fit.pasteable}")
    return True
