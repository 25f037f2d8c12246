"""Invented soundings. Run this file to measure how often the test for strata finds them."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from groundbeam_footing.site_data.strata import Profile, boundaries_m, shared_boundaries_m

SPACINGS = {
    "CPT, 15 m at 0.02 m": np.arange(0.5, 15.5, 0.02),
    "SPT, 30 at 1 m": np.arange(1.0, 31.0),
    "SPT, 15 at 1.5 m": 1.5 * np.arange(1.0, 16.0),
}


def scatter(random, depths, cov, decay):
    """The logarithm of a lognormal field, with the correlation exp(−decay·|τ|)."""
    normals = random.standard_normal(len(depths))
    for i, rho in enumerate(np.exp(-decay * np.diff(depths)), start=1):
        normals[i] = rho * normals[i - 1] + np.sqrt(1 - rho**2) * normals[i]
    return np.sqrt(np.log1p(cov**2)) * normals


def one_soil(random, depths, flaw=""):
    """With any of the usual covs and decays, and perhaps with what could pass for a step."""
    cov = random.choice([0.1, 0.2, 0.3, 0.5, 0.8])
    decay = random.choice([0.3, 1, 3, 10])
    logs = scatter(random, depths, cov, decay)
    if flaw == "trend":
        logs += random.uniform(-1, 2) * (depths - depths[0]) / np.ptp(depths)
    elif flaw == "growth with depth":
        logs += random.uniform(0.5, 1) * np.log(depths + random.uniform(0, 3))
    elif flaw == "noise":
        logs += random.normal(0, random.uniform(0.05, 0.3), len(depths))
    elif flaw == "spikes":
        spikes = random.choice(len(depths), 1 + len(depths) // 50, replace=False)
        logs[spikes] += random.choice([-1, 1], len(spikes)) * np.log(random.uniform(3, 10))
    return 20 * np.exp(logs)


def levels(random, depths, count, contrast):
    """Logarithms that step up or down by `contrast`, between strata of uneven thickness."""
    shares = (np.arange(1, count) + random.uniform(-0.25, 0.25, count - 1)) / count
    signs = random.choice([-1, 1], count - 1)
    return np.log(contrast) * (depths[:, None] > depths[0] + shares * np.ptp(depths)) @ signs


def layered(random, depths, count, contrast, blur_m=0.2):
    """Where the readings are close, each boundary is blurred, as a cone blurs it."""
    blur = max(1, round(blur_m / (depths[1] - depths[0])))
    steps = uniform_filter1d(levels(random, depths, count, contrast), blur)
    return 20 * np.exp(steps + scatter(random, depths, cov=0.2, decay=2))


def whole(depths, values):
    return Profile(depths, values, np.full(len(depths), True))


def _percent(trials, sounding, depths, *arguments):
    random = np.random.default_rng(2024)
    profiles = (whole(depths, sounding(random, depths, *arguments)) for _ in range(trials))
    return f"{100 * np.mean([bool(boundaries_m(profile)) for profile in profiles]):.1f}"


def _percent_of_sites(trials, depths, contrast):
    random = np.random.default_rng(2024)
    alarms = 0
    for _ in range(trials):
        steps = np.exp(levels(random, depths, 2, contrast))
        profiles = [whole(depths, steps * one_soil(random, depths)) for _ in range(10)]
        alarms += bool(shared_boundaries_m(profiles))
    return f"{100 * alarms / trials:.1f}"


if __name__ == "__main__":
    for name, depths in SPACINGS.items():
        print(name)
        for flaw in ("", "trend", "growth with depth", "noise", "spikes"):
            print(f"  one soil, {flaw or 'plain'}:", _percent(200, one_soil, depths, flaw))
        for count in (2, 3, 5):
            rates = [_percent(100, layered, depths, count, ratio) for ratio in (2, 3, 5)]
            print(f"  {count} strata, in the ratios 2, 3 and 5:", *rates)
    depths = np.arange(0.5, 15.5, 0.02)
    rates = [_percent(100, layered, depths, 2, ratio, 1.0) for ratio in (2, 3, 5)]
    print("CPT, 2 strata that merge over 1 m, in the ratios 2, 3 and 5:", *rates)
    for depths in (np.arange(2, 5, 0.02), np.arange(1.0, 9.0), np.arange(1.0, 5.0)):
        rates = [_percent_of_sites(50, depths, ratio) for ratio in (1, 2, 3, 5)]
        print(f"10 soundings of {len(depths)} readings, in the ratios 1, 2, 3 and 5:", *rates)
