"""Users' tables: CSV, TSV and xlsx files as rows of text and numbers."""
