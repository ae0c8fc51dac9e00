"""The network, a small U-Net, and its loss."""
from torch import Tensor, nn
from torch.nn import functional

from .examples import COS, HEAT, HOME_X, HOME_Y, NEAR, SIN, SIZE, TEXT


def _layer(source: int, target: int, kernel: int = 3, stride: int = 1, dilation: int = 1) -> nn.Module:
    padding = dilation * ((kernel - stride + 1) // 2)
    return nn.Sequential(nn.Conv2d(source, target, kernel, stride, padding, dilation, bias=False),
                         nn.BatchNorm2d(target), nn.ReLU(inplace=True))


class _Residual(nn.Sequential):
    def forward(self, features: Tensor) -> Tensor:
        return features + super().forward(features)


class LineNet(nn.Module):
    """Maps darkness to 21 planes at a quarter of its resolution; network/field.py says what they mean."""

    def __init__(self) -> None:
        super().__init__()
        self.to4 = nn.Sequential(_layer(1, 16, 4, 2), _layer(16, 32, 4, 2), _layer(32, 32))
        self.to8 = nn.Sequential(_layer(32, 64, 2, 2), _Residual(_layer(64, 64), _layer(64, 64)))
        self.to16 = nn.Sequential(_layer(64, 80, 2, 2), _Residual(_layer(80, 80), _layer(80, 80)),
                                  _Residual(_layer(80, 80, dilation=2), _layer(80, 80, dilation=3)), _layer(80, 64, 1))
        self.at8 = nn.Sequential(_Residual(_layer(64, 64)), _layer(64, 32, 1))
        self.at4 = nn.Sequential(_layer(32, 32), _layer(32, 48), nn.Conv2d(48, 21, 1))

    def forward(self, dark: Tensor) -> Tensor:
        quarter = self.to4(dark)
        eighth = self.to8(quarter)
        eighth = self.at8(eighth + functional.interpolate(self.to16(eighth), scale_factor=2.0))
        return self.at4(quarter + functional.interpolate(eighth, scale_factor=2.0))


def _mean(error: Tensor, where: Tensor) -> Tensor:
    return (error * where).sum() / (where.sum() + 50)


def losses(output: Tensor, truth: Tensor) -> dict[str, Tensor]:
    """The weighted parts of the loss, by name."""
    fine, coarse = functional.pixel_shuffle(output[:, :16].contiguous(), 2), output[:, 16:].contiguous()
    near, cos, sin, size = (truth[:, plane, ::2, ::2] for plane in (NEAR, COS, SIN, SIZE))
    entropy = functional.binary_cross_entropy_with_logits
    home = (fine[:, 2] - truth[:, HOME_X]).abs() + (fine[:, 3] - truth[:, HOME_Y]).abs()
    axis = (coarse[:, 2] - (cos**2 - sin**2)) ** 2 + (coarse[:, 3] - 2 * cos * sin) ** 2
    return {
        "heat": 6 * entropy(fine[:, 0], truth[:, HEAT], 1 + truth[:, HEAT]),
        "text": entropy(fine[:, 1], truth[:, TEXT]),
        "home": 0.8 * _mean(home, truth[:, TEXT]),
        "way": 0.4 * _mean((coarse[:, 0] - cos) ** 2 + (coarse[:, 1] - sin) ** 2, near),
        "axis": 0.3 * _mean((axis + 0.02).sqrt(), near),
        "size": 0.5 * _mean((coarse[:, 4] - size).abs(), near),
    }
