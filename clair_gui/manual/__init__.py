"""The manual as a static site, made from docs/ and from the engine's own help. Nothing here needs Qt."""
