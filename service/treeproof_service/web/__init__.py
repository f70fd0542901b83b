"""The review page: static/ holds its files, and report.py joins them into one."""

from pathlib import Path

FOLDER = Path(__file__).with_name("static")
# Nothing is allowed but what the served page or the single file adds to this.
POLICY = "default-src 'none'; base-uri 'none'; form-action 'none'"
