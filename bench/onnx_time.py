"""Prints the time in milliseconds that onnxruntime, with its defaults, takes to embed one query."""

import json
import sys
import time

import numpy as np
import onnxruntime
from huggingface_hub import hf_hub_download
from tokenizers import Tokenizer

MODEL = "Xenova/all-MiniLM-L6-v2"


def main(query: str) -> None:
    tokenizer = Tokenizer.from_file(hf_hub_download(MODEL, "tokenizer.json"))
    tokenizer.no_padding()
    session = onnxruntime.InferenceSession(hf_hub_download(MODEL, "onnx/model.onnx"))
    times = []
    for _ in range(200):
        start = time.perf_counter()
        ids = np.array([tokenizer.encode(query).ids], dtype=np.int64)
        inputs = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        session.run(None, inputs)[0].mean(axis=1)
        times.append(1000 * (time.perf_counter() - start))
    times.sort()
    print(json.dumps({"p50": times[100], "p99": times[198]}))


if __name__ == "__main__":
    main(sys.argv[1])
