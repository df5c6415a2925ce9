import subprocess

import pytest

from tests.programs import program


@pytest.fixture(scope="session")
def recalculate(tmp_path_factory):
    """Have LibreOffice open workbooks and save them again. Returns the copies."""
    office, profile = program("soffice"), tmp_path_factory.mktemp("office")

    def run(paths):
        folder = tmp_path_factory.mktemp("recalculated")
        options = [
            f"-env:UserInstallation={profile.as_uri()}",
            "--headless",
            "--convert-to",
            "xlsx",
        ]
        command = [office, *options, "--outdir", folder, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=280)
        return [folder / path.name for path in paths]

    return run
