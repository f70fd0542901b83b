"""Rule packs: labelling and correction rules that a linguist writes as data."""
