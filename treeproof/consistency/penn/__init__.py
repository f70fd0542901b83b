"""Phrase structure trees, compared by their derivation trees (Kulick, Bies and Mott 2012)."""
