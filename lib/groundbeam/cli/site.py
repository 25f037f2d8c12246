"""`groundbeam fit`."""

from argparse import Namespace

from groundbeam.display.text import sig
from groundbeam.inputs.measurements import fit_table
from groundbeam.workflow import console


def fit(options: Namespace) -> bool:
    site = fit_table(
        options.table,
        options.position or (),
        options.value,
        options.trend,
        depth_m=options.depth,
        locations=options.locations,
        soundings=options.sounding,
    )
    console.warn(site.fit.warnings)
    if options.json:
        console.as_json(site.fit.as_dict())
        return True
    console.say(
        f"{site.quantity} along {' and '.join(site.positions)}: {len(site.fit.values)} values\n"
    )
    rows = [
        (k, sig(v), f"{sig(low)} to {sig(high)}")
        for k, (v, low, high) in site.fit.estimates.items()
    ]
    console.columns([("", "estimate", "95% interval"), *rows])
    console.say(
        f"\nThe mean is itself uncertain. For that, give the soil mean_cov: {site.fit.mean_cov:.2g}"
    )
    console.say("\nFor a case file, with the mean converted if these are not values of C1 or C2:")
    console.say(f"  {site.fit.pasteable}")
    return True
