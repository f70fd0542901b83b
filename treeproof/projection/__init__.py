"""A first treebank for a language, out of parallel text (Wróblewska and Przepiórkowski 2014)."""
