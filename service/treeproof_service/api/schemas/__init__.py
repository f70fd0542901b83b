"""The schemas of requests and responses, with one module for each topic."""
