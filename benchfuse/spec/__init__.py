"""Data sheets: loading them, picking a range, computing the MPE."""

from .catalogue import Catalogue, user_folder
from .model import LIMIT, Jack, Range, Spec
from .names import model_key

__all__ = ["LIMIT", "Catalogue", "Jack", "Range", "Spec", "model_key", "user_folder"]
