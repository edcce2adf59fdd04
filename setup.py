"""Puts `templates`, `static` and `docs` inside the `spanlife` package. See also pyproject.toml."""

from setuptools import find_namespace_packages, setup

LAYERS = ("spanlife", "fatigue", "monitoring", "traffic", "bridges", "core", "mechanics")
ASSETS = {"spanlife.templates": "templates", "spanlife.static": "static"}
MANUAL = "spanlife.docs"

setup(
    packages=[*find_namespace_packages(include=[f"{name}*" for name in LAYERS]), *ASSETS, MANUAL],
    package_dir={**ASSETS, MANUAL: "docs"},
    package_data={
        "": ["*.mo"],
        **{package: ["**/*"] for package in ASSETS},
        MANUAL: ["**/*.md", "images/**/*"],
    },
    include_package_data=False,
)
