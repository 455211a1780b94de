"""Reads vectors and queries as floats, builds their graph, and then runs all the queries for each beam width it is given."""
import json
import sys
import time

import hnswlib
import numpy

count, query_count, dimension, k = map(int, sys.argv[1:])
given = sys.stdin.buffer
rows = numpy.frombuffer(given.read(4 * dimension * (count + query_count)), numpy.float32).reshape(-1, dimension)

index = hnswlib.Index(space="ip", dim=dimension)
index.init_index(max_elements=count, M=16, ef_construction=100)
index.add_items(rows[:count])

for line in given:
    index.set_ef(int(line))
    start = time.perf_counter()
    ids, _ = index.knn_query(rows[count:], k=k, num_threads=1)
    print(json.dumps({"seconds": time.perf_counter() - start, "ids": ids.tolist()}), flush=True)
