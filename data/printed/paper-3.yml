# Deminov, on stiffness and cracking. The paper names no section for its claims, only the steel
# ratio and how far the cube strength moves.
inputs:
  steel_ratio: 0.02
  strength_change: 0.405
results:
  normative_coverage: "0.9495"
  design_coverage: "0.99865"
  three_sigma_percent: "40.5"
  inertia_change_percent: "1"
  depth_change_percent: "5"
  steel_modulus_change_percent: "11"
  plastic_modulus_change_percent: "4"
  steel_share_percent: "40"
