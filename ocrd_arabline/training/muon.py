"""Muon (Jordan et al.): momentum whose update is made near-orthogonal, for matrices and convolution kernels.

torch.optim.Muon takes no kernels, and does not scale its steps for networks without batch norms.
"""
import torch
from torch import Tensor


def _orthogonal(matrix: Tensor) -> Tensor:
    """Push all singular values towards 1 by a Newton-Schulz iteration."""
    if len(matrix) > matrix.shape[1]:
        return _orthogonal(matrix.T).T * (len(matrix) / matrix.shape[1]) ** 0.5
    matrix = matrix / (matrix.norm() + 1e-7)
    for _ in range(5):
        gram = matrix @ matrix.T
        matrix = 3.4445 * matrix + (2.0315 * gram @ gram - 4.775 * gram) @ matrix
    return matrix


class Muon:
    """Steps each output's weights in proportion to their size at the start, which stands in for batch norms."""

    def __init__(self, kernels: list[torch.nn.Parameter]) -> None:
        self.momenta = {kernel: torch.zeros(kernel.flatten(1).shape) for kernel in kernels}
        norms = {kernel: kernel.detach().flatten(1).norm(dim=1, keepdim=True) for kernel in kernels}
        self.scales = {kernel: norm.clamp(min=0.5 * norm.mean()) for kernel, norm in norms.items()}

    @torch.no_grad()
    def step(self, rate: float) -> None:
        """Apply the current gradients."""
        for kernel, momentum in self.momenta.items():
            assert kernel.grad is not None
            gradient = kernel.grad.flatten(1) * self.scales[kernel]
            momentum.lerp_(gradient, 0.07)
            update = _orthogonal(gradient.lerp(momentum, 0.93)) * self.scales[kernel]
            kernel.mul_(1 - 0.03 * rate).sub_(update.view(kernel.shape), alpha=rate)
