"""Users' files, and the tables that ship with groundbeam."""
