"""The command line, the HTTP API and the review page.

This package is private: any name in it may change in any release.
"""
