"""The self-check's messages."""

from engine.problems import Message

RECORD_NOT_PDF = Message("output_type", 'The record is a PDF. End the name "{file}" in .pdf.')
