"""Workbooks, CSV files, PDFs and plots, whatever they hold."""
