"""Reading a site's files: tables of soundings, and AGS4."""
