"""Executable papers on the reliability of foundation beams."""
