"""Muon (Jordan et al.): momentum whose update is made near-orthogonal, for convolution kernels."""
import torch
from torch import Tensor


def _orthogonal(matrix: Tensor) -> Tensor:
    """Push all singular values towards 1 by a Newton-Schulz iteration."""
    matrix = matrix / (matrix.norm() + 1e-7)
    for _ in range(5):
        gram = matrix @ matrix.T
        matrix = 3.4445 * matrix + (2.0315 * gram @ gram - 4.775 * gram) @ matrix
    return matrix


class Muon:
    """Steps kernels that have no more outputs than inputs."""

    def __init__(self, kernels: list[torch.nn.Parameter]) -> None:
        self.momenta = {kernel: torch.zeros_like(kernel) for kernel in kernels}

    @torch.no_grad()
    def step(self, rate: float) -> None:
        """Apply the current gradients."""
        for kernel, momentum in self.momenta.items():
            assert kernel.grad is not None
            momentum.lerp_(kernel.grad, 0.07)
            update = _orthogonal(kernel.grad.lerp(momentum, 0.93).flatten(1))
            kernel.mul_(1 - 0.03 * rate).sub_(update.view(kernel.shape), alpha=rate)
