"""What a reader finds in the written report."""

import html
import re
import shutil
import subprocess

from connectors.report.writing import write_report
from tests.days import MONDAY
from tests.programs import missing


def text_of(workspace):
    page = write_report(workspace, MONDAY).page.read_text(encoding="utf-8")
    return words_in(page[page.index("<body>") : page.index("<script>")])


def words_in(markup):
    """As on a screen, which shows no blanks to fill in."""
    markup = re.sub('<tr class="blanks">.*?</p>', "", markup)
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def rows_of(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def printed_pages(page, paper="Letter"):
    """The text of each page."""
    if not shutil.which("pdftotext"):
        missing("pdftotext is not on PATH")
    command = ["pdftotext", "-layout", "-", "-"]
    text = subprocess.run(command, input=page.pdf(format=paper), capture_output=True, check=True)
    return [" ".join(sheet.split()) for sheet in text.stdout.decode().split("\f")[:-1]]
