"""Methods for the MLCLSP and the MLCLSPL."""
