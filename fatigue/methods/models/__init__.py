from fatigue.methods.models._hot_spot import HotSpot
from fatigue.methods.models._settings import Method, MethodSettings, is_of_code

__all__ = ["HotSpot", "Method", "MethodSettings", "is_of_code"]
