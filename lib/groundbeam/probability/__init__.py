"""Random fields, distributions, and integrals over normal variables."""
