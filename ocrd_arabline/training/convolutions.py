"""The parts of the two image networks, and their way to ONNX and back. Without batch norms, ONNX holds all state."""
import copy
import io
import warnings

import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn


def layer(source: int, target: int, kernel: int = 3, stride: int = 1, dilation: int = 1) -> nn.Module:
    """A convolution and a ReLU."""
    convolution = nn.Conv2d(source, target, kernel, stride, dilation * ((kernel - stride + 1) // 2), dilation)
    nn.init.kaiming_normal_(convolution.weight, a=0.5)
    return nn.Sequential(convolution, nn.ReLU(inplace=True))


class Residual(nn.Sequential):
    """Layers whose output is added to their input."""

    def forward(self, features: Tensor) -> Tensor:
        return features + super().forward(features)


def to_onnx(net: nn.Module, shape: tuple[int, ...], any_size: bool = False) -> bytes:
    """The network as ONNX Runtime runs it, on an input of this shape."""
    file = io.BytesIO()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        torch.onnx.export(copy.deepcopy(net).to(memory_format=torch.contiguous_format).eval(),  # type: ignore[call-overload]
                          (torch.zeros(shape),), file, input_names=["input"],  # type: ignore[arg-type]
                          dynamic_axes={"input": {2: "height", 3: "width"}} if any_size else None,
                          opset_version=13, dynamo=False)
    return file.getvalue()


def from_onnx(net: nn.Module, content: bytes) -> None:
    """Give a network the weights that `to_onnx` wrote."""
    net.load_state_dict({tensor.name: torch.from_numpy(numpy_helper.to_array(tensor).copy())
                         for tensor in onnx.load_from_string(content).graph.initializer})
