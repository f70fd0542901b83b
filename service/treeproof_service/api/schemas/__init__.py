"""The schemas of requests and responses. Each module of `routes` has its schemas under its name.

A request is checked against its schema. A response is not, because that would be too slow: its
schema documents it in openapi.yaml, and the tests check that the two agree.
"""
