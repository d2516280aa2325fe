"""`gpe.features` as a step of a scikit-learn pipeline."""

from gpe._generated.sklearn import OrdinalFeatures

__all__ = ["OrdinalFeatures"]
