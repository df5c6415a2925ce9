"""Scoring manuals and crosswalks in PDF: finding their tables, and taking them in."""
