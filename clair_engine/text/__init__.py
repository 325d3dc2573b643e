"""Decoding, tokens, stems, sentences and trees."""
