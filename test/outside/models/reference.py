"""Embeds texts with the Python runtime and tokenizer: reference.py MODEL_FOLDER TEXTS.json VECTORS.json"""

import json
import sys

import numpy
import onnxruntime
from tokenizers import Tokenizer

folder, texts, vectors = sys.argv[1:]
tokenizer = Tokenizer.from_file(f"{folder}/tokenizer.json")
tokenizer.no_padding()
tokenizer.enable_truncation(256)
session = onnxruntime.InferenceSession(f"{folder}/onnx/model.onnx")


def embed(text):
    ids = numpy.array([tokenizer.encode(text).ids], dtype=numpy.int64)
    feeds = {"input_ids": ids, "attention_mask": numpy.ones_like(ids), "token_type_ids": numpy.zeros_like(ids)}
    return session.run(None, feeds)[0][0].mean(axis=0).tolist()


with open(texts, encoding="utf-8") as given, open(vectors, "w") as found:
    json.dump([embed(text) for text in json.load(given)], found)
