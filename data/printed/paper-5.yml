# "Structural elements design on reliability level in case limited statistical data",
# Examples 2 and 3. Each pair is a centre and a spread.
inputs:
  uniform_moment_knm: [20, 2]
  point_moment_knm: [10, 2]
  yield_mpa: [300, 10]
  strength_failure: 0.01
  deflection_failure: 0.05
  modulus_mpa: 200000
  span_m: 5
  deflection_m: 0.030
  span_ratio: 200
  strength_beam: 18Б2
  final_beam: 25Б1
results:
  target_beta: "2.146"
  required_modulus_m3: "0.139"
  strength_beta: "2.53"
  strength_failure: "0.0017"
  strength_necessity: "0.998320"
  required_inertia_m4: "2.91e-5"
  deflection_necessity: "0.999905"
  system_necessity: "0.998225"
