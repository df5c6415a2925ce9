"""The file formats that are read. Dialogs import this, so it imports nothing heavy."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FileFormat:
    name: str
    suffixes: tuple[str, ...]
    module: str  # in this folder, with `read(content, options, progress) -> Book`
    signature: bytes = b""  # a pattern for its first bytes, where they alone tell


XLSX = FileFormat("Excel workbook", (".xlsx", ".xlsm"), "xlsx")
XLSB = FileFormat("Excel binary workbook", (".xlsb",), "xlsb")
XLS = FileFormat("Excel 97-2003 workbook", (".xls",), "xls", rb"\x09[\0\x02\x04\x08].\0")
ODS = FileFormat("OpenDocument spreadsheet", (".ods",), "ods")
TEXT = FileFormat("text (CSV) file", (".csv", ".tsv", ".txt", ".tab"), "delimited")
# Web applications export these under Excel's ending.
WEB_TABLE = FileFormat("Web table", (".xls",), "web_table")

# These are read by pyreadstat, in a second process. Their `read` takes no `progress`.
STATISTICAL = (
    FileFormat("SPSS file", (".sav", ".zsav"), "sav", rb"\$FL[23]"),
    FileFormat("SPSS portable file", (".por",), "por", rb".{456,470}SPSSPORT"),
    FileFormat("Stata file", (".dta",), "dta", rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01"),
    FileFormat("SAS data set", (".sas7bdat",), "sas7bdat", rb"\0{12}\xc2\xea\x81\x60"),
    FileFormat("SAS transport file", (".xpt",), "xpt", rb"HEADER RECORD\*{7}LIB"),
)
FORMATS = (XLSX, XLSB, XLS, ODS, TEXT, WEB_TABLE, *STATISTICAL)
DATA_SUFFIXES = tuple(dict.fromkeys(suffix for each in FORMATS for suffix in each.suffixes))
