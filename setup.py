"""Package metadata. The version and the processors are those of ocrd-tool.json."""
import json
from pathlib import Path

from setuptools import find_packages, setup

HERE = Path(__file__).parent
TOOL = json.loads((HERE / "ocrd_arabline" / "ocrd-tool.json").read_text("utf-8"))

# Never list opencv-python, ocrd-models or ocrd-utils: they overwrite files that come with ocrd.
REQUIRED = [
    "ocrd>=3.13",
    "click>=8.1.7",
    "flask>=3.0",
    "fonttools>=4.40",
    "isal>=1.6",
    "lxml>=5.0",
    "numpy>=1.26",
    "onnxruntime>=1.19",
    "opencv-python-headless>=4.11",
    "pikepdf>=9.0",
    "Pillow>=11.0",
    "pydantic>=2",
    "pypdfium2>=5.0",
    "python-bidi>=0.6",
    "requests>=2.32",
    "shapely>=2.0.4",
    "simplejpeg>=1.8",
    "urllib3>=2.6",
]
OCR = ["ocrd-tesserocr>=0.21.1"]
FORMATS = ["pi-heif>=0.18", "pillow-jxl-plugin>=1.3"]
DASK = ["dask[distributed]>=2024.8"]
# The sample pages must be drawn alike everywhere, and Playwright must know the system's Chromium.
TEST = [
    *OCR,
    *DASK,
    *FORMATS,
    "click>=8.2",
    "hypothesis>=6.100",
    "oimdp>=1.3",
    "Pillow>=12",
    "playwright>=1.55",
    "psutil>=5.8",
    "pytest>=8.1",
    "pytest-xdist>=3.5",
    "rapidfuzz>=3.6",
    "scipy>=1.11",
]

setup(
    name="ocrd_arabline",
    version=TOOL["version"],
    description="Binarization, deskewing, text lines, baselines and line dewarping for Arabic-script OCR, for OCR-D",
    long_description="".join(path.read_text("utf-8") for path in HERE.glob("README.md")),
    long_description_content_type="text/markdown",
    license="Apache-2.0",
    classifiers=[
        "Programming Language :: Python :: 3",
        "Topic :: Scientific/Engineering :: Image Processing",
        "Typing :: Typed",
    ],
    python_requires=">=3.10",
    packages=find_packages(include=["ocrd_arabline", "ocrd_arabline.*"]),
    package_data={"": ["py.typed", "*.json", "*.npz", "*.onnx", "*.html", "*.css", "*.js"],
                  "ocrd_arabline.analysis": ["weights/*"],
                  "ocrd_arabline.training.render": ["fonts/*"]},
    install_requires=REQUIRED,
    extras_require={
        "ocr": OCR,
        "dask": DASK,
        "formats": FORMATS,
        "kraken": ["kraken>=7.1,<8"],
        "test": TEST,
        "lint": ["import-linter>=2.18", "mypy>=1.11", "ruff>=0.6"],
        "train": ["huggingface_hub>=0.25", "onnx>=1.16", "safetensors>=0.4", "torch>=2.4"],
    },
    entry_points={"console_scripts": [
        "arabline=ocrd_arabline.cli:main",
        *(f"{name}=ocrd_arabline.processors.{name.removeprefix('ocrd-arabline-').replace('-', '_')}:cli"
          for name in TOOL["tools"]),
    ]},
)
