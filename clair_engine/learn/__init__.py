"""Clustering, classifiers and latent semantic indexing."""
