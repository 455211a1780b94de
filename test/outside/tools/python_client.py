"""Uses the official Python client on an empty server, whose URL is the one argument."""

import sys
import unittest

from elasticsearch import ConflictError, Elasticsearch, NotFoundError, helpers

URL = sys.argv.pop()
FIRST_SERIAL = 2**53 + 1
SHIPS = [
    {"serial": FIRST_SERIAL + n, "name": f"{['Polar', 'Harbour', 'River'][n % 3]} ship"}
    for n in range(1500)
]


class Client(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.client = Elasticsearch(URL, http_compress=True, sniff_on_start=True)
        cls.addClassCleanup(cls.client.close)
        properties = {"serial": {"type": "long"}, "name": {"type": "text", "analyzer": "english"}}
        cls.client.indices.create(index="ships", mappings={"properties": properties}, aliases={"fleet": {}})
        actions = ({"_index": "fleet", "_id": n, "_source": ship} for n, ship in enumerate(SHIPS))
        cls.loaded = helpers.bulk(cls.client, actions, chunk_size=400, refresh=True)

    def test_bulk_and_scan_keep_every_document(self):
        self.assertEqual(self.loaded, (len(SHIPS), []))
        hits = helpers.scan(self.client, index="ships", size=400)
        self.assertEqual(sorted((hit["_source"] for hit in hits), key=lambda ship: ship["serial"]), SHIPS)

    def test_point_in_time_pages_by_exact_longs(self):
        pit = self.client.open_point_in_time(index="ships", keep_alive="1m")["id"]
        search = {"pit": {"id": pit}, "query": {"match": {"name": "rivers"}}, "sort": ["serial"], "size": 1}
        first = self.client.search(**search)["hits"]["hits"][0]
        second = self.client.search(**search, search_after=first["sort"])["hits"]["hits"][0]
        self.assertEqual([first["sort"][0], second["sort"][0]], [FIRST_SERIAL + 2, FIRST_SERIAL + 5])
        self.assertTrue(self.client.close_point_in_time(id=pit)["succeeded"])

    def test_scripts_and_queries_change_documents(self):
        self.client.reindex(source={"index": "ships"}, dest={"index": "copies"}, refresh=True)
        removed = self.client.delete_by_query(index="copies", query={"match": {"name": "polar"}}, refresh=True)
        self.assertEqual([removed["deleted"], self.client.count(index="copies")["count"]], [500, 1000])
        self.client.update(index="copies", id="1", script={"source": "ctx._source.serial += 1"})
        self.assertEqual(self.client.get(index="copies", id="1")["_source"]["serial"], FIRST_SERIAL + 2)

    def test_errors_have_their_classes(self):
        self.assertRaises(NotFoundError, self.client.get, index="ships", id="absent")
        self.assertRaises(ConflictError, self.client.create, index="ships", id="0", document={})
        self.assertFalse(self.client.indices.exists(index="absent"))

    def test_monitoring(self):
        self.assertEqual(self.client.cat.count(index="fleet", h="count").body, "1500\n")
        self.assertEqual(self.client.cluster.health(index="ships")["status"], "yellow")
        stats = self.client.indices.stats(index="ships")["_all"]["total"]
        self.assertEqual(stats["indexing"]["index_total"], len(SHIPS))


unittest.main()
