-- A small event log: the table log(payload), which holds a demo.Event in each row. Run it from the top folder.
CREATE TEMP TABLE loaded AS SELECT pb_load('sql/events.proto');
DROP TABLE loaded;

CREATE TABLE log(payload BLOB);
INSERT INTO log SELECT pb_from_text(column1, 'Event') FROM (VALUES
  ('id: 1 time { seconds: 1772442000 } service: "shop" severity: INFO message: "page served"
    http { method: "GET" path: "/" status: 200 latency: 12.5 client { ip: "192.0.2.7" } }
    labels { key: "region" value: "eu" }'),
  ('id: 2 time { seconds: 1772442003 } service: "shop" severity: INFO message: "page served"
    http { method: "GET" path: "/tea" status: 200 latency: 31 client { ip: "192.0.2.7" } }
    labels { key: "region" value: "eu" }
    spans { name: "query" duration { nanos: 24000000 } } spans { name: "render" duration { nanos: 6000000 } }'),
  ('id: 3 time { seconds: 1772442004 } service: "search" severity: WARNING message: "nothing found for «rooibos»"
    http { method: "GET" path: "/find" status: 404 latency: 8 client { ip: "198.51.100.23" agent: "curl" } }
    labels { key: "region" value: "us" }'),
  ('id: 4 time { seconds: 1772442009 } service: "payments" severity: ERROR message: "the bank did not answer"
    http { method: "POST" path: "/pay" status: 504 latency: 3004 client { ip: "192.0.2.7" } }
    labels { key: "region" value: "eu" }
    spans { name: "query" duration { nanos: 3000000 } } spans { name: "bank" duration { seconds: 3 } }'),
  ('id: 5 time { seconds: 1772442015 } service: "payments" severity: INFO message: "paid"
    http { method: "POST" path: "/pay" status: 200 latency: 412.5 client { ip: "192.0.2.7" } }
    labels { key: "region" value: "eu" }
    spans { name: "query" duration { nanos: 4000000 } } spans { name: "bank" duration { nanos: 400000000 } }'),
  ('id: 6 time { seconds: 1772442021 } service: "search" severity: INFO message: "3 results"
    http { method: "GET" path: "/find" status: 200 latency: 44 client { ip: "203.0.113.80" } }
    labels { key: "region" value: "us" }
    spans { name: "query" duration { nanos: 41000000 } }'),
  ('id: 7 time { seconds: 1772442030 } service: "payments" severity: ERROR message: "the bank did not answer"
    http { method: "POST" path: "/pay" status: 504 latency: 3010 client { ip: "203.0.113.80" } }
    labels { key: "region" value: "us" }
    spans { name: "bank" duration { seconds: 3 } }'),
  ('id: 8 time { seconds: 1772442060 } service: "shop" severity: WARNING message: "no such page"
    http { method: "GET" path: "/cofee" status: 404 latency: 2 client { ip: "198.51.100.23" agent: "curl" } }'));
