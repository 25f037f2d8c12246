# Deminov 2021. It has no worked example; this is the one number that it derives.
inputs: {}
results:
  capacity_factor: "1.9"
