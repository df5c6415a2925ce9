"""The options of the self-check."""

from dataclasses import dataclass

from engine.options.kinds import Text


@dataclass(kw_only=True)
class SelfCheckOptions:
    """The validation record."""

    output: Text = Text(
        "", "REPORT", "the PDF to save, or a folder for it (default: a dated name, in this folder)"
    )
