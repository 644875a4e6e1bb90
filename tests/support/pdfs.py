"""Reading PDFs with poppler, which shares no code with what wrote them."""

import subprocess


def poppler(tool, pdf, *options):
    command = [tool, *options, "-"] + (["-"] if tool == "pdftotext" else [])
    return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()


def text_of(pdf):
    return " ".join(poppler("pdftotext", pdf, "-layout").split())


def info_of(pdf):
    lines = (line.partition(":") for line in poppler("pdfinfo", pdf).splitlines())
    return {name: value.strip() for name, _, value in lines}


def pdfsig(pdf, folder):
    """Its exit status is 0 even for a bad digest, so callers read the words."""
    (folder / "signed.pdf").write_bytes(pdf)
    command = ["pdfsig", "-nocert", folder / "signed.pdf"]
    return subprocess.run(command, capture_output=True, text=True).stdout
