"""The token stream and all that is counted or searched on it."""
