"""The searches that `auto` is measured against. They are kept as they were written, and lotlib uses none."""
