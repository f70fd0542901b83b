"""The HTTP API.

`server` runs the Flask app that `app` puts together. A request passes the `middleware` and reaches
one of the `routes`, which checks its parameters with `schemas` and reads its body with `uploads`.
"""
