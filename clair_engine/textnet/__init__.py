"""Networks made from text, and synthetic collections."""
