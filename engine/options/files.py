"""The options that say how a file is read."""

from dataclasses import dataclass

from engine.options.kinds import Names, Text, Whole


@dataclass(kw_only=True)
class FileOptions:
    """How the file is read."""

    sheet: Text = Text("", "NAME", "the workbook's sheet")
    header_row: Whole[int | None] = Whole(None, "N", "the row of column names, from 1")
    encoding: Text = Text("", "NAME", "of a text file, such as cp1250")
    dictionary: Text = Text("", "FILE", "a REDCap data dictionary")
    long: Names[tuple[str, ...]] = Names(
        (), "PERSON,ITEM,ANSWER[,VISIT...]", "those columns of a table with a row per answer"
    )
