"""The five papers' methods: a module for each, named as its notebook is, and what they share."""
