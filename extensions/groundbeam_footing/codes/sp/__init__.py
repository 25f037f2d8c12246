"""The Russian codes SP 63 (concrete), SP 20 (loads) and SP 22 (foundations)."""
