"""Running notebooks: sweeps, coursework and publishing, and what they share."""
