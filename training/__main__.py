"""Train the reader's network on rendered displays alone. The same seed gives the same pictures."""

import argparse
import time
from pathlib import Path

import cv2
import numpy as np
import torch
from torch.nn import functional

from benchfuse.camera import network as reader
from benchfuse.camera.network import COLUMNS, HEIGHT, SYMBOLS, WIDTH, prepared

from .model import Network, save
from .render import render

BATCH, FRESH = 48, 16
"""Pictures in a step, and how many of them are new. The rest are drawn from the latest `KEPT`."""
KEPT = 100_000
_EITHER = -100


def _aligned(symbols: list[tuple[str, float]]) -> np.ndarray:
    """Each symbol in its own column. This teaches where digits stand, which CTC alone does not."""
    columns = np.zeros(COLUMNS, np.int64)
    own = [int(np.clip(x * COLUMNS / WIDTH, 0, COLUMNS - 1)) for _, x in symbols]
    for column in own:
        columns[max(0, column - 1) : column + 2] = _EITHER
    columns[own] = [SYMBOLS.index(symbol) for symbol, _ in symbols]
    return columns


def _loss(scores: torch.Tensor, shown: list[list[tuple[str, float]]]) -> tuple[torch.Tensor, ...]:
    logs = scores[:, :, 0].log_softmax(1)
    texts = torch.tensor([SYMBOLS.index(symbol) for each in shown for symbol, _ in each])
    lengths = [len(each) for each in shown]
    spelling = functional.ctc_loss(
        logs.permute(2, 0, 1), texts, [COLUMNS] * BATCH, lengths, reduction="none"
    )
    places = torch.from_numpy(np.stack([_aligned(each) for each in shown]))
    placing = functional.nll_loss(logs, places, ignore_index=_EITHER, reduction="sum") / BATCH
    return spelling.mean() + 0.2 * placing, (spelling < np.log(2)).float().mean()


def train(steps: int, seed: int, out: Path) -> None:
    torch.manual_seed(seed)
    rng = np.random.default_rng(seed)
    network = Network().to(memory_format=torch.channels_last)
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, steps, pct_start=0.06)
    pictures, shown = np.zeros((KEPT, HEIGHT, WIDTH, 3), np.uint8), [[]] * KEPT
    began, right = time.monotonic(), []
    for step in range(1, steps + 1):
        fresh = np.arange((step - 1) * FRESH, step * FRESH)
        for number in fresh:
            pictures[number % KEPT], shown[number % KEPT] = render((seed << 32) + int(number))
        chosen = np.append(fresh % KEPT, rng.integers(min(KEPT, step * FRESH), size=BATCH - FRESH))
        batch = torch.from_numpy(prepared(pictures[chosen])[:, rng.permutation(3)])
        scores = network(batch.contiguous(memory_format=torch.channels_last))
        loss, share = _loss(scores, [shown[each] for each in chosen])
        optimiser.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 5)
        optimiser.step()
        schedule.step()
        right.append(float(share))
        if step % 250 == 0 or step == steps:
            seconds = time.monotonic() - began
            print(f"step {step}: {np.mean(right[-250:]):.1%} right, {seconds:.0f} s", flush=True)
            save(network, out)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=21_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out", type=Path, default=Path(reader.__file__).parent / reader.WEIGHTS)
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    train(arguments.steps, arguments.seed, arguments.out)
