"""The library that ships with the program."""

from functools import cache

from engine import resources
from engine.library.assembly import with_pack
from engine.library.library import Library
from engine.library.packs import read_pack

# In order: a pack may build on those before it.
BUNDLED_PACKS = ("promis", "neuroqol", "legacy", "pediatric_adult", "vocabulary")


@cache
def bundled_library() -> Library:
    library = Library()
    for name in BUNDLED_PACKS:
        pack = read_pack(resources.PACKS / f"{name}.pack.json")
        library = with_pack(library, pack, bundled=True)
    return library
