"""Materials, sections and beams: pure functions and frozen dataclasses, in kN, m and MPa."""
