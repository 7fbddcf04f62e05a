"""Synthetic seas and the records that instruments would make of them."""
