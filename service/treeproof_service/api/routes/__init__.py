"""The routes, with one module for each topic.

The docstring of a route is its summary and its description in openapi.yaml.
"""
