# Deminov 2019, the worked example. Results are quoted so that their printed digits survive.
inputs:
  width_m: 0.2
  depth_m: 0.365
  stirrup_area_mm2: 56.6
  stirrup_spacing_m: 0.15
  normative_tensile_mpa: 1.35
  gamma_bt: 1.3
  normative_yield_mpa: 300
  gamma_s: 1.1
# The four strength moments are results of the second eq. 11, and inputs to the capacity.
results:
  tensile_mean_mpa: "1.76"
  tensile_variance_mpa2: "0.058"
  yield_mean_mpa: "341.9"
  yield_variance_mpa2: "403"
  capacity_mean_kn: "128"
  capacity_mean_second_order_kn: "0.419"
  capacity_mean_second_order_percent: "0.33"
  capacity_variance_kn2: "133"
  capacity_variance_second_order_kn2: "1.15"
  capacity_variance_second_order_percent: "0.86"
