"""The formulas of linking: raw scores, tables, constants, equating, projection, agreement."""
