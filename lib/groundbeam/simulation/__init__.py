"""A beam as a function of standard normal variables, and plain Monte Carlo simulation of it."""
