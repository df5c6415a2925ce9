"""Crosswalks as sheets, workbooks and handouts."""
