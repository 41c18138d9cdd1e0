"""The network, and how it is saved for OpenCV."""

from pathlib import Path

import onnx
import torch
from onnx import helper, numpy_helper
from torch import nn
from torch.nn.utils.fusion import fuse_conv_bn_eval

from benchfuse.camera.network import COLUMNS, HEIGHT, SYMBOLS, WIDTH

_ALONG = 96


def _layer(given: int, made: int, kernel=(3, 3), stride=(1, 1), reach=1) -> nn.Sequential:
    padding = (1, 1) if kernel == (3, 3) else (0, reach * (kernel[1] // 2))
    convolution = nn.Conv2d(given, made, kernel, stride, padding, (1, reach), bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(made), nn.ReLU(inplace=True))


class Network(nn.Module):
    """Convolutions squeeze the picture into one row. Others then look ever farther along it."""

    def __init__(self) -> None:
        super().__init__()
        self.squeeze = nn.Sequential(
            _layer(3, 16, stride=(2, 2)),
            _layer(16, 32, stride=(2, 2)),
            _layer(32, 32),
            _layer(32, 64, stride=(2, 1)),
            _layer(64, 64, stride=(2, 1)),
            _layer(64, _ALONG, kernel=(3, 1)),
        )
        self.along = nn.ModuleList(
            _layer(_ALONG, _ALONG, kernel=(1, 3), reach=reach) for reach in (1, 2, 4, 8, 1)
        )
        self.name = nn.Conv2d(_ALONG, len(SYMBOLS), 1)

    def forward(self, pictures: torch.Tensor) -> torch.Tensor:
        row = self.squeeze(pictures)
        for layer in self.along:
            row = row + layer(row)
        return self.name(row)


def save(network: Network, path: Path) -> None:
    """As ONNX, of three plain operations that every OpenCV knows."""
    nodes, weights = [], []

    def add(operation: str, *inputs: str, **attributes: object) -> str:
        nodes.append(helper.make_node(operation, inputs, [f"n{len(nodes)}"], **attributes))
        return nodes[-1].output[0]

    def convolve(given: str, layer: nn.Conv2d) -> str:
        for tensor in (layer.weight, layer.bias):
            array = tensor.detach().contiguous().numpy()
            weights.append(numpy_helper.from_array(array, f"w{len(weights)}"))
        shape = {"kernel_shape": layer.kernel_size, "dilations": layer.dilation}
        names = (weights[-2].name, weights[-1].name)
        return add("Conv", given, *names, strides=layer.stride, pads=layer.padding * 2, **shape)

    network.eval()
    row = "pictures"
    for layer in (*network.squeeze, *network.along):
        made = add("Relu", convolve(row, fuse_conv_bn_eval(layer[0], layer[1])))
        row = add("Add", row, made) if layer in network.along else made
    scores, real = convolve(row, network.name), onnx.TensorProto.FLOAT
    given = helper.make_tensor_value_info("pictures", real, ["n", 3, HEIGHT, WIDTH])
    made = helper.make_tensor_value_info(scores, real, ["n", len(SYMBOLS), 1, COLUMNS])
    graph = helper.make_graph(nodes, "digits", [given], [made], weights)
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 13)], ir_version=7)
    onnx.checker.check_model(model)
    onnx.save(model, path)
    network.train()
