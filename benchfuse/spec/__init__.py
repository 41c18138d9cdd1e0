"""Data sheets: loading them, picking a range, computing the MPE."""

from .catalogue import Catalogue, user_folder
from .model import LIMIT, Range, Spec
from .names import model_key

__all__ = ["LIMIT", "Catalogue", "Range", "Spec", "model_key", "user_folder"]
