"""What gunicorn needs in order to face slow and numerous clients with no proxy before it."""
