"""The review page: static/ holds its files, and report.py joins them into one."""

from pathlib import Path

FOLDER = Path(__file__).with_name("static")
# This Content-Security-Policy forbids everything. The served page and the report each add what they
# need.
POLICY = "default-src 'none'; base-uri 'none'; form-action 'none'"
