"""The SOAP optimiser of Vyas and others (arXiv 2409.11321): Adam in the eigenbasis of each layer's
gradients. A small network learns several times faster with it than with Adam alone."""

from typing import Iterable

import torch

MEAN_RATE, SQUARE_RATE, BASIS_RATE = 0.07, 0.02, 0.03
BASIS_EVERY = 40


class Layer:
    def __init__(self, weights: torch.Tensor) -> None:
        self.weights = weights
        self.mean = torch.zeros(len(weights), weights[0].numel())
        self.square = torch.zeros_like(self.mean)
        self.moments = [torch.zeros(side, side) for side in self.mean.shape]
        self.bases = [torch.eye(side) for side in self.mean.shape]

    def step(self, number: int, rate: float) -> None:
        assert self.weights.grad is not None
        gradient = self.weights.grad.reshape(self.mean.shape)
        self.weights.grad = None
        if number % 2 == 1:
            self.moments[0].lerp_(gradient @ gradient.T, BASIS_RATE)
            self.moments[1].lerp_(gradient.T @ gradient, BASIS_RATE)
        if number in (1, 5, 15) or number % BASIS_EVERY == 0:
            self.bases = [torch.linalg.eigh(moment + 1e-14 * torch.eye(len(moment)))[1]
                          for moment in self.moments]
        left, right = self.bases
        self.mean.lerp_(gradient, MEAN_RATE)
        self.square.lerp_((left.T @ gradient @ right).square(), SQUARE_RATE)
        size = (self.square / (1 - (1 - SQUARE_RATE) ** number)).sqrt() + 1e-9
        move = left @ (left.T @ self.mean @ right / size) @ right.T
        self.weights -= rate * move.reshape(self.weights.shape)


class Soap:
    def __init__(self, parameters: Iterable[torch.Tensor]) -> None:
        self.layers = [Layer(weights) for weights in parameters]
        self.steps = 0

    def step(self, rate: float) -> None:
        self.steps += 1
        with torch.no_grad():
            for layer in self.layers:
                layer.step(self.steps, rate)
