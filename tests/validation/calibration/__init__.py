"""From tables of laboratory tests to the model errors in `data/`: see docs/model-errors.md."""
