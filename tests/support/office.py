"""LibreOffice, as a spreadsheet program that shares no code with ours."""

import subprocess


def convert(folder, to, *paths):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", to, "--outdir", folder / "out"]
    subprocess.run([*command, *paths], check=True, capture_output=True)
    return [folder / "out" / path.with_suffix(f".{to}").name for path in paths]
